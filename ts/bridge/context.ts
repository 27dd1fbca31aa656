// python.with

import { types } from 'node:util';
import { describe } from '../values/errors.js';
import { asyncHandleOf } from './async-handle.js';
import { describeThrown, enterRethrowingScope, leaveRethrowingScope, type Thrown } from './errors.js';
import { handleOf } from './handle.js';
import { callRuntime, callRuntimeAsync } from './invoke.js';
import { Mode } from './request.js';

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
  enterRethrowingScope();
  try {
    result = await run();
  } catch (error) {
    if (await leaveAfter(error, leave)) return undefined;
    throw error;
  } finally {
    leaveRethrowingScope();
  }
  await leave(null);
  return result;
}

function finishNow(run: () => unknown, leave: Leave): unknown {
  let result: unknown;
  enterRethrowingScope();
  try {
    result = run();
  } catch (error) {
    if (leaveAfter(error, leave)) return undefined;
    throw error;
  } finally {
    leaveRethrowingScope();
  }
  if (types.isPromise(result)) return finishLater(() => result, leave);
  leave(null);
  return result;
}

export function withManager(manager: unknown, body: (value: never) => unknown): unknown {
  if (typeof body !== 'function') throw new TypeError(`expected a function to run, found ${describe(body)}`);
  const offLoop = asyncHandleOf(manager);
  const mode = (offLoop?.root ?? handleOf(manager))?.mode ?? Mode.Convert;
  // Leaving takes no signal: it must happen after an abort too.
  const leave: Leave = offLoop
    ? (thrown) =>
        callRuntimeAsync('leave', [manager, true, thrown], Mode.Convert, { lane: offLoop.scheduling.lane ?? 0 })
    : (thrown) => callRuntime('leave', [manager, false, thrown]);
  const entered = offLoop
    ? callRuntimeAsync('enter', [manager, true], mode, offLoop.scheduling)
    : callRuntime('enter', [manager, false], mode);
  if (types.isPromise(entered)) return entered.then((value) => finishLater(() => body(value as never), leave));
  return finishNow(() => body(entered as never), leave);
}
