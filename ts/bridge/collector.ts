// When to collect cycles: Python's own, which its collector weighs by number and not by size, and those through both heaps.

import { runtime } from '../installation.js';
import { native } from '../native.js';
import { SharedLane } from '../protocol/index.js';
import { heldObjectCount, releaseHeld } from '../tape/held.js';
import { collectCycles } from './cycles.js';
import { callRuntime, callRuntimeAsync } from './invoke.js';

const LEAST_GROWTH = 96 * 2 ** 20;
const LEAST_NEW_HELD = 20_000;
const LEAST_HELD_TO_REPEAT = 64;
const LEAST_GROWTH_TO_REPEAT = 2 * 2 ** 20;
/** Past this, the program itself has grown. */
const LONGEST_OVERSHOOT = LEAST_GROWTH / 2;
/** How long to wait for the GIL after a synchronous call, and on the event loop. */
const PATIENCE_MS = 2000;
const LOOP_PATIENCE_MS = 50;
const RETRY_MS = 250;
const SPARE_FRAMES = 2000;

/** The least memory, and the fewest held objects, since the last collection. */
let lowest = Number.POSITIVE_INFINITY;
let fewest = 0;
/** The same for JavaScript's heap. */
let smallestHeap: number | undefined;
/** The program comes this high without any cycle, as when it makes large temporary arrays. */
let ordinaryPeak = 0;
/**
 * Where the last collection came, if most newly held objects were in cycles. An allocator that keeps what is freed makes
 * that look like no gain, and each limit would top the last.
 */
let repeatAt: { held: number; resident: number } | undefined;
let isCollecting = false;
let isCollectingLater = false;
let nextTry = 0;

function tryAgainSoon(): void {
  nextTry = performance.now() + RETRY_MS;
}

function hasGrown(): boolean {
  const resident = native().residentMemory(false);
  lowest = Math.min(lowest, resident);
  fewest = Math.min(fewest, heldObjectCount());
  if (isCollecting) return false;
  const limit = Math.max(lowest + Math.max(LEAST_GROWTH, lowest / 2), ordinaryPeak);
  const newlyHeld = heldObjectCount() - fewest;
  if (newlyHeld > Math.max(LEAST_NEW_HELD, fewest)) return true;
  if (repeatAt && newlyHeld >= repeatAt.held && resident > repeatAt.resident) return true;
  smallestHeap ??= heapSize();
  // JavaScript's heap is V8's to collect, unless Python holds more and more of it.
  return resident > limit && (newlyHeld > 0 || resident - heapGrowth() > limit);
}

function heapSize(): number {
  return process.memoryUsage().heapTotal;
}

function heapGrowth(): number {
  const size = heapSize();
  smallestHeap = Math.min(smallestHeap ?? size, size);
  return size - smallestHeap;
}

/** Running out of stack half way would leave objects loose. */
function hasSpareStack(): boolean {
  const descend = (depth: number): number => (depth === 0 ? 0 : descend(depth - 1) + 1);
  try {
    return descend(SPARE_FRAMES) > 0;
  } catch {
    return false;
  }
}

function sweep(mayWait: boolean): void {
  if (mayWait) native().releaseQueued(true);
  else native().sweep();
  releaseHeld(native().takeReleases());
}

/** A collection comes somewhat after its limit. If the next limit began from there, the peak would creep up. */
function nextRepeat(freed: number, peak: number): typeof repeatAt {
  const { held = freed, resident = peak } = repeatAt ?? {};
  const base = Math.max(Math.min(resident, peak), peak - LONGEST_OVERSHOOT);
  return { held: Math.min(held, freed), resident: base + LEAST_GROWTH_TO_REPEAT };
}

/** Returns what to call once Python has collected too. */
function collectJavaScript(mayWait: boolean): () => void {
  const peak = native().residentMemory(false);
  // Ordinary garbage. This also ends any marking that V8 has begun, which would have seen the held objects as alive.
  native().collectWithout([]);
  sweep(mayWait);
  const withCycles = native().residentMemory(true);
  const held = heldObjectCount();
  const hasLooked = held === 0 || collectCycles(mayWait ? PATIENCE_MS : LOOP_PATIENCE_MS);
  sweep(mayWait);
  return () => {
    releaseHeld(native().takeReleases());
    if (!hasLooked) return void tryAgainSoon();
    lowest = native().residentMemory(true);
    const freed = held - heldObjectCount();
    const wereCycles = freed >= Math.max(LEAST_HELD_TO_REPEAT, (held - fewest) / 2);
    repeatAt = wereCycles ? nextRepeat(freed, peak) : undefined;
    fewest = heldObjectCount();
    smallestHeap = heapSize();
    // Deno is slow to collect by itself, so there a peak may be all garbage.
    ordinaryPeak = runtime === 'Deno' || withCycles - lowest > LEAST_GROWTH / 4 ? 0 : 1.25 * peak;
  };
}

/** Waits for the GIL. */
export function collectNow(): void {
  if (isCollecting || !hasSpareStack()) return;
  isCollecting = true;
  try {
    const finish = collectJavaScript(true);
    callRuntime('collect_garbage', []);
    finish();
  } finally {
    isCollecting = false;
  }
}

/** After a synchronous call. */
export function collectIfGrown(): void {
  if (hasGrown()) collectNow();
}

/** After an asynchronous call, when a long C call must not stop the event loop. */
export function collectLaterIfGrown(): void {
  if (!hasGrown() || isCollectingLater || performance.now() < nextTry) return;
  if (!native().gilComesFree(LOOP_PATIENCE_MS)) return void tryAgainSoon();
  const finish = collectJavaScript(false);
  isCollectingLater = true;
  const end = (): void => {
    isCollectingLater = false;
    finish();
  };
  callRuntimeAsync('collect_garbage', [], undefined, { lane: SharedLane.Bridge }).then(end, end);
}
