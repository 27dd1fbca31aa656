// Asynchronous calls that have not yet settled.

import { native } from '../native.js';
import { type Mode, SharedLane, Word } from '../protocol/index.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import type { Slot } from '../tape/slot.js';
import { PythonError } from './errors.js';
import { watchForReentry } from './reentry.js';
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
  readonly mode: Mode;
  readonly scheduling: Scheduling;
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
      native().submit(port.id, lastId, lane);
      port.hasAttachments = false;
      jobs.set(lastId, { resolve, reject, mode, scheduling });
      aborts.watch(signal, lastId);
      if (lane > SharedLane.Bridge) watchForReentry(lane, abort.bind(undefined, lastId));
    } finally {
      closePort(port);
    }
  }).catch(addAwaitingFrames);
}

export function settle(port: Port): void {
  const job = take(port.header[Word.Id]);
  if (!job) return;
  port.adoption.lane = job.scheduling.lane ?? 0;
  try {
    job.resolve(readReply(port, job.mode));
  } catch (error) {
    job.reject(error);
  }
}

export function hasPendingJobs(): boolean {
  return jobs.size > 0;
}
