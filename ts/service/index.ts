import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FieldSpecs, Infer, InferFields, TypeSpec } from '../types/infer.js';
import { failure, mismatch } from '../values/errors.js';
import type { Tuple } from '../values/tuple.js';
import { Action, type ActionOptions, type AnyOptions, type StreamOptions } from './action.js';
import type { Context, Exchange } from './exchange.js';
import { INDEX_POLICY, INDEX_TEMPLATE, indexData } from './index-page.js';
import { type Listening, listen } from './listen.js';
import { Router } from './router.js';
import { type ServiceOptions, type Settings, settingsFor } from './settings.js';
import { type TagFunction, Templates } from './templates.js';

export type { ActionOptions, StreamOptions } from './action.js';
export { HttpError } from './errors.js';
export type { Context } from './exchange.js';
export type { Listening } from './listen.js';
export type { Limits, LogEntry, ServiceOptions } from './settings.js';

/** The fields of the query, or of a posted form. A name that is repeated gives a list. */
export type Form = Record<string, string | string[]>;

type Known<User> = Exclude<User, false | null | undefined | 0 | ''>;
type Items<T> = Iterable<T> | AsyncIterable<T>;
type Returnable<T> = T | (T extends Tuple<infer Items> ? Readonly<Items> : never);

const HTML_TYPE = 'text/html; charset=utf-8';

async function formOf(exchange: Exchange): Promise<Form> {
  let fields = exchange.query;
  if (exchange.request.method === 'POST') {
    exchange.refuseOtherSites();
    exchange.contentType('application/x-www-form-urlencoded');
    const body = await exchange.body();
    if (!Buffer.isBuffer(body)) return body as Form;
    fields = new URLSearchParams(body.toString());
  }
  const values = new Map<string, string[]>();
  for (const [name, value] of fields) values.get(name)?.push(value) ?? values.set(name, [value]);
  return Object.fromEntries(Array.from(values, ([name, list]) => [name, list.length === 1 ? list[0] : list]));
}

/** Typed functions over REST and SOAP, with their descriptions and pages. */
class Service<User> {
  readonly #settings: Settings;
  readonly #router: Router;
  readonly #templates: Templates;

  /** For node:http and Express. */
  readonly handler = (request: IncomingMessage, response: ServerResponse, next?: () => void): void =>
    this.#router.handle(request, response, next);

  constructor(options: ServiceOptions<User>) {
    this.#settings = settingsFor(options);
    this.#router = new Router(this.#settings);
    this.#templates = new Templates(options.templates);
    const render = this.#templates.compile(INDEX_TEMPLATE);
    this.#router.routes.set('/', async (exchange) => {
      exchange.allow('GET');
      const body = await render({
        ...indexData(this.#settings, this.#router.actions.values()),
        root: exchange.rootPath,
      });
      return { type: HTML_TYPE, body, headers: { 'Content-Security-Policy': INDEX_POLICY } };
    });
  }

  /** A client gets the items as they come if it asks for a stream, and otherwise as a list. */
  action<const P extends FieldSpecs = Record<never, never>, const Y extends TypeSpec = 'any'>(
    name: string,
    options: StreamOptions<P, Y>,
    handler: (
      params: InferFields<P>,
      context: Context<Known<User>>,
    ) => NoInfer<Items<Returnable<Infer<Y>>> | PromiseLike<Items<Returnable<Infer<Y>>>>>,
  ): this;
  action<const P extends FieldSpecs = Record<never, never>, const R extends TypeSpec = 'any'>(
    name: string,
    options: ActionOptions<P, R>,
    handler: (
      params: InferFields<P>,
      context: Context<Known<User>>,
    ) => NoInfer<Returnable<Infer<R>> | PromiseLike<Returnable<Infer<R>>>>,
  ): this;
  action(name: string, options: object, handler: (params: never, context: never) => unknown): this {
    const { actions } = this.#router;
    // SOAP names the reply to X "XResponse".
    const taken = [name, `${name}Response`, String(name).replace(/Response$/, '')].find((other) => actions.has(other));
    if (taken) throw failure(`expected a new action's name, found ${name}, which clashes with ${taken}`);
    actions.set(name, new Action(name, options as AnyOptions, handler as () => unknown));
    return this;
  }

  /** A Liquid template, which sees `form`, `root` and what `data` returns. `'/'` replaces the list of actions. */
  page(
    path: string,
    template: string,
    data: object | ((form: Form, context: Context<Known<User>>) => unknown) = {},
  ): this {
    if (
      !/^\/[^?#]*$/.test(path) ||
      path.startsWith('/rest/') ||
      (path !== '/' && this.#router.routes.has(encodeURI(path)))
    ) {
      throw mismatch('a free path such as /report', path);
    }
    const render = this.#templates.compile(template);
    this.#router.routes.set(encodeURI(path), async (exchange) => {
      exchange.allow('GET', 'POST');
      const form = await formOf(exchange);
      const variables = typeof data === 'function' ? await data(form, exchange as Context<Known<User>>) : data;
      const body = await render({ form, root: exchange.rootPath, ...variables });
      return { type: HTML_TYPE, body, headers: { 'Content-Security-Policy': "frame-ancestors 'self'" } };
    });
    return this;
  }

  /** A tag for templates: `{% name a, b %}`. */
  tag(name: string, render: TagFunction): this {
    this.#templates.addTag(name, render);
    return this;
  }

  /** On loopback, unless another host is given. Port 0 is any free one. */
  listen(port = 0, host = '127.0.0.1'): Promise<Listening> {
    return listen(this.handler, port, host || '127.0.0.1', this.#settings.prefix);
  }
}

export type { Service };

export function service<User = undefined>(options: ServiceOptions<User>): Service<User> {
  return new Service(options);
}
