// What a suite is written with. bench/README.md describes the shape of a suite.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';

export { best, faster, sum, under, within } from './targets.mjs';

/** The path of a file in bench/work. */
export const workFile = (name) => fileURLToPath(new URL(`../work/${name}`, import.meta.url));

/** A contender that runs in plain Python: `name(*args)` in a file of bench/work returns `(run, check)`. */
export const inPython = (file, name, ...args) => ({ file: workFile(file), name, args });

/** Equality of plain data that allocates nothing, so checking a result does not collect the contender's garbage. */
function same(a, b) {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!same(a[i], b[i])) return false;
    return true;
  }
  if (Symbol.iterator in a) return same([...a], [...b]);
  if (a instanceof Date) return a.getTime() === b.getTime();
  for (const key in a) if (!(key in b) || !same(a[key], b[key])) return false;
  for (const key in b) if (!(key in a)) return false;
  return true;
}

export class WrongResult extends Error {}

export function expectSame(actual, expected) {
  if (same(actual, expected)) return;
  const show = (value) => inspect(value, { depth: 3, maxArrayLength: 2, breakLength: Infinity }).slice(0, 200);
  throw new WrongResult(`expected ${show(expected)}, found ${show(actual)}`);
}

/** The most memory that this process has had resident, in MB. */
export function peakMemory() {
  if (process.platform !== 'linux') return (process.resourceUsage().maxRSS * 1024) / 1e6;
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024) / 1e6;
}

/** How far resident memory rises, in MB, while `work` runs. */
export async function memoryGrowth(work) {
  globalThis.gc();
  // Forgets the peak reached while the data was made. Other systems cannot, and report an upper bound.
  if (process.platform === 'linux') writeFileSync('/proc/self/clear_refs', '5');
  const before = process.memoryUsage.rss() / 1e6;
  await work();
  return peakMemory() - before;
}
