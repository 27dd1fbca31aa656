// From a request to its reply: limits, hooks and the choice of what serves it.

import type { ServerResponse } from 'node:http';
import { inspect } from 'node:util';
import { applyCors, tokenCheck } from './access.js';
import type { Action } from './action.js';
import { isServerClosing, whenOver } from './connection.js';
import { asHttpError, fromPython, HttpError, HungUp } from './errors.js';
import { Exchange, type Reply, type Request } from './exchange.js';
import { openApi } from './openapi.js';
import { JSON_TYPE, restError, serveRest } from './rest.js';
import { LONGEST_TIMER, type LogEntry, type Settings } from './settings.js';
import { serveSoap, soapFault, wsdl, XML_TYPE } from './soap.js';
import { endWithError } from './stream.js';

/** Gives nothing if it has sent the reply itself. */
export type Route = (exchange: Exchange) => Reply | Promise<Reply | undefined>;

const CLIENT_LEFT = 499;

function refuse(exchange: Exchange, refusal: HttpError): void {
  const { response } = exchange;
  if (response.headersSent) {
    if (exchange.streamType) endWithError(exchange, restError(refusal).body);
    return;
  }
  if (refusal.status === 413 || refusal.status === 408) response.setHeader('Connection', 'close');
  // RFC 9110 asks for a challenge. The error's own header replaces this one.
  if (refusal.status === 401 && !response.hasHeader('WWW-Authenticate'))
    response.setHeader('WWW-Authenticate', 'Bearer');
  exchange.send(exchange.path === '/soap' ? soapFault(refusal) : restError(refusal));
}

async function tell(log: (entry: LogEntry) => unknown, entry: LogEntry): Promise<void> {
  try {
    await log(entry);
  } catch (thrown) {
    process.emitWarning(`The log hook failed: ${inspect(thrown)}`);
  }
}

export class Router {
  readonly actions = new Map<string, Action>();
  readonly routes = new Map<string, Route>();
  #pending = 0;
  readonly #rest: Route = (exchange) => serveRest(exchange, this.actions);
  readonly #checkToken: ((exchange: Exchange) => void) | undefined;

  /** For load balancers, which have no credentials. */
  readonly #health: Route = async (exchange) => {
    exchange.allow('GET');
    const { health, limits } = this.settings;
    const hasRoom = this.#pending < limits.pending && !isServerClosing(exchange.request);
    let isHealthy = false;
    try {
      isHealthy = hasRoom && (!health || Boolean(await health()));
    } catch (cause) {
      throw Object.assign(new HttpError(503, 'The health check failed'), { cause });
    }
    const body = JSON.stringify({ status: isHealthy ? 'ok' : 'unavailable' });
    return { status: isHealthy ? 200 : 503, type: JSON_TYPE, body, headers: { 'Cache-Control': 'no-store' } };
  };

  constructor(private readonly settings: Settings) {
    this.#checkToken = settings.token === undefined ? undefined : tokenCheck(settings.token);
    const document =
      (type: string, write: (settings: Settings, actions: Action[], root: string) => string): Route =>
      (exchange) => {
        exchange.allow('GET');
        return { type, body: write(settings, [...this.actions.values()], exchange.root) };
      };
    const describe = document(XML_TYPE, wsdl);
    this.routes.set('/openapi.json', document(JSON_TYPE, openApi));
    this.routes.set('/wsdl', describe);
    // Many SOAP clients look for the description at ?wsdl.
    this.routes.set('/soap', (exchange) =>
      ['GET', 'HEAD'].includes(exchange.request.method ?? '') && exchange.query.has('wsdl')
        ? describe(exchange)
        : serveSoap(exchange, this.actions),
    );
  }

  handle(request: Request, response: ServerResponse, next?: () => void): void {
    const exchange = new Exchange(request, response, this.settings);
    let route = exchange.path.startsWith('/rest/') ? this.#rest : this.routes.get(exchange.path);
    // A page may have this path, and so may a later route of the application.
    if (!route && exchange.path === '/health' && (!next || this.settings.health)) route = this.#health;
    if (route || !next) this.#serve(exchange, route);
    else next();
  }

  async #serve(exchange: Exchange, route: Route | undefined): Promise<void> {
    const { request, response } = exchange;
    const { limits, authenticate, cors, log, hideErrors } = this.settings;
    const start = performance.now();
    const weight = route === this.#health ? 0 : 1;
    let error: unknown;
    let isOver = false;
    const finish = (): void => {
      if (isOver) return;
      isOver = true;
      this.#pending -= weight;
      clearTimeout(exchange.timer);
      const status = exchange.status ?? (response.writableEnded ? response.statusCode : undefined);
      if (status === undefined) exchange.abort(new HungUp());
      const { method = '', url = '' } = request;
      const milliseconds = performance.now() - start;
      if (log) tell(log, { method, url, status: status ?? CLIENT_LEFT, milliseconds, action: exchange.action, error });
    };
    const fail = (thrown: unknown): void => {
      if (isOver) return;
      try {
        error = fromPython(thrown);
        refuse(exchange, asHttpError(error, hideErrors));
      } catch {
        // What was thrown cannot even be put into words, which must not end the server.
        response.destroy();
      }
      finish();
    };
    const expire = (): void => {
      // A client that is slow to take a whole reply holds no place.
      if (exchange.status !== undefined) {
        finish();
        return;
      }
      const what = exchange.streamType ? 'each item' : 'the request';
      const status = request.complete ? 504 : 408;
      const late = new HttpError(status, `expected ${what} to take at most ${limits.milliseconds} ms, found it longer`);
      fail(late);
      exchange.abort(late);
    };
    exchange.timer = setTimeout(expire, Math.min(limits.milliseconds, LONGEST_TIMER));
    this.#pending += weight;
    whenOver(request, response, finish);
    if (isOver) return;
    try {
      if (cors && applyCors(exchange, cors)) {
        response.writeHead(204).end();
        return;
      }
      if (!route) throw new HttpError(404, 'expected the path of an action or a page, found another');
      if (route !== this.#health) {
        if (this.#pending > limits.pending) {
          throw new HttpError(503, `expected at most ${limits.pending} requests at once, found more`, {
            'Retry-After': '1',
          });
        }
        this.#checkToken?.(exchange);
        if (authenticate) exchange.user = await authenticate(request);
        if (authenticate && !exchange.user) throw new HttpError(401, 'expected credentials that this service accepts');
      }
      const reply = await route(exchange);
      if (reply) exchange.send(reply);
    } catch (thrown) {
      fail(thrown);
    }
  }
}
