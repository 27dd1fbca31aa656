// Cycles through both heaps. While Python stands still, the paths by which it holds JavaScript's objects are copied into
// JavaScript's heap, in place of the references that keep those objects alive. V8 then sees each cycle whole.

import { native, type Paths } from '../native.js';
import { type Loose, loosenHeld, tightenHeld } from '../tape/held.js';

/** Stands for a Python object: what that object refers to. */
type Mirror = unknown[];

/** What keeps the mirrors alive during a collection. Not local, since V8 drops a variable that is not read again. */
const anchors = new Set<object>();

/** `parts` has two places for each proxy. No closure sees the mirrors: V8's compiler may hold one for a while. */
function anchorMirrors({ size, edges, handles }: Paths, parts: Loose['parts'], spared: Iterable<number>): void {
  const mirrors: Mirror[] = [];
  const kept: Mirror[] = [];
  const ofOwner = new WeakMap<object, Mirror>();
  for (let node = 0; node < size; node++) mirrors.push(parts.slice(2 * node, 2 * node + 2));
  for (let pair = 0; pair < edges.length; pair += 2) mirrors[edges[pair]].push(mirrors[edges[pair + 1]]);
  for (const node of spared) kept.push(mirrors[node]);
  for (let pair = 0; pair < handles.length; pair += 2) {
    const owner = native().ownerOf(handles[pair]);
    // An object whose handle has gone is freed in the ordinary way, and its `__del__` may still call back.
    if (owner) ofOwner.set(owner, mirrors[handles[pair + 1]]);
    else kept.push(mirrors[handles[pair + 1]]);
  }
  anchors.add(ofOwner).add(kept);
}

function collectSparing(paths: Paths, loose: Loose, spared: Iterable<number>): void {
  try {
    anchorMirrors(paths, loose.parts, spared);
    native().collectWithout(loose.parts);
  } finally {
    anchors.clear();
  }
}

/** Returns the proxies whose objects are gone. */
function judge(paths: Paths): Uint32Array {
  if (paths.size === 0) return new Uint32Array();
  const loose = loosenHeld(paths.heldIds);
  try {
    // A finalizer loses what it may call only if it is itself part of a cycle.
    collectSparing(paths, loose, paths.finalizers);
    if (paths.finalizers.length > 0) collectSparing(paths, loose, []);
  } catch (error) {
    tightenHeld(loose);
    throw error;
  }
  return Uint32Array.from(tightenHeld(loose));
}

/** False if the GIL did not come free in time. The handles of the cycles are left for the next sweep. */
export function collectCycles(patienceMs: number): boolean {
  return native().withPythonStopped(patienceMs, judge);
}
