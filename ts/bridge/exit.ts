// The end of the process, as the main thread sees it: native/node/exit.h is the other side.

import { isNativeLoaded, native } from '../native.js';
import { callRuntime, callRuntimeAsync } from './invoke.js';

/** Set once this thread has used Python. Objects such as sqlite3's connections can be closed on no other. */
let finalize: (() => void) | undefined;

function callQuietly(name: string, args: unknown[]): void {
  try {
    callRuntime(name, args);
  } catch {
    // Output that nobody reads any more. Python has printed the errors of handlers and finalizers themselves.
  }
}

function beginExit(status: unknown): void {
  try {
    native().beginExit(Number(status ?? 0), finalize);
  } catch (error) {
    if (isNativeLoaded()) throw error; // otherwise no worker has started Python either
  }
}

/** Node tells nobody that the last `exit` listener has run, and those after ours may still use Python. */
function afterExitListeners(status: number): void {
  const begin = (): void => beginExit(process.exitCode ?? status);
  // Packages such as signal-exit run their own listeners from a replaced `emit`.
  if (process.listeners('exit').at(-1) === afterExitListeners && !Object.hasOwn(process, 'emit')) {
    begin();
    return;
  }
  // A natural end runs microtasks once more, and process.exit() goes on to this function.
  queueMicrotask(begin);
  const host = process as unknown as { reallyExit(status: number): never };
  const { reallyExit } = host;
  host.reallyExit = (final) => {
    beginExit(final);
    return reallyExit.call(process, final);
  };
}

/** Also for a main thread that leaves Python to its workers. */
export function watchForExit(): void {
  process.off('exit', afterExitListeners);
  process.on('exit', afterExitListeners);
}

export function finishWithTheProcess(): void {
  let ranDry = false;
  process.on('beforeExit', () => {
    // Last again, for Bun and Deno, which run no JavaScript after the listeners.
    watchForExit();
    ranDry = !(native().gilComesFreeForExit() && callRuntime('has_working_threads', []));
    if (!ranDry) callRuntimeAsync('join_working_threads', []);
  });
  process.on('exit', () => {
    native().stopThreadsAtExit();
    if (native().gilComesFreeForExit()) callQuietly('run_exit_handlers', [ranDry]);
  });
  finalize = () => callQuietly('finalize', []);
  watchForExit();
}
