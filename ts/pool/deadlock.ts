// Finds the calls that callbacks have made, and that can start only once those callbacks have returned.

import type { Job, Worker } from './worker.js';

/** Whether the job that waits for `nested`'s callback keeps other jobs of that kind out of this worker. */
function holdsUp<M>(worker: Worker<M>, { order }: Job<M>): boolean {
  const { within } = order;
  const waiter = within?.isPending && within.link === worker.link ? worker.running.get(within.job) : undefined;
  if (!waiter) return false;
  return worker.holder ? worker.holder === waiter : waiter.isCall && !order.uses;
}

/** Those of `nested`, which are all queued, that no worker will ever be free for. */
export function deadlocked<M>(nested: readonly Job<M>[], workers: readonly Worker<M>[]): Job<M>[] {
  const takers = workers.filter(({ state }) => state === 'ready' || state === 'starting');
  const stuck = workers.filter((worker) => nested.some((job) => holdsUp(worker, job)));
  const hopeless = nested.filter((job) => {
    const home = job.order.uses?.worker;
    const candidates = home ? [home] : takers;
    const isAwaited = stuck.some((worker) => holdsUp(worker, job));
    return isAwaited && candidates.length > 0 && candidates.every((worker) => stuck.includes(worker));
  });
  // A job that can start lets its callback return, which frees another worker.
  return hopeless.length === nested.length ? hopeless : deadlocked(hopeless, workers);
}
