// Finds the calls that callbacks have made, and that can end only once those callbacks have returned.

import type { Job, Timer, Worker } from './worker.js';

/** A callback that has not returned after this long is taken to await the calls that it made. */
const DEADLOCK_MS = 1000;

/** What the watch needs of the scheduler. */
export interface Watched<M> {
  readonly workers: ReadonlySet<Worker<M>>;
  readonly maxCoroutines: number;
  /** The first in the queue that needs a worker with no other call. Those behind it wait too. */
  firstPlainCall(): Job<M> | undefined;
  later(ms: number, action: () => void): Timer;
  fail(jobs: readonly Job<M>[]): void;
}

/** A job that a callback made, and the worker that waits for that callback. */
interface Wait<M> {
  readonly nested: Job<M>;
  readonly worker: Worker<M>;
  /** None if it is a task or a thread that has outlived its job. */
  readonly waiter: Job<M> | undefined;
  readonly hasThread: boolean;
}

function waitFor<M>(nested: Job<M>, workers: readonly Worker<M>[]): Wait<M>[] {
  const { within } = nested.order;
  const worker = within?.isPending ? workers.find(({ link }) => link === within.link) : undefined;
  if (!within || !worker) return [];
  const { holder, blocker } = worker;
  // A thread that a method or a step starts can name only the job that the callback came with.
  const waiter = worker.running.get(within.job) ?? (holder?.order.uses?.opener === within.job ? holder : undefined);
  return [{ nested, worker, waiter, hasThread: blocker === within || (waiter !== undefined && waiter === holder) }];
}

/** The waits that can never end, if none of the others can. */
function endless<M>(waits: readonly Wait<M>[], pool: Watched<M>, plainFrom: number): readonly Wait<M>[] {
  const waiters = new Set(waits.map(({ waiter }) => waiter));
  const stopped = new Set(waits.filter(({ hasThread }) => hasThread).map(({ worker }) => worker));
  const [closed, withCalls] = [new Set(stopped), new Set(stopped)];
  for (const worker of pool.workers) {
    const waiting = [...worker.running.values()].filter((job) => waiters.has(job));
    if (waiting.length >= pool.maxCoroutines) closed.add(worker);
    // Its holder may be finding out that the plain call is a coroutine after all.
    if (closed.has(worker) || (!worker.holder && waiting.some(({ isCall }) => isCall))) withCalls.add(worker);
  }
  const takers = [...pool.workers].filter(({ state }) => state === 'ready' || state === 'starting');
  const isHopeless = (job: Job<M>): boolean => {
    if (job.worker) return stopped.has(job.worker) || waiters.has(job);
    if (job.order.uses?.worker) return closed.has(job.order.uses.worker);
    const barred = job.arrival >= plainFrom ? withCalls : closed;
    return takers.length > 0 && takers.every((worker) => barred.has(worker));
  };
  const left = waits.filter(({ nested }) => isHopeless(nested));
  // A job that can end lets its callback return, which may free another.
  return left.length === waits.length ? left : endless(left, pool, plainFrom);
}

export class DeadlockWatch<M> {
  /** The queued jobs that callbacks made. */
  readonly #queued = new Set<Job<M>>();
  #timer: Timer | undefined;

  constructor(private readonly pool: Watched<M>) {}

  add(job: Job<M>): void {
    this.#queued.add(job);
    this.#timer ??= this.#checkIn(DEADLOCK_MS, new Set(this.#queued));
  }

  delete(job: Job<M>): void {
    this.#queued.delete(job);
  }

  /** Fails the jobs of one callback at a time, since its return may let the others run. */
  #checkIn(ms: number, suspects: ReadonlySet<Job<M>>): Timer {
    return this.pool.later(ms, () => {
      const stuck = this.#stuck().filter((job) => suspects.has(job));
      if (stuck.length > 0) {
        const doomed = stuck.filter(({ order }) => order.within === stuck[0].order.within);
        for (const job of doomed) this.delete(job);
        this.pool.fail(doomed);
        this.#timer = this.#checkIn(0, suspects);
      } else {
        this.#timer = this.#queued.size > 0 ? this.#checkIn(DEADLOCK_MS, new Set(this.#queued)) : undefined;
      }
    });
  }

  /** Those whose waiter takes the most from others come first. */
  #stuck(): Job<M>[] {
    const workers = [...this.pool.workers];
    const jobs = [...this.#queued, ...workers.flatMap(({ running }) => [...running.values()])];
    const waits = jobs.flatMap((job) => waitFor(job, workers));
    const weightOf = ({ hasThread, waiter }: Wait<M>): number => (hasThread ? 2 : waiter ? 1 : 0);
    return endless(waits, this.pool, this.pool.firstPlainCall()?.arrival ?? Number.POSITIVE_INFINITY)
      .filter((wait) => this.#queued.has(wait.nested) && weightOf(wait) > 0)
      .sort((one, other) => weightOf(other) - weightOf(one))
      .map(({ nested }) => nested);
  }
}
