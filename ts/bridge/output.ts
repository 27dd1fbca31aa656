// python.setOutput: python/pmc/_bridge/streams.py is the other side.

import { describe } from '../values/errors.js';
import { ensureStarted } from './interpreter.js';
import { callRuntime } from './invoke.js';

/** A function of text, or a Writable. */
export type OutputTarget = ((text: string) => unknown) | { write(text: string): unknown };

export interface Output {
  stdout?: OutputTarget | undefined;
  stderr?: OutputTarget | undefined;
}

/** Drops the target's result, since Python would convert it, or wait for it. */
function sinkFor(name: string, target: OutputTarget | undefined): ((text: string) => void) | null {
  if (target === undefined) return null;
  if (typeof target === 'function') return (text) => void target(text);
  if (typeof target?.write === 'function') return (text) => void target.write(text);
  throw new TypeError(`expected a function or a Writable as ${name}, found ${describe(target)}`);
}

export function setOutput(output: Output): void {
  if (typeof output !== 'object' || output === null || 'write' in output) {
    throw new TypeError(`expected { stdout, stderr }, found ${describe(output)}`);
  }
  const { stdout, stderr, ...unknown } = output;
  const [stray] = Object.keys(unknown);
  if (stray) throw new TypeError(`expected the options stdout and stderr, found ${stray}`);
  const sinks = [sinkFor('stdout', stdout), sinkFor('stderr', stderr)];
  ensureStarted();
  callRuntime('set_output', sinks);
}
