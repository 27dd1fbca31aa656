import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { MIMEType } from 'node:util';
import { endAfterBody, isServerClosing } from './connection.js';
import { fromClient, HttpError } from './errors.js';
import type { Settings } from './settings.js';

/** What Express adds. */
export type Request = IncomingMessage & { baseUrl?: string; body?: unknown };

export interface Reply {
  status?: number;
  type: string;
  body: string | Buffer;
  headers?: Readonly<Record<string, string>>;
  /** The request's header on which it depends. */
  vary?: string;
}

/** The second argument of an action, and the argument of a page's data function. */
export interface Context<User = unknown> {
  readonly request: IncomingMessage;
  /** Aborted when the client hangs up or time runs out. */
  readonly signal: AbortSignal;
  /** What `authenticate` returned. */
  readonly user: User;
}

const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1])$/;
const ABSOLUTE_FORM = /^https?:\/\/([^/?#]*)\/?/i;

export function parseMediaType(header = ''): MIMEType | undefined {
  try {
    return new MIMEType(header);
  } catch {
    return undefined;
  }
}

/** One request, from its first byte to its reply. */
export class Exchange implements Context {
  user: unknown;
  action: string | undefined;
  /** Set once the whole reply has been handed to Node. */
  status: number | undefined;
  /** The media type, if the reply is a stream of items. */
  streamType: string | undefined;
  /** Of the time limit. */
  timer: NodeJS.Timeout | undefined;
  /** Told of an abort, at less cost than a signal. */
  onAbort: ((reason: Error) => void) | undefined;
  /** Within the service, and still percent-encoded. */
  readonly path: string;
  readonly #search: string;
  readonly #host: string | undefined;
  #controller: AbortController | undefined;
  #abortReason: Error | undefined;

  constructor(
    readonly request: Request,
    readonly response: ServerResponse,
    readonly settings: Settings,
  ) {
    const target = request.url ?? '/';
    // As a client sends it to a proxy. Its host then counts, and not the header (RFC 9112, section 3.2.2).
    const absolute = target[0] === '/' ? null : ABSOLUTE_FORM.exec(target);
    const url = absolute ? `/${target.slice(absolute[0].length)}` : target;
    this.#host = absolute ? absolute[1] : request.headers.host;
    const mark = url.includes('?') ? url.indexOf('?') : url.length;
    const { prefix } = settings;
    const isOurs = url.startsWith(prefix) && (mark === prefix.length || url[prefix.length] === '/');
    this.path = isOurs ? url.slice(prefix.length, mark) || '/' : '';
    this.#search = url.slice(mark);
  }

  // Made on demand: it costs as much as the rest of a small request.
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#abortReason) this.#controller.abort(this.#abortReason);
    return this.#controller.signal;
  }

  abort(reason: Error): void {
    if (this.#abortReason) return;
    this.#abortReason = reason;
    this.#controller?.abort(reason);
    this.onAbort?.(reason);
  }

  throwIfAborted(): void {
    if (this.#abortReason) throw this.#abortReason;
  }

  /** Each item of a stream has the whole time limit. Not once the server is closing, or it might never close. */
  renewTime(): void {
    if (!isServerClosing(this.request)) this.timer?.refresh();
  }

  get isAborted(): boolean {
    return this.#abortReason !== undefined;
  }

  get query(): URLSearchParams {
    return new URLSearchParams(this.#search);
  }

  /** The service's root as the client sees it, without a final slash. */
  get root(): string {
    const { request, settings } = this;
    const scheme = 'encrypted' in request.socket ? 'https' : 'http';
    return (
      settings.location ?? fromClient(() => new URL(`${scheme}://${this.#host ?? 'localhost'}`).origin + this.rootPath)
    );
  }

  get rootPath(): string {
    const { location, prefix } = this.settings;
    const path = location ? new URL(location).pathname : (this.request.baseUrl ?? '') + prefix;
    // Two slashes would make a link to another host.
    return path.replace(/^[/\\]+/, '/').replace(/\/$/, '');
  }

  allow(...methods: string[]): void {
    const { method = '' } = this.request;
    if (methods.includes(method) || (method === 'HEAD' && methods.includes('GET'))) return;
    throw new HttpError(405, `expected the method ${methods.join(' or ')}, found ${method}`, {
      Allow: methods.join(', ').replace('GET', 'GET, HEAD'),
    });
  }

  /** Browsers name the page behind every POST. */
  refuseOtherSites(): void {
    const { origin, 'sec-fetch-site': site } = this.request.headers;
    const { origins, cors, location } = this.settings;
    if (origin === undefined && site !== 'cross-site') return;
    if (origin !== undefined && cors?.some((allowed) => allowed === origin || allowed === '*')) return;
    if (origin !== undefined && (origins?.includes(origin) || (location && new URL(location).origin === origin)))
      return;
    const from = URL.canParse(origin ?? '') ? new URL(origin as string) : undefined;
    // A name that is not this machine's but leads to its loopback has been pointed there, or is a proxy's.
    const isLocal = /^(?:::ffff:)?127\.|^::1$/.test(this.request.socket.localAddress ?? '');
    if (from && from.host === this.#host && (!isLocal || LOOPBACK.test(from.hostname))) return;
    throw new HttpError(
      403,
      "expected a request from this service's own pages, found another site's. Behind a proxy, set location",
    );
  }

  /** The media type, which must be one of these. */
  contentType(...accepted: string[]): { type: string; charset: string | undefined } {
    const header = this.request.headers['content-type'] ?? '';
    if (accepted.includes(header)) return { type: header, charset: undefined };
    const parsed = parseMediaType(header);
    if (parsed && accepted.includes(parsed.essence)) {
      return { type: parsed.essence, charset: parsed.params.get('charset') ?? undefined };
    }
    throw new HttpError(415, `expected the Content-Type ${accepted.join(' or ')}, found ${header || 'none'}`);
  }

  /** A Buffer, or whatever a middleware before us has made of the body. */
  body(): Promise<unknown> {
    const { request } = this;
    if (request.readableEnded) return Promise.resolve(request.body);
    const limit = this.settings.limits.bodyBytes;
    const tooLarge = (): HttpError => new HttpError(413, `expected a body of at most ${limit} bytes, found more`);
    if (Number(request.headers['content-length']) > limit) throw tooLarge();
    const encoding = request.headers['content-encoding'] ?? 'identity';
    if (encoding !== 'identity') throw new HttpError(415, `expected a body that is not compressed, found ${encoding}`);
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let size = 0;
      request.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size <= limit) chunks.push(chunk);
        else if (size - chunk.length <= limit) {
          chunks.length = 0;
          reject(tooLarge());
        }
      });
      request.on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)));
      request.on('error', reject);
    });
  }

  /** Adds to what a middleware may have said. */
  varyBy(header: string): void {
    const earlier = this.response.getHeader('Vary');
    this.response.setHeader('Vary', earlier ? `${earlier}, ${header}` : header);
  }

  send({ status = 200, type, body, headers, vary }: Reply): void {
    const { request, response } = this;
    if (response.headersSent || this.isAborted) return;
    const head: OutgoingHttpHeaders = {
      'Content-Type': type,
      'Content-Length': Buffer.byteLength(body),
      'X-Content-Type-Options': 'nosniff',
      ...headers,
    };
    // Setting a header by itself takes Node's slower way to write them all.
    if (vary && response.hasHeader('Vary')) this.varyBy(vary);
    else if (vary) head.Vary = vary;
    response.writeHead(status, head);
    this.status = status;
    // After a 408 the rest of the body is not worth waiting for. On a connection that stays, Node drops it.
    const isRead = request.complete || request.readableEnded;
    if (isRead || status === 408 || (response.shouldKeepAlive && status !== 413)) {
      response.end(body);
    } else {
      response.flushHeaders();
      response.write(body);
      endAfterBody(request, response);
    }
  }
}
