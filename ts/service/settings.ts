import type { IncomingMessage } from 'node:http';
import { failure, mismatch } from '../values/errors.js';

export interface Limits {
  /** The largest request body. More is a 413. */
  bodyBytes: number;
  /** For a whole request, or for each item of a stream. Longer is a 504, and the action's signal is aborted. */
  milliseconds: number;
  /** Requests in progress or queued. One more is a 503. */
  pending: number;
}

export interface LogEntry {
  method: string;
  url: string;
  /** 499 if the client hung up first. */
  status: number;
  milliseconds: number;
  action: string | undefined;
  /** What was thrown, with the stack that the client does not get. */
  error: unknown;
}

export interface ServiceOptions<User = undefined> {
  name: string;
  /** Of the SOAP messages. `urn:NAME` by default. */
  namespace?: string | undefined;
  description?: string | undefined;
  version?: string | undefined;
  /** The public URL of the service's root, for the WSDL and OpenAPI documents behind a proxy. */
  location?: string | undefined;
  /** The path that the handler answers under. Express's own mount path needs none. */
  prefix?: string | undefined;
  /** Other sites whose pages may post here, such as `https://app.example`. It adds no CORS headers. */
  origins?: readonly string[] | undefined;
  /** Other sites whose pages may call and read the replies, or `'*'` for all. It adds the CORS headers. */
  cors?: readonly string[] | undefined;
  /** Every request but those of `/health` needs the header `Authorization: Bearer TOKEN`. */
  token?: string;
  /** Whether the service can serve. Otherwise `/health` is a 503. */
  health?: (() => unknown) | undefined;
  /** Clients get "internal error" for whatever is no HttpError. `log` still gets the error. */
  hideErrors?: boolean | undefined;
  limits?: Partial<Limits> | undefined;
  /** Runs before every request is read. A falsy result is a 401, and any other is the context's `user`. */
  authenticate?: ((request: IncomingMessage) => User | Promise<User>) | undefined;
  /** Called after every request. */
  log?: ((entry: LogEntry) => void) | undefined;
  /** What pages can include: a folder, or the templates by name. */
  templates?: string | Readonly<Record<string, string>> | undefined;
}

export interface Settings extends ServiceOptions<unknown> {
  namespace: string;
  prefix: string;
  limits: Limits;
}

export const LONGEST_TIMER = 2 ** 31 - 1;

const OPTIONS = [
  ...['name', 'namespace', 'description', 'version', 'location', 'prefix', 'templates'],
  ...['origins', 'cors', 'token', 'authenticate', 'health', 'hideErrors', 'limits', 'log'],
];
const LIMITS: Limits = { bodyBytes: 10 * 2 ** 20, milliseconds: 30_000, pending: 1024 };

export function refuseOthers(options: object, known: readonly string[]): void {
  const stray = Object.keys(options).find((option) => !known.includes(option));
  if (stray) throw failure(`expected options among ${known.join(', ')}, found ${stray}`);
}

/** One that URLs and XML both take as it is. */
export function checkedName(name: unknown): string {
  if (typeof name !== 'string' || !/^[\p{L}_][\p{L}\d_.-]*$/u.test(name))
    throw mismatch('a name of letters, digits, _, . and -', name);
  return name;
}

/** As a browser names it. */
export function checkedOrigin(site: string): string {
  if (site === '*') return site;
  const url = URL.canParse(site) ? new URL(site) : undefined;
  if (url?.host && ['', '/'].includes(url.pathname + url.search) && !url.host.includes('*'))
    return `${url.protocol}//${url.host}`;
  throw mismatch('an origin such as https://app.example, or *', site);
}

export function settingsFor(options: ServiceOptions<unknown>): Settings {
  refuseOthers(options, OPTIONS);
  refuseOthers(options.limits ?? {}, Object.keys(LIMITS));
  const limits = { ...LIMITS, ...options.limits };
  for (const [name, limit] of Object.entries(limits))
    if (!(limit > 0)) throw mismatch(`a positive limit of ${name}`, limit, RangeError);
  // A variable that is not set must not leave the service open.
  if ('token' in options && !/^[!-~]+$/.test(options.token ?? '')) {
    throw failure(`expected a token of visible ASCII characters, found ${options.token ? 'others' : 'none'}`);
  }
  return {
    ...options,
    cors: options.cors?.map(checkedOrigin),
    namespace: options.namespace ?? `urn:${encodeURIComponent(checkedName(options.name))}`,
    name: checkedName(options.name),
    location: options.location && new URL(options.location).href.replace(/\/$/, ''),
    prefix: (options.prefix ?? '').replace(/^\/?(?=.)/, '/').replace(/\/$/, ''),
    limits,
  };
}
