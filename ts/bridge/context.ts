// python.with

import { types } from 'node:util';
import { Mode, RequestFlag, SharedLane } from '../protocol/index.js';
import { type Slot, slotOf } from '../tape/slot.js';
import { describe } from '../values/errors.js';
import { isAsyncFunction } from '../values/wrappers.js';
import { AsyncHandle, asyncHandleOf } from './async-handle.js';
import { describeThrown, type Thrown } from './errors.js';
import { type Handle, handleOf } from './handle.js';
import { callRuntime, callRuntimeAsync, invoke } from './invoke.js';
import { submit } from './jobs.js';

type Body = (value: never) => unknown;

/** `thrown` is from describeThrown, or null. Gives whether the manager swallows it, or a promise of that. */
type Leave = (thrown: unknown) => unknown;

function leaveAfter(error: unknown, leave: Leave): unknown {
  const thrown = describeThrown(error);
  // A manager may keep the exception, as generators do from Python 3.12, and the error's stack holds the manager.
  const breakCycle = () => {
    (thrown[0] as Thrown).value = undefined;
  };
  let outcome: unknown;
  try {
    outcome = leave(thrown);
    return types.isPromise(outcome) ? outcome.finally(breakCycle) : outcome;
  } finally {
    if (!types.isPromise(outcome)) breakCycle();
  }
}

async function finishLater(run: () => unknown, leave: Leave): Promise<unknown> {
  let result: unknown;
  try {
    result = await run();
  } catch (error) {
    if (await leaveAfter(error, leave)) return undefined;
    throw error;
  }
  await leave(null);
  return result;
}

function finishNow(run: () => unknown, leave: Leave): unknown {
  let result: unknown;
  try {
    result = run();
  } catch (error) {
    if (leaveAfter(error, leave)) return undefined;
    throw error;
  }
  if (types.isPromise(result)) return finishLater(() => result, leave);
  leave(null);
  return result;
}

/** Rejects at once on an abort. An entry that succeeds all the same is undone. */
function enterUnlessAborted(entering: Promise<unknown>, signal: AbortSignal, undo: () => void): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => {
      reject(signal.reason);
      undo();
    };
    if (signal.aborted) return onAbort();
    signal.addEventListener('abort', onAbort, { once: true });
    const stopWatching = (): void => signal.removeEventListener('abort', onAbort);
    entering.then(stopWatching, stopWatching);
    entering.then(resolve, reject);
  });
}

async function withOffLoop(manager: AsyncHandle, body: Body): Promise<unknown> {
  const { signal, lane = 0 } = manager.scheduling;
  const opening = [manager.root.proxy, manager.path, true, lane === 0];
  const block = slotOf(await callRuntimeAsync('steps.open_block', opening, Mode.Keep, manager.scheduling)) as Slot;
  // No step takes the signal: leaving must happen after an abort too.
  const step = (name: string, args: unknown[], mode: Mode): Promise<unknown> =>
    submit(block, [name], args, RequestFlag.Call, mode, { lane: lane || (name === 'enter' ? SharedLane.Entry : 0) });
  const leave: Leave = (thrown) => step('leave', [thrown], Mode.Convert);
  const entering = step('enter', [], manager.root.mode);
  let undoing: Promise<unknown> | undefined;
  const undo = (): void => {
    const hurrying = step('hurry', [], Mode.Convert);
    undoing = Promise.allSettled([hurrying, entering.then(() => leaveAfter(signal?.reason, leave))]);
  };
  try {
    const value = await (signal ? enterUnlessAborted(entering, signal, undo) : entering);
    return await finishLater(() => body(value as never), leave);
  } finally {
    if (undoing) undoing.then(() => block.release());
    else block.release();
  }
}

function withHere(manager: unknown, body: Body): unknown {
  const block = handleOf(
    callRuntime('steps.open_block', [manager, [], isAsyncFunction(body), false], Mode.Keep),
  ) as Handle;
  const leave: Leave = (thrown) => invoke(block, ['leave'], [thrown], RequestFlag.Call, Mode.Convert);
  let result: unknown;
  try {
    const entered = invoke(block, ['enter'], [], RequestFlag.Call, handleOf(manager)?.mode ?? Mode.Convert);
    result = types.isPromise(entered)
      ? entered.then((value) => finishLater(() => body(value as never), leave))
      : finishNow(() => body(entered as never), leave);
    return types.isPromise(result) ? result.finally(() => block.dispose()) : result;
  } finally {
    if (!types.isPromise(result)) block.dispose();
  }
}

export function withManager(manager: unknown, body: Body): unknown {
  if (typeof body !== 'function') throw new TypeError(`expected a function to run, found ${describe(body)}`);
  if (types.isPromise(manager)) {
    // It is the result of an async call, so it stays off the event loop.
    return manager.then((found) => {
      const handle = handleOf(found);
      return withManager(handle && !asyncHandleOf(found) ? new AsyncHandle(handle, [], {}).proxy : found, body);
    });
  }
  const offLoop = asyncHandleOf(manager);
  return offLoop ? withOffLoop(offLoop, body) : withHere(manager, body);
}
