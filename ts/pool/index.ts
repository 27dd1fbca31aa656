import { availableParallelism } from 'node:os';
import { findPython } from '../bridge/locate.js';
import { checkedSignal } from '../bridge/signals.js';
import type { Async, PyHandle } from '../bridge/types.js';
import { failure, mismatch } from '../values/errors.js';
import { type MapOptions, type Result, stream } from './map.js';
import { moduleTarget, parseTarget, type Target } from './requests.js';
import { Scheduler } from './scheduler.js';

export { WorkerExitError } from './channel.js';
export type { MapOptions, Progress, Result } from './map.js';
export { sharedArray } from './shared-array.js';

export interface PoolOptions {
  /** The number of worker processes. By default, one for each core. */
  size?: number | undefined;
  /** Run in each worker before its first call: a module to import, or a function (`'./model.py:load'`) to call. */
  init?: string | URL | readonly (string | URL)[] | undefined;
  /** The address of a Dask scheduler, on whose cluster the calls run instead. */
  dask?: string | undefined;
}

export interface CallOptions {
  /** Rejects at once. A worker that is running the call is killed and replaced. */
  signal?: AbortSignal | undefined;
}

type Items = Iterable<unknown> | AsyncIterable<unknown>;

/** For `for await (const item of module.items())`, as with python.async. */
function iterable(result: Promise<unknown>): Promise<unknown> {
  return Object.assign(result, {
    async *[Symbol.asyncIterator]() {
      yield* (await result) as Iterable<unknown>;
    },
  });
}

/** Python in other processes. A target is `'./work.py:function'` or `'module:function'`. */
class Pool {
  readonly #scheduler: Scheduler;

  constructor({ size = availableParallelism(), init = [], dask, ...unknown }: PoolOptions) {
    const [stray] = Object.keys(unknown);
    if (stray) throw failure(`expected the options size, init and dask, found ${stray}`);
    if (!Number.isInteger(size) || size < 1) throw mismatch('a size of at least 1', size, RangeError);
    if (dask !== undefined && (typeof dask !== 'string' || dask === '')) throw mismatch("a scheduler's address", dask);
    const inits = [init].flat().map(parseTarget);
    this.#scheduler = new Scheduler({ executable: findPython().executable, size: dask ? 1 : size, dask, inits });
  }

  /** A module, whose functions return promises. Awaiting any other attribute reads it. */
  import<T = PyHandle>(nameOrPath: string | URL, { signal }: CallOptions = {}): Async<T> {
    return this.#remote(moduleTarget(nameOrPath), checkedSignal(signal)) as Async<T>;
  }

  /** The arguments are read now. The last may be `kw({...})`. */
  async call<R = PyHandle>(
    target: string | URL,
    args: readonly unknown[] = [],
    { signal }: CallOptions = {},
  ): Promise<R> {
    if (!Array.isArray(args)) throw mismatch('an array of arguments', args);
    return (await this.#scheduler.call(parseTarget(target), args, checkedSignal(signal))) as R;
  }

  /** Calls the target with each item, and gives the results in order. */
  async map<R = PyHandle>(target: string | URL, items: Items, options: MapOptions = {}): Promise<R[]> {
    return this.#scheduler.beforeClosing(async () => {
      const results: R[] = [];
      for await (const { index, value } of this.stream<R>(target, items, options)) results[index] = value;
      return results;
    });
  }

  /** As `map`, but yields each result as it comes. */
  stream<R = PyHandle>(target: string | URL, items: Items, options: MapOptions = {}): AsyncGenerator<Result<R>> {
    return stream(this.#scheduler, parseTarget(target), items, options) as AsyncGenerator<Result<R>>;
  }

  /** Waits for the calls and maps already begun, and ends the workers. */
  close(): Promise<void> {
    return this.#scheduler.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #remote(target: Target, signal: AbortSignal | undefined): object {
    const call = (args?: unknown[]): Promise<unknown> => this.#scheduler.call(target, args, signal);
    return new Proxy(function remote() {}.bind(null), {
      apply: (_, _receiver, args) => iterable(call(args)),
      construct: (_, args) => call(args),
      get: (_, name) => {
        if (typeof name === 'symbol') return undefined;
        if (name !== 'then') return this.#remote({ ...target, path: [...target.path, name] }, signal);
        return target.path.length === 0
          ? undefined
          : (resolve: () => void, reject: () => void) => call().then(resolve, reject);
      },
    });
  }
}

export type { Pool };

/** Starts Python worker processes, or connects to a Dask cluster. They never keep an idle program alive. */
export function pool(options: PoolOptions = {}): Pool {
  return new Pool(options);
}
