// Asynchronous calls that have not yet settled.

import { native } from '../native.js';
import { type Mode, ReplyFlag, RequestFlag, SharedLane, Trait, Word } from '../protocol/index.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import { currentContext, type RequestContext } from '../tape/request-context.js';
import type { Slot } from '../tape/slot.js';
import { PythonError } from './errors.js';
import { type Holder, holderOf } from './holder.js';
import { currentWaiting, type Waiting, watchForReentry } from './reentry.js';
import { readReply, writeRequest } from './request.js';
import { SignalWatch } from './signals.js';

export interface Scheduling {
  readonly signal?: AbortSignal | undefined;
  /** 0, the default, is the pool. */
  readonly lane?: number;
}

interface Job {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
  readonly flags: number;
  readonly mode: Mode;
  readonly scheduling: Scheduling;
  readonly context: RequestContext;
  /** The callback that made the call, if a thread waits for that. */
  readonly waiting: Waiting | undefined;
}

const jobs = new Map<number, Job>();
let lastId = 0;

const aborts = new SignalWatch<number>(abort);

function abort(id: number, reason: unknown): void {
  native().abort(id);
  take(id)?.reject(reason);
}

function take(id: number): Job | undefined {
  const job = jobs.get(id);
  jobs.delete(id);
  aborts.unwatch(job?.scheduling.signal, id);
  return job;
}

/** Runs as a reaction to the promise, where V8 can tell which async functions are waiting for it. */
function addAwaitingFrames(error: unknown): never {
  if (error instanceof PythonError) error.addAwaitingFrames();
  throw error;
}

/** As `invoke`, on another thread. Reads the arguments now, and never waits for the GIL. */
export function submit(
  target: Slot | undefined,
  path: readonly string[],
  args: readonly unknown[],
  flags: number,
  mode: Mode,
  scheduling: Scheduling,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const { signal, lane = 0 } = scheduling;
    signal?.throwIfAborted();
    const port = openPort();
    try {
      writeRequest(port, target, path, args, flags, mode);
      // A getter may have aborted it.
      signal?.throwIfAborted();
      do lastId = (lastId + 1) & 0x3fffffff;
      while (jobs.has(lastId));
      const waiting = currentWaiting();
      native().submit(port.id, lastId, lane, waiting?.ticket ?? 0);
      port.hasAttachments = false;
      jobs.set(lastId, { resolve, reject, flags, mode, scheduling, context: currentContext(), waiting });
      aborts.watch(signal, lastId);
      if (waiting && lane > SharedLane.Bridge) watchForReentry(waiting, lane, abort.bind(undefined, lastId));
    } finally {
      closePort(port);
    }
  }).then(unshield, addAwaitingFrames);
}

/** Aborts the call that was submitted last. */
export function abortOfLastJob(): (reason: unknown) => void {
  return abort.bind(undefined, lastId);
}

/** An awaitable on its way through a promise, which would wait for it. */
class Shielded {
  constructor(readonly awaitable: unknown) {}
}

function unshield(result: unknown): unknown {
  if (!(result instanceof Shielded)) return result;
  (holderOf(result.awaitable) as Holder).rarely.skipsThen = true;
  return result.awaitable;
}

/** One `await` in JavaScript is one in Python: it waits for the awaitable that a call returns, but not for its result. */
function outcomeOf(job: Job, result: unknown, wasAwaited: boolean): unknown {
  const holder = holderOf(result);
  if (!holder?.isThenable) return result;
  if (job.flags & RequestFlag.AwaitsResult && !wasAwaited) return holder.awaited(job.scheduling);
  if (holder.traits & Trait.Future) return new Shielded(result);
  holder.rarely.wasAwaited = true;
  return result;
}

export function settle(port: Port): void {
  const job = take(port.header[Word.Id]);
  job?.context.runInAsyncScope(settleJob, undefined, job, port);
}

/** The call that the running callback comes from, if that is an asynchronous one. */
export function askingJob(): Job | undefined {
  return jobs.get(native().askingJob());
}

function settleJob(job: Job, port: Port): void {
  port.adoption.lane = job.scheduling.lane ?? 0;
  try {
    const wasAwaited = (port.header[Word.Flags] & ReplyFlag.Awaited) !== 0;
    job.resolve(outcomeOf(job, readReply(port, job.mode), wasAwaited));
  } catch (error) {
    job.reject(error);
  }
}

export function hasPendingJobs(): boolean {
  return jobs.size > 0;
}
