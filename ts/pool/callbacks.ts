// Functions among a call's arguments. python/pmc/_pool/callbacks.py is the other half.

import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { describeThrown } from '../bridge/errors.js';
import { Keywords } from '../tape/keywords.js';
import { slotOf } from '../tape/slot.js';
import { isAsyncFunction } from '../values/wrappers.js';
import { type Packed, pack } from './messages.js';
import type { CallbackPlace, Notice, Reply } from './requests.js';
import type { Question } from './worker.js';

type Callback = (...args: unknown[]) => unknown;

interface Entry {
  readonly call: (args: unknown[], question: Question) => unknown;
  /** The last throw, which the caller gets back if Python does not handle it. */
  thrown?: { question: number; value: unknown };
}

/** Callbacks that never use a pool, and so need not be followed. */
export const bystanders = new WeakSet<object>();

export function hasFunctions(args: readonly unknown[]): boolean {
  return args.some((argument) => typeof argument === 'function' || argument instanceof Keywords);
}

export class Callbacks {
  readonly #entries = new Map<number, Entry>();
  #last = 0;
  // It slows every promise of the process, so it is on only while a callback runs.
  readonly #context = new AsyncLocalStorage<Question>();
  readonly #followed = new Set<Question>();

  /** The callback whose code is running, also after an `await`. */
  get current(): Question | undefined {
    return this.#followed.size > 0 ? this.#context.getStore() : undefined;
  }

  /** The arguments with null in place of each function, which is added to `places`. `check` may refuse one. */
  take(args: readonly unknown[], places: CallbackPlace[], check: (found: object, step: string) => void): unknown[] {
    const replace = (value: unknown, place: number | string): unknown => {
      // A handle is a function too.
      if (typeof value !== 'function' || slotOf(value)) return value;
      check(value, typeof place === 'number' ? `args[${place}]` : `kwargs.${place}`);
      const callback = value as Callback;
      const call = (given: unknown[], question: Question): unknown => {
        if (bystanders.has(callback)) return callback(...given);
        this.#followed.add(question);
        return this.#context.run(question, callback, ...given);
      };
      this.#entries.set(++this.#last, { call: AsyncResource.bind(call) });
      places.push([place, this.#last, isAsyncFunction(value)]);
      return null;
    };
    return Array.from(args, (argument, index) => {
      if (!(argument instanceof Keywords)) return replace(argument, index);
      const entries = Object.entries(argument.values).map(([name, value]) => [name, replace(value, name)]);
      return new Keywords(Object.fromEntries(entries));
    });
  }

  drop(places: readonly CallbackPlace[]): void {
    for (const [, callback] of places) this.#entries.delete(callback);
  }

  /** Calls one. `read` gives its arguments, and is called before this returns. */
  async answer(callback: number, question: number, asked: Question, read: () => unknown): Promise<[Notice, Packed?]> {
    const entry = this.#entries.get(callback);
    let result: unknown;
    try {
      const args = read() as unknown[];
      if (!entry) return [{ answer: 'ended' }];
      result = await entry.call(args, asked);
    } catch (value) {
      if (entry) entry.thrown = { question, value };
      return [{ answer: 'thrown', details: describeThrown(value).slice(1, 4) as string[] }];
    } finally {
      asked.isPending = false;
      if (this.#followed.delete(asked) && this.#followed.size === 0) this.#context.disable();
    }
    try {
      return [{ answer: 'value' }, pack([result], true)];
    } catch (error) {
      // `(done) => bar.update(done)` returns whatever it happens to, and Python seldom looks.
      return [{ answer: 'unavailable', details: [(error as { problem?: string }).problem ?? String(error)] }];
    }
  }

  thrownIn({ thrown }: Reply): { value: unknown } | undefined {
    const last = thrown && this.#entries.get(thrown[0])?.thrown;
    return last && last.question === thrown?.[1] ? last : undefined;
  }
}
