// Finds the calls that callbacks have made, and that can end only once those callbacks have returned.

import type { Job, Worker } from './worker.js';

/** A job that a callback made, and the job whose Python code waits for that callback. */
interface Wait<M> {
  readonly nested: Job<M>;
  readonly waiter: Job<M>;
  readonly worker: Worker<M>;
  /** What the worker cannot run meanwhile. */
  readonly bars: 'everything' | 'calls' | 'nothing';
}

function waitFor<M>(nested: Job<M>, workers: readonly Worker<M>[]): Wait<M>[] {
  const { within } = nested.order;
  const worker = within?.isPending ? workers.find(({ link }) => link === within.link) : undefined;
  const waiter = within && worker?.running.get(within.job);
  if (!worker || !waiter) return [];
  const hasThread = worker.holder === waiter || worker.blocker === within;
  const bars = hasThread ? 'everything' : waiter.isCall && !worker.holder ? 'calls' : 'nothing';
  return [{ nested, waiter, worker, bars }];
}

/** The waits that can never end, if none of the others can. */
function endless<M>(waits: readonly Wait<M>[], takers: readonly Worker<M>[]): readonly Wait<M>[] {
  const waiters = new Set(waits.map(({ waiter }) => waiter));
  const barring = (kind: Wait<M>['bars']): Set<Worker<M>> =>
    new Set(waits.filter(({ bars }) => bars === kind).map(({ worker }) => worker));
  const [stopped, withCalls] = [barring('everything'), barring('calls')];
  const isHopeless = (job: Job<M>): boolean => {
    const home = job.worker ?? job.order.uses?.worker;
    if (home) return stopped.has(home) || waiters.has(job);
    return takers.length > 0 && takers.every((worker) => stopped.has(worker) || withCalls.has(worker));
  };
  const left = waits.filter(({ nested }) => isHopeless(nested));
  // A job that can end lets its callback return, which may free another.
  return left.length === waits.length ? left : endless(left, takers);
}

/** Whether `job`, one of the `queued` jobs that callbacks made, waits for a worker that in turn waits for it. */
export function isDeadlocked<M>(job: Job<M>, queued: Iterable<Job<M>>, workers: readonly Worker<M>[]): boolean {
  const jobs = [...queued, ...workers.flatMap(({ running }) => [...running.values()])];
  const takers = workers.filter(({ state }) => state === 'ready' || state === 'starting');
  const waits = endless(
    jobs.flatMap((each) => waitFor(each, workers)),
    takers,
  );
  const own = waits.find(({ nested }) => nested === job);
  // One that keeps nothing else waiting will run once the others have failed.
  return own !== undefined && (own.bars !== 'nothing' || waits.some(({ nested }) => nested === own.waiter));
}
