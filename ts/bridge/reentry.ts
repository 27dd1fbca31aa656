// An ordered thread waits for its async callback. If that awaits another call on the same thread, neither can end.

import type { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';

/** docs/threads.md states this. */
const PATIENCE_MS = 3000;

interface Waiting {
  readonly lane: number;
  hasEnded: boolean;
}

let storage: AsyncLocalStorage<Waiting> | undefined;
let waitingCount = 0;

/** Runs a callback that the thread of `lane` waits for. */
export function runWhileLaneWaits(lane: number, callback: () => unknown): unknown {
  storage ??= new (require('node:async_hooks').AsyncLocalStorage)() as AsyncLocalStorage<Waiting>;
  const waiting: Waiting = { lane, hasEnded: false };
  const end = (): void => {
    waiting.hasEnded = true;
    // While it is on, it slows every promise of the program.
    if (--waitingCount === 0) storage?.disable();
  };
  waitingCount++;
  let result: unknown;
  try {
    result = storage.run(waiting, callback);
    return result;
  } finally {
    if (types.isPromise(result)) result.then(end, end);
    else end();
  }
}

/** For a call that is being queued. The callback may not be awaiting it, so it gets some time to end. */
export function watchForReentry(lane: number, refuse: (reason: Error) => void): void {
  const waiting = waitingCount > 0 ? storage?.getStore() : undefined;
  if (waiting?.lane !== lane || waiting.hasEnded) return;
  const reason = new Error('deadlock: a callback queued this call on the ordered thread that waits for that callback');
  setTimeout(() => waiting.hasEnded || refuse(reason), PATIENCE_MS).unref();
}
