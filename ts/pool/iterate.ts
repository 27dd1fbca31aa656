// A generator in a worker. It runs only while an item is asked for, and the worker is free in between.

import { SignalWatch } from '../bridge/signals.js';
import { type Calls, Kept, notOnDask, type Place } from './calls.js';
import { END } from './process.js';
import { freeWith } from './remote.js';

const aborts = new SignalWatch<() => void>((close) => close());

/** Later, so that the scheduler has first dealt with a step that the same signal aborts. */
function closer(calls: Calls, kept: Kept): () => void {
  return () => queueMicrotask(() => calls.free(kept, true).catch(() => {}));
}

async function* itemsOf(
  calls: Calls,
  kept: Kept,
  open: () => Promise<unknown>,
  signal?: AbortSignal,
): AsyncGenerator<unknown> {
  // The reader may be waiting for something else, and never ask again.
  const close = closer(calls, kept);
  let isOpen = false;
  let isAtItem = false;
  try {
    await open();
    isOpen = true;
    aborts.watch(signal, close);
    for (;;) {
      const item = await calls.ask({ step: kept.id }, { uses: kept, signal });
      if (item === END) break;
      isAtItem = true;
      yield item;
      isAtItem = false;
    }
  } catch (error) {
    if (isOpen) calls.failed++;
    isOpen = false;
    throw error;
  } finally {
    if (isOpen) calls.completed++;
    aborts.unwatch(signal, close);
    const freed = calls.free(kept, signal?.aborted, signal);
    // After a `break`, the generator has its own `finally` to run.
    if (isAtItem && !signal?.aborted) await freed;
    else freed.catch(() => {});
  }
}

export function iterate(
  calls: Calls,
  place: Place,
  args: readonly unknown[],
  signal?: AbortSignal,
): AsyncGenerator<unknown> {
  if (calls.plan.isGateway) throw notOnDask('iterate', 'Return a list, or use stream over the parts of the work');
  const kept = new Kept('generator');
  const items = itemsOf(calls, kept, () => calls.call(place, args, { signal, opens: kept }), signal);
  freeWith(items, calls, kept);
  return items;
}
