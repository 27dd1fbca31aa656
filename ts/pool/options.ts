import { availableParallelism } from 'node:os';
import { findPython } from '../bridge/locate.js';
import { failure, mismatch } from '../values/errors.js';
import { parseTarget, type Target } from './requests.js';
import type { PoolEvent } from './roster.js';
import type { Limits } from './scheduler.js';

export interface PoolOptions {
  /** The number of worker processes. By default, one for each core. */
  size?: number | undefined;
  /** Run in each worker before its first call: a module to import, or a function (`'./model.py:load'`) to call. */
  init?: string | URL | readonly (string | URL)[] | undefined;
  /** The address of a Dask scheduler, on whose cluster the calls run instead. */
  dask?: string | undefined;
  /** A worker is replaced after so many calls. */
  maxCalls?: number | undefined;
  /** A worker is replaced when a call leaves it with more bytes of memory than this. */
  maxMemory?: number | undefined;
  /** With so many calls waiting for a worker, another is refused with a `QueueFullError`. */
  maxQueue?: number | undefined;
  /** The most coroutines that one worker runs at once. 256 by default. */
  maxCoroutines?: number | undefined;
  /** Told of each worker that is replaced or fails to start. */
  onEvent?: ((event: PoolEvent) => void) | undefined;
}

export interface Plan extends Limits {
  readonly executable: string;
  readonly dask: string | undefined;
  readonly inits: readonly Target[];
  readonly maxMemory: number;
  readonly onEvent: PoolOptions['onEvent'];
}

const NONE = Number.POSITIVE_INFINITY;

const LIMITS = {
  maxCalls: { least: 1, usual: NONE, onDask: "Restart its workers with Dask's --lifetime" },
  maxMemory: { least: 1, usual: NONE, onDask: "Start its workers with Dask's --memory-limit" },
  maxQueue: { least: 0, usual: NONE, onDask: "Dask has the queue. Bound it with map's concurrency" },
  maxCoroutines: { least: 1, usual: 256, onDask: "Start its workers with Dask's --nthreads" },
};
const NAMES = ['size', 'init', 'dask', ...Object.keys(LIMITS), 'onEvent'];

function limitOf(options: PoolOptions, name: keyof typeof LIMITS): number {
  const { least, usual, onDask } = LIMITS[name];
  const value = options[name];
  if (value === undefined) return usual;
  if (options.dask !== undefined) throw failure(`expected no ${name} for a pool on Dask, found one. ${onDask}`);
  const isWhole = Number.isInteger(value) || value === NONE || (name === 'maxMemory' && typeof value === 'number');
  if (!isWhole || !(value >= least)) throw mismatch(`a whole ${name} of at least ${least}`, value, RangeError);
  return value;
}

export function planOf(options: PoolOptions): Plan {
  const { size = availableParallelism(), init = [], dask, onEvent } = options;
  const stray = Object.keys(options).find((name) => !NAMES.includes(name));
  if (stray) throw failure(`expected the options ${NAMES.join(', ')}, found ${stray}`);
  if (!Number.isInteger(size) || size < 1) throw mismatch('a size of at least 1', size, RangeError);
  if (dask !== undefined && (typeof dask !== 'string' || dask === '')) throw mismatch("a scheduler's address", dask);
  if (onEvent !== undefined && typeof onEvent !== 'function') throw mismatch('a function as onEvent', onEvent);
  return {
    size: dask ? 1 : size,
    isGateway: dask !== undefined,
    dask,
    inits: [init].flat().map(parseTarget),
    maxCalls: limitOf(options, 'maxCalls'),
    maxMemory: limitOf(options, 'maxMemory'),
    maxQueue: limitOf(options, 'maxQueue'),
    maxCoroutines: limitOf(options, 'maxCoroutines'),
    onEvent,
    executable: findPython().executable,
  };
}
