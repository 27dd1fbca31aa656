import { checkFor } from '../types/conform.js';
import type { FieldSpecs, TypeSpec } from '../types/infer.js';
import { ANY, type Type, type TypeOfKind, typeOf } from '../types/model.js';
import { fieldsOf } from '../types/t.js';
import { atStep, mismatch } from '../values/errors.js';
import { fromClient } from './errors.js';
import type { Context, Exchange } from './exchange.js';
import { checkedName, refuseOthers } from './settings.js';

export interface ActionOptions<P extends FieldSpecs, R extends TypeSpec> {
  params?: P;
  /** Anything, by default. */
  returns?: R;
  description?: string | undefined;
  /** Allows GET. Any site's page can then make a browser run the action, so it should change nothing. */
  get?: boolean | undefined;
}

export class Action {
  readonly params: TypeOfKind<'struct'>;
  readonly returns: Type;
  readonly description: string;
  readonly allowsGet: boolean;

  constructor(
    readonly name: string,
    options: ActionOptions<FieldSpecs, TypeSpec>,
    private readonly handler: (params: never, context: Context<never>) => unknown,
  ) {
    refuseOthers(options, ['params', 'returns', 'description', 'get']);
    if (typeof handler !== 'function') throw mismatch(`a function for the action ${name}`, handler);
    this.params = { kind: 'struct', name: checkedName(name), fields: fieldsOf(options.params ?? {}) };
    this.returns = options.returns === undefined ? ANY : typeOf(options.returns);
    this.description = options.description ?? '';
    this.allowsGet = options.get === true;
  }

  /** `read` gives the parameters as the client sent them. Returns the checked result. */
  async run(exchange: Exchange, read: () => unknown): Promise<unknown> {
    const params = fromClient(() => checkFor(this.params)(read()));
    // Time ran out, or the client left, while the body was on its way.
    if (exchange.isAborted) exchange.signal.throwIfAborted();
    const result = await this.handler(params as never, exchange as never);
    try {
      return checkFor(this.returns)(result);
    } catch (error) {
      throw atStep(error, 'result');
    }
  }
}
