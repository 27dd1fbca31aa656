// A coroutine starts as soon as JavaScript gets it, and is a promise from then on.

import { Mode, SharedLane } from '../protocol/index.js';
import type { Slot } from '../tape/slot.js';
import { abortOfLastJob, submit } from './jobs.js';
import { NO_ARGUMENTS } from './request.js';

const aborts = new WeakMap<object, (reason: unknown) => void>();

export function startCoroutine(coroutine: Slot): Promise<unknown> {
  // A job whose result is a coroutine waits for it.
  const promise = submit(coroutine, [], NO_ARGUMENTS, 0, Mode.Convert, { lane: SharedLane.Bridge });
  aborts.set(promise, abortOfLastJob());
  coroutine.release();
  return promise;
}

export function isCoroutine(promise: object): boolean {
  return aborts.has(promise);
}

/** For when Python, which was given the promise back, cancels the task that awaits it. */
export function cancelCoroutine(promise: object): void {
  aborts.get(promise)?.(new DOMException('The coroutine was cancelled in Python', 'AbortError'));
}
