// python.view, python.release and python.stats

import { isNativeLoaded, native } from '../native.js';
import { Mode } from '../protocol/index.js';
import { detachNative, readOnlyBuffers } from '../tape/arrays.js';
import { heldObjectCount, releaseHeld } from '../tape/held.js';
import { slotOf } from '../tape/slot.js';
import { describe } from '../values/errors.js';
import { dtypeOf, NDArray, type TypedArray } from '../values/index.js';
import { collectNow } from './collector.js';
import { hasStarted } from './interpreter.js';
import { callRuntime } from './invoke.js';
import { hasPendingJobs } from './jobs.js';

export interface ViewOptions {
  /** A promise not to write to the view, which JavaScript cannot enforce. */
  readonly?: boolean;
}

export interface StatsOptions {
  /** First collects the garbage of both languages, and the cycles between them. */
  collect?: boolean;
}

export interface Stats {
  /** Python objects and containers that JavaScript holds. */
  handles: number;
  /** Arrays whose memory is shared, in either direction. */
  buffers: number;
  /** JavaScript functions and objects that Python holds. */
  callbacks: number;
}

type Layout = [elements: TypedArray | NDArray, shape: number[], strides: number[], offset: number, readOnly: boolean];

export function view(source: unknown, options: ViewOptions = {}): NDArray {
  const layout = callRuntime('viewable', [source], Mode.View, ['handle']) as Layout;
  const [elements, shape, strides, offset, readOnly] = layout;
  if (readOnly && !options.readonly) {
    release(elements);
    throw new TypeError('expected writable memory, found it read-only. To read it, pass { readonly: true }');
  }
  if (readOnly) readOnlyBuffers.add((elements instanceof NDArray ? elements.data : elements).buffer);
  return elements instanceof NDArray
    ? NDArray.strided(elements.data, elements.dtype, shape, strides, offset)
    : NDArray.strided(elements, dtypeOf(elements), shape, strides, offset);
}

export function release(value: unknown): void {
  const slot = slotOf(value);
  const memory = value instanceof NDArray ? value.data : value;
  if (slot) slot.release();
  else if (ArrayBuffer.isView(memory)) detachNative(memory.buffer);
  else if (memory instanceof ArrayBuffer) detachNative(memory);
  else throw new TypeError(`expected a handle or an array to release, found ${describe(value)}`);
  if (isNativeLoaded() && !hasPendingJobs()) native().releaseQueued();
  if (isNativeLoaded()) releaseHeld(native().takeReleases());
}

export function stats({ collect = false }: StatsOptions = {}): Stats {
  if (!isNativeLoaded()) return { handles: 0, buffers: 0, callbacks: 0 };
  if (collect && hasStarted()) collectNow();
  else if (collect) native().collectWithout([]);
  const handles = native().sweep();
  native().releaseQueued();
  releaseHeld(native().takeReleases());
  return { handles, buffers: native().sharedArrays(), callbacks: heldObjectCount() };
}
