import { checkedSignal } from '../bridge/signals.js';
import type { Async, PyHandle } from '../bridge/types.js';
import { failure, mismatch } from '../values/errors.js';
import { Calls, type Place, remoteOf } from './calls.js';
import { iterate } from './iterate.js';
import { type MapOptions, type Result, stream } from './map.js';
import { type PoolOptions, planOf } from './options.js';
import { create, remote } from './remote.js';
import { moduleTarget, parseTarget } from './requests.js';
import type { PoolState } from './scheduler.js';

export { QueueFullError, WorkerExitError } from './errors.js';
export type { MapOptions, Progress, Result } from './map.js';
export type { PoolOptions } from './options.js';
export type { PoolEvent } from './roster.js';
export type { PoolState } from './scheduler.js';
export { sharedArray } from './shared-array.js';

export interface CallOptions {
  /** Rejects at once, and stops the call if it has begun. */
  signal?: AbortSignal | undefined;
}

export interface CloseOptions {
  /** Fails the calls that are running or waiting, and kills the workers. */
  force?: boolean | undefined;
}

export interface PoolStats {
  /** Those that have run `init`. */
  workers: number;
  /** Workers that are running a call. */
  busy: number;
  /** Calls that are waiting for a worker. */
  queued: number;
  completed: number;
  /** Calls that were accepted, and then threw, were aborted or lost their worker. */
  failed: number;
  /** Workers started in place of others. */
  restarts: number;
}

/** `'./work.py:function'`, `'module:function'`, or a member of what `import` or `create` gave. */
export type CallTarget = string | URL | ((...args: never[]) => unknown);

type Items = Iterable<unknown> | AsyncIterable<unknown>;

const DASK_CONCURRENCY = 64;

function checkedArguments(args: readonly unknown[]): readonly unknown[] {
  if (!Array.isArray(args)) throw mismatch('an array of arguments', args);
  return args;
}

/** Python in other processes. */
class Pool {
  readonly #calls: Calls;

  constructor(options: PoolOptions) {
    this.#calls = new Calls(planOf(options));
  }

  /** `ready` while any worker takes calls. Otherwise `starting`, `failing` if the last tries have failed, or `closed`. */
  get state(): PoolState {
    return this.#calls.scheduler.state;
  }

  /** Resolves when every worker has run `init`, and rejects with the cause if they cannot. */
  async ready(): Promise<void> {
    await this.#calls.scheduler.ready();
    if (this.#calls.plan.isGateway) await this.#calls.ask({ prepare: true });
  }

  stats(): PoolStats {
    const { scheduler, plan, cluster, completed, failed } = this.#calls;
    const { workers, busy, running, queued, restarts } = scheduler.stats();
    if (!plan.isGateway) return { workers, busy, queued, completed, failed, restarts };
    const known = workers > 0 ? cluster : 0;
    const atWork = Math.min(known, running);
    return { workers: known, busy: atWork, queued: queued + running - atWork, completed, failed, restarts };
  }

  /** A module, whose functions return promises. Awaiting any other attribute reads it. */
  import<T = PyHandle>(nameOrPath: string | URL, { signal }: CallOptions = {}): Async<T> {
    return remote(this.#calls, { target: moduleTarget(nameOrPath) }, { signal: checkedSignal(signal) }) as Async<T>;
  }

  /** The arguments are read now. The last may be `kw({...})`. */
  async call<R = PyHandle>(
    target: CallTarget,
    args: readonly unknown[] = [],
    { signal }: CallOptions = {},
  ): Promise<R> {
    return (await this.#calls.call(this.#placeOf(target), checkedArguments(args), {
      signal: checkedSignal(signal),
    })) as R;
  }

  /** The items of the generator that the target returns. Each is made when it is asked for. */
  iterate<R = PyHandle>(
    target: CallTarget,
    args: readonly unknown[] = [],
    { signal }: CallOptions = {},
  ): AsyncGenerator<R> {
    return iterate(
      this.#calls,
      this.#placeOf(target),
      checkedArguments(args),
      checkedSignal(signal),
    ) as AsyncGenerator<R>;
  }

  /** Calls the target, whose result stays in that worker. Its methods return promises. `signal` is for this call only. */
  async create<T = PyHandle>(
    target: CallTarget,
    args: readonly unknown[] = [],
    { signal }: CallOptions = {},
  ): Promise<Async<T> & AsyncDisposable> {
    const made = await create(this.#calls, this.#placeOf(target), checkedArguments(args), checkedSignal(signal));
    return made as Async<T> & AsyncDisposable;
  }

  /** Calls the target with each item, and gives the results in order. An item's error has its `index`. */
  async map<R = PyHandle>(target: CallTarget, items: Items, options: MapOptions = {}): Promise<R[]> {
    return this.#calls.scheduler.beforeClosing(async () => {
      const results: R[] = [];
      for await (const { index, value } of this.stream<R>(target, items, options)) results[index] = value;
      return results;
    });
  }

  /** As `map`, but yields each result as it comes. */
  stream<R = PyHandle>(target: CallTarget, items: Items, options: MapOptions = {}): AsyncGenerator<Result<R>> {
    const { isGateway, size } = this.#calls.plan;
    const place = this.#placeOf(target);
    const { signal } = options;
    const call = (item: unknown, whileQueued: AbortSignal) => this.#calls.call(place, [item], { signal, whileQueued });
    return stream(call, isGateway ? DASK_CONCURRENCY : 2 * size, items, options) as AsyncGenerator<Result<R>>;
  }

  /** Waits for the calls and maps already begun, and ends the workers. */
  close(options?: CloseOptions): Promise<void> {
    return this.#calls.scheduler.close(options?.force === true);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #placeOf(target: CallTarget): Place {
    const known = remoteOf(target);
    if (!known) return { target: parseTarget(target as string | URL) };
    if (known.calls !== this.#calls) throw failure("expected a target of this pool, found another pool's");
    return known.place;
  }
}

export type { Pool };

/** Starts Python worker processes, or connects to a Dask cluster. They never keep an idle program alive. */
export function pool(options: PoolOptions = {}): Pool {
  return new Pool(options);
}
