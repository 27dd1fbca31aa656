import { checkFor } from '../types/conform.js';
import type { FieldSpecs, Infer, TypeSpec } from '../types/infer.js';
import { ANY, type Field, type Type, type TypeOfKind, typeOf } from '../types/model.js';
import { fieldsOf } from '../types/t.js';
import { atStep, failure, mismatch } from '../values/errors.js';
import type { Context, Exchange } from './exchange.js';
import { asJson, noted } from './notes.js';
import { checkedName, refuseOthers } from './settings.js';
import { gather, sendItems } from './stream.js';

export interface ActionOptions<P extends FieldSpecs, R extends TypeSpec> {
  params?: P;
  /** Anything, by default. */
  returns?: R;
  description?: string | undefined;
  /** What OpenAPI and the index page say of each parameter. */
  notes?: { [Name in keyof P]?: { description?: string; examples?: readonly NoInfer<Infer<P[Name]>>[] } } | undefined;
  /** Allows GET. Any site's page can then make a browser run the action, so it should change nothing. */
  get?: boolean | undefined;
}

export interface StreamOptions<P extends FieldSpecs, Y extends TypeSpec>
  extends Omit<ActionOptions<P, 'any'>, 'returns'> {
  /** The type of each item. The handler is a generator, or returns any iterable. */
  yields: Y;
}

export type AnyOptions = ActionOptions<FieldSpecs, TypeSpec> & { yields?: TypeSpec | undefined };

function paramsOf({ params = {}, notes = {} }: AnyOptions): Field[] {
  const fields = fieldsOf(params);
  const stray = Object.keys(notes).find((name) => !Object.hasOwn(params, name));
  if (stray) throw failure(`expected notes on the parameters, found one on ${stray}`);
  return fields.map(({ name, type }) => {
    if (!Object.hasOwn(notes, name)) return { name, type };
    const { examples, ...others } = notes[name] ?? {};
    refuseOthers(others, ['description', 'examples']);
    return {
      name,
      type: noted(type, { ...others, ...(examples && { examples: examples.map((one) => asJson(type, one)) }) }),
    };
  });
}

export class Action {
  readonly params: TypeOfKind<'struct'>;
  readonly returns: Type;
  /** The type of an item, if the result can be streamed. */
  readonly yields: Type | undefined;
  readonly description: string;
  readonly allowsGet: boolean;

  constructor(
    readonly name: string,
    options: AnyOptions,
    private readonly handler: (params: never, context: Context<never>) => unknown,
  ) {
    refuseOthers(options, ['params', 'returns', 'yields', 'description', 'notes', 'get']);
    if (typeof handler !== 'function') throw mismatch(`a function for the action ${name}`, handler);
    this.params = { kind: 'struct', name: checkedName(name), fields: paramsOf(options) };
    this.yields = options.yields === undefined ? undefined : typeOf(options.yields);
    const whole: Type = this.yields ? { kind: 'list', item: this.yields, min: 0, max: Number.POSITIVE_INFINITY } : ANY;
    this.returns = options.returns === undefined ? whole : typeOf(options.returns);
    this.description = options.description ?? '';
    this.allowsGet = options.get === true;
  }

  /** Takes checked parameters. Returns the checked result, or nothing if that was streamed. */
  async run(exchange: Exchange, params: unknown): Promise<unknown> {
    // Time ran out, or the client left, while the body was on its way.
    exchange.throwIfAborted();
    let result = await this.handler(params as never, exchange as never);
    if (this.yields && exchange.streamType) return sendItems(exchange, result, this.yields);
    if (this.yields) result = await gather(exchange, result);
    try {
      return checkFor(this.returns)(result);
    } catch (error) {
      throw atStep(error, 'result');
    }
  }
}
