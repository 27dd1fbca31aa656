// Turns a call with its arguments into an order for the scheduler, and counts the outcomes.

import { failure } from '../values/errors.js';
import { Callbacks, hasFunctions } from './callbacks.js';
import { pack } from './messages.js';
import type { Plan } from './options.js';
import { type Message, type Setting, WorkerProcess } from './process.js';
import type { CallbackPlace, CallRequest, Keeping, Member, Request, Target } from './requests.js';
import { Scheduler } from './scheduler.js';
import { type Order, Resident, type Timer } from './worker.js';

let lastResident = 0;

/** An object or a generator in a worker, with the callbacks that it was made with. */
export class Kept extends Resident<Message> {
  readonly id = ++lastResident;
  readonly callbacks: CallbackPlace[] = [];
  freed: Promise<void> | undefined;

  constructor(override readonly noun: Keeping[0]) {
    super(noun);
  }
}

/** Something in a module, or of an object. */
export type Place =
  | { readonly target: Target; readonly owner?: undefined }
  | {
      readonly target: Member;
      readonly owner: Kept;
      /** The object lasts as long as this does. */
      readonly lease: object;
    };

export interface Manner {
  readonly signal?: AbortSignal | undefined;
  readonly whileQueued?: AbortSignal | undefined;
  /** The result stays in the worker as this. */
  readonly opens?: Kept;
}

/** By the signal of a call: what to tell when it leaves the queue. `pmc serve` counts a call's time from then. */
export const startListeners = new WeakMap<AbortSignal, () => void>();

export const REMOTE = Symbol('pmc.remote');

/** What a proxy from `import` or `create` stands for. */
export function remoteOf(value: unknown): { readonly calls: Calls; readonly place: Place } | undefined {
  return typeof value === 'function' ? Reflect.get(value, REMOTE) : undefined;
}

export function notOnDask(what: string, advice: string): Error {
  return failure(`expected a pool of local processes for ${what}, found one on Dask. ${advice}`);
}

function later(ms: number, action: () => void): Timer {
  const timer = setTimeout(action, ms).unref();
  return {
    cancel: () => clearTimeout(timer),
    keepAlive: (wanted) => void (wanted ? timer.ref() : timer.unref()),
  };
}

function nameOf({ request }: Message): string {
  return 'module' in request ? `${request.module}:${request.path}` : '';
}

export class Calls implements Setting {
  readonly scheduler: Scheduler<Message>;
  readonly callbacks = new Callbacks();
  cluster = 0;
  completed = 0;
  failed = 0;
  #lastRequest: CallRequest | undefined;

  constructor(readonly plan: Plan) {
    const { onEvent } = plan;
    this.scheduler = new Scheduler<Message>(plan, {
      connect: (events) => new WorkerProcess(this, events),
      nameOf,
      probeFor: ({ request }) => ({ request: { probe: request } }),
      later,
      // The listener may throw, or use the pool.
      report: (event) => onEvent && queueMicrotask(() => onEvent(event)),
    });
  }

  /** Without `args`, reads the target. */
  call({ target, owner }: Place, args: readonly unknown[] | undefined, manner: Manner): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const { signal, whileQueued, opens } = manner;
      if (owner?.freed) throw failure('expected a live object, found one that was freed');
      const places = opens?.callbacks ?? [];
      let message: Message | undefined;
      const release = (): void => {
        message?.packed?.release();
        if (!opens) this.callbacks.drop(places);
      };
      const settle = (isError: boolean, value: unknown): void => {
        release();
        if (isError) this.failed++;
        // A generator counts when it ends.
        else if (opens?.noun !== 'generator') this.completed++;
        (isError ? reject : resolve)(value);
      };
      try {
        message = this.#messageFor(target, args, places, opens);
        const isSequel = whileQueued !== undefined;
        const onStart = signal && startListeners.get(signal);
        const within = this.callbacks.current;
        this.scheduler.submit({ message, within, uses: owner, opens, isSequel, signal, whileQueued, onStart, settle });
      } catch (error) {
        release();
        throw error;
      }
    });
  }

  /** A request with no arguments, which no queue refuses and `stats` does not count. */
  ask(
    request: Request,
    manner: Pick<Order<Message>, 'uses' | 'frees' | 'isHurried' | 'signal'> = {},
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const settle = (isError: boolean, value: unknown): void => (isError ? reject : resolve)(value);
      this.scheduler.submit({
        message: { request },
        ...manner,
        isSequel: true,
        within: this.callbacks.current,
        settle,
      });
    });
  }

  /** Rejects only with what a generator raises as it closes, or for `signal`. */
  free(kept: Kept, isAborted = false, signal?: AbortSignal): Promise<void> {
    kept.freed ??= this.#free(kept, isAborted, isAborted ? undefined : signal);
    return kept.freed;
  }

  async #free(kept: Kept, isAborted: boolean, signal: AbortSignal | undefined): Promise<void> {
    const endsWithWorker = (): boolean => kept.lost !== undefined || this.scheduler.state === 'closed';
    try {
      if (kept.worker)
        await this.ask({ free: kept.id, isAborted }, { uses: kept, frees: true, isHurried: isAborted, signal });
    } catch (error) {
      if (!endsWithWorker()) throw error;
    } finally {
      this.callbacks.drop(kept.callbacks);
    }
  }

  #messageFor(
    target: Target | Member,
    args: readonly unknown[] | undefined,
    places: CallbackPlace[],
    opens?: Kept,
  ): Message {
    const values = args && hasFunctions(args) ? this.callbacks.take(args, places, this.#checkCallback) : args;
    const packed = pack(values ?? [], !this.plan.isGateway);
    const request = this.#requestFor(target, args !== undefined, packed.hasKeywords);
    if (places.length === 0 && !opens) return { request, packed };
    return { request: { ...request, callbacks: places, keep: opens && [opens.noun, opens.id] }, packed };
  }

  /** The same object for a run of like calls, whose header a channel then encodes once. */
  #requestFor(target: Target | Member, calls: boolean, hasKeywords: boolean): CallRequest {
    const last = this.#lastRequest;
    // Each target has a path of its own.
    if (last?.path === target.path && last.calls === calls && last.hasKeywords === hasKeywords) return last;
    const { path } = target;
    this.#lastRequest =
      'module' in target
        ? { module: target.module, isFile: target.isFile, path, calls, hasKeywords }
        : { resident: target.resident, path, calls, hasKeywords };
    return this.#lastRequest;
  }

  readonly #checkCallback = (found: object, step: string): void => {
    if (remoteOf(found)) {
      throw failure(`expected a value or a callback, found something that stays in a worker at ${step}`);
    }
    if (this.plan.isGateway) throw notOnDask(`the callback at ${step}`, "For progress, use map's onProgress");
  };
}
