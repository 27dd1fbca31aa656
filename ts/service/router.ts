// From a request to its reply: limits, hooks and the choice of what serves it.

import type { ServerResponse } from 'node:http';
import { inspect } from 'node:util';
import type { Action } from './action.js';
import { asHttpError, HttpError } from './errors.js';
import { Exchange, type Reply, type Request } from './exchange.js';
import { openApi } from './openapi.js';
import { JSON_TYPE, restError, serveRest } from './rest.js';
import type { LogEntry, Settings } from './settings.js';
import { serveSoap, soapFault, wsdl, XML_TYPE } from './soap.js';

export type Route = (exchange: Exchange) => Reply | Promise<Reply>;

const CLIENT_LEFT = 499;
const LONGEST_TIMER = 2 ** 31 - 1;

function refuse(exchange: Exchange, refusal: HttpError): void {
  // The rest of the body is not worth waiting for.
  if (refusal.status === 413 || refusal.status === 408) exchange.response.setHeader('Connection', 'close');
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

  constructor(private readonly settings: Settings) {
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
      exchange.request.method === 'GET' && exchange.query.has('wsdl')
        ? describe(exchange)
        : serveSoap(exchange, this.actions),
    );
  }

  handle(request: Request, response: ServerResponse, next?: () => void): void {
    const exchange = new Exchange(request, response, this.settings);
    const route = exchange.path.startsWith('/rest/') ? this.#rest : this.routes.get(exchange.path);
    if (route || !next) this.#serve(exchange, route);
    else next();
  }

  async #serve(exchange: Exchange, route: Route | undefined): Promise<void> {
    const { request, response } = exchange;
    const { limits, authenticate, log } = this.settings;
    const start = performance.now();
    let error: unknown;
    const fail = (thrown: unknown): void => {
      error ??= thrown;
      if (response.headersSent) return;
      try {
        refuse(exchange, asHttpError(thrown));
      } catch {
        // What was thrown cannot even be put into words, which must not end the server.
        response.destroy();
      }
    };
    const timer = setTimeout(
      () => {
        const late = new HttpError(
          request.complete ? 504 : 408,
          `expected the request to take at most ${limits.milliseconds} ms, found it longer`,
        );
        fail(late);
        exchange.abort(late);
      },
      Math.min(limits.milliseconds, LONGEST_TIMER),
    );
    this.#pending++;
    response.on('close', () => {
      this.#pending--;
      clearTimeout(timer);
      if (!response.writableEnded) exchange.abort(new Error('The client hung up'));
      const status = response.writableEnded ? response.statusCode : CLIENT_LEFT;
      const { method = '', url = '' } = request;
      const milliseconds = performance.now() - start;
      if (log) tell(log, { method, url, status, milliseconds, action: exchange.action, error });
    });
    try {
      if (!route) throw new HttpError(404, 'expected the path of an action or a page, found another');
      if (this.#pending > limits.pending) {
        throw new HttpError(503, `expected at most ${limits.pending} requests at once, found more`, {
          'Retry-After': '1',
        });
      }
      if (authenticate) exchange.user = await authenticate(request);
      if (authenticate && !exchange.user) throw new HttpError(401, 'expected credentials that this service accepts');
      exchange.send(await route(exchange));
    } catch (thrown) {
      fail(thrown);
    }
  }
}
