// Starting the embedded Python, and what it needs when the process ends.

import { join, resolve } from 'node:path';
import { isMainThread, native, packageRoot } from '../native.js';
import { forEveryBinding } from './bindings.js';
import { followWorkingDirectory } from './directory.js';
import { guardEnvironment } from './environment.js';
import { finishWithTheProcess, watchForExit } from './exit.js';
import { interruptLongCalls } from './interrupts.js';
import { callRuntime } from './invoke.js';
import { chooseExecutable, findPython } from './locate.js';

export interface PythonConfig {
  /** The interpreter to embed: a path, or a command on PATH. */
  executable?: string;
  /** Folders to put at the front of `sys.path`. */
  path?: string | readonly string[];
}

let started = false;
let wanted: string | undefined;
let searchPath: string[] = [];

export function configure({ executable, path, ...unknown }: PythonConfig): void {
  const [stray] = Object.keys(unknown);
  if (stray) throw new TypeError(`expected the options executable and path, found ${stray}`);
  if (executable !== undefined) {
    const previous = wanted;
    wanted = executable;
    if (started) {
      try {
        checkRunningIsWanted();
      } finally {
        wanted = previous;
      }
    } else {
      chooseExecutable(executable);
    }
  }
  const folders = [path ?? []].flat().map((folder) => resolve(folder));
  searchPath = [...folders, ...searchPath];
  if (started) callRuntime('add_to_path', [folders]);
}

/** The folders given to `configure`, for worker processes. */
export function configuredPath(): readonly string[] {
  return searchPath;
}

export function hasStarted(): boolean {
  return started;
}

function checkRunningIsWanted(): void {
  const running = native().executable();
  if (wanted === undefined || resolve(wanted) === running || (!started && findPython().executable === running)) return;
  throw new Error(
    `python.configure({ executable }) must come before the first use of Python: expected ${wanted}, ` +
      `found ${running} already running, and a process can embed only one`,
  );
}

function embed(): void {
  const { executable, reason, library, notEmbeddable } = findPython();
  const problem = (cause: string | undefined): Error =>
    new Error(`The Python at ${executable} (from ${reason}) cannot be embedded: ${cause}.`);
  if (library === undefined) throw problem(notEmbeddable);
  try {
    native().start(library, executable, join(packageRoot, 'python'));
  } catch (error) {
    throw problem(`${(error as Error).message}. pmc-bridge/pool runs it in other processes instead`);
  }
}

/** Node queues what a full pipe does not take. Python's next line would overtake that, or land in the middle of it. */
function writeOutputInOrder(): void {
  for (const stream of [process.stdout, process.stderr]) {
    (stream as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
  }
}

export function ensureStarted(): void {
  if (started) return;
  if (native().executable() === undefined) embed();
  else checkRunningIsWanted();
  started = true;
  if (searchPath.length > 0) callRuntime('add_to_path', [searchPath]);
  forEveryBinding((binding) => callRuntime('bind', binding));
  followWorkingDirectory();
  guardEnvironment();
  if (isMainThread) {
    writeOutputInOrder();
    interruptLongCalls();
    finishWithTheProcess();
  } else {
    native().countWorker();
    native().watchForTermination();
  }
}

if (isMainThread) process.once('worker', () => started || watchForExit());
