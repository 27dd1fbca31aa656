// Follows an async callback past its `await`s, while a Python thread waits for it. Its synchronous calls belong on that
// thread. And if it awaits a call that it queued on that same ordered thread, neither can end.

import type { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { OwnStore } from '../tape/request-context.js';

/** docs/threads.md states this. */
const PATIENCE_MS = 3000;
const LINGER_MS = 50;

export class Waiting extends OwnStore {
  hasEnded = false;

  /** `outer` is the callback that made the call which this one comes from. */
  constructor(
    readonly ticket: number,
    readonly lane: number,
    public outer: Waiting | undefined,
  ) {
    super();
  }
}

let storage: AsyncLocalStorage<Waiting> | undefined;
let switchOff: NodeJS.Timeout | undefined;
let waitingCount = 0;

export function anyThreadWaits(): boolean {
  return waitingCount > 0;
}

/** The callback that the running code belongs to. */
export function currentWaiting(): Waiting | undefined {
  return waitingCount > 0 ? storage?.getStore() : undefined;
}

/** Before Node 24, a storage that is on slows every promise of the program, and switching it is slow too. */
function switchOffSoon(): void {
  switchOff ??= setTimeout(() => waitingCount === 0 && storage?.disable(), LINGER_MS).unref();
  switchOff.refresh();
}

export function runWhileThreadWaits(waiting: Waiting, callback: () => unknown): unknown {
  storage ??= new (require('node:async_hooks').AsyncLocalStorage)() as AsyncLocalStorage<Waiting>;
  const end = (): void => {
    waiting.hasEnded = true;
    waiting.outer = undefined;
    if (--waitingCount === 0) switchOffSoon();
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
export function watchForReentry(innermost: Waiting, lane: number, refuse: (reason: Error) => void): void {
  const chain: Waiting[] = [];
  for (let waiting: Waiting | undefined = innermost; waiting && !waiting.hasEnded; waiting = waiting.outer) {
    chain.push(waiting);
    if (waiting.lane !== lane) continue;
    const reason = new Error(
      'deadlock: a callback queued this call on the ordered thread that waits for that callback',
    );
    // Until its stack has been read, an error keeps the receiver of each frame alive.
    void reason.stack;
    setTimeout(() => chain.some(({ hasEnded }) => hasEnded) || refuse(reason), PATIENCE_MS).unref();
    return;
  }
}
