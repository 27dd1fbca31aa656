// Numeric memory on the tape, in both directions.

import { runtime } from '../installation.js';
import { holdsLentMemory, native } from '../native.js';
import { DTYPES, Tag } from '../protocol/index.js';
import { hasOwnArrayClass } from '../values/dtype.js';
import { failure } from '../values/errors.js';
import { arrayClassOf, type DType, dtypeOf, itemSize, NDArray, type TypedArray } from '../values/index.js';
import { heldObject, holdBuffer } from './held.js';
import type { Scanner } from './scanner.js';
import type { Scribe } from './scribe.js';
import { guardTransfer, lendCopy, TRANSFER_MOVES_MEMORY } from './transfer.js';

class Given {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: a subclass then adds its private fields to that object
    return object;
  }
}

/** Marks a buffer over native memory, which python.release may take back. A WeakSet cost a tenth of a small call. */
class NativeMark extends Given {
  #isSet = true;

  static take(buffer: object): boolean {
    if (!(#isSet in buffer) || !buffer.#isSet) return false;
    buffer.#isSet = false;
    return true;
  }
}

/** Buffers over memory that must not be written, which Python gets back as read-only. */
export const readOnlyBuffers = new WeakSet<ArrayBufferLike>();

/** A view of a detached or shrunken buffer looks empty, and sending it as that would lose data silently. */
function bytesOf(source: ArrayBufferView | ArrayBufferLike): ArrayBufferView {
  try {
    if (!ArrayBuffer.isView(source)) return new Uint8Array(source);
    if (source.byteLength === 0) (source as Partial<Uint8Array>).at?.(0);
    return source;
  } catch {
    throw failure('expected an array with its memory, found one whose buffer is detached or too short');
  }
}

/** Shrinking takes the memory away from under any holder. */
function mayShrink(buffer: ArrayBufferLike): boolean {
  return (buffer as { resizable?: boolean }).resizable === true;
}

function writeArray(
  encoder: Scribe,
  view: ArrayBufferView,
  dtype: DType | undefined,
  shape: readonly number[],
  tag = Tag.Array,
): void {
  let { buffer, byteOffset } = view;
  if (mayShrink(buffer)) {
    buffer = buffer.slice(byteOffset, byteOffset + view.byteLength);
    byteOffset = 0;
  }
  if (TRANSFER_MOVES_MEMORY) guardTransfer(buffer);
  if (!holdsLentMemory) {
    const [start, size] = tag === Tag.Strided ? [0, buffer.byteLength] : [byteOffset, view.byteLength];
    lendCopy(buffer, start, start + size, itemSize(dtype ?? 'uint8'));
  }
  encoder.port.hasAttachments = true;
  encoder.tagged(tag, native().attachBuffer(encoder.port.id, buffer, holdBuffer(buffer)));
  encoder.uint8(DTYPES.indexOf(dtype ?? 'uint8'));
  encoder.uint8(dtype ? 0 : 1);
  encoder.uint8(readOnlyBuffers.has(buffer) ? 1 : 0);
  encoder.float64(byteOffset);
  encoder.uint8(shape.length);
  for (const extent of shape) encoder.float64(extent);
}

function writeStrided(encoder: Scribe, source: NDArray): void {
  const { data, dtype, shape, strides, offset } = source;
  const size = itemSize(dtype);
  source.checkMemory();
  writeArray(encoder, new Uint8Array(data.buffer, data.byteOffset + offset * size, size), dtype, shape, Tag.Strided);
  for (const stride of strides) encoder.float64(stride * size);
}

export function writeMemory(encoder: Scribe, source: ArrayBufferView | ArrayBufferLike | NDArray): void {
  if (source instanceof NDArray) {
    if (!source.isContiguous && !mayShrink(source.data.buffer)) return void writeStrided(encoder, source);
    const { data, dtype, shape } = source.contiguous();
    writeArray(encoder, bytesOf(data), dtype, shape);
    return;
  }
  const view = bytesOf(source);
  if (Buffer.isBuffer(view)) {
    encoder.tagged(Tag.Bytes, view.length);
    encoder.raw(view);
  } else if (view !== source || !('length' in view)) {
    writeArray(encoder, view, undefined, [view.byteLength]);
  } else {
    writeArray(encoder, view, dtypeOf(view as TypedArray), [(view as TypedArray).length]);
  }
}

export function adoptNative(buffer: ArrayBuffer): ArrayBuffer {
  new NativeMark(buffer);
  return buffer;
}

export function takeBuffer(decoder: Scanner, attachment: number): ArrayBuffer {
  const buffer = adoptNative(native().takeBuffer(decoder.port.id, attachment));
  decoder.port.adoption.lease?.push(buffer);
  return buffer;
}

/** Empties every view of the buffer, and lets go of its memory now. */
export function detachNative(buffer: ArrayBufferLike): void {
  // JavaScript's own memory is left to the collector: other arrays may be cut from the same buffer.
  if (!NativeMark.take(buffer)) return;
  // Node aborts on detaching a buffer that the program has marked so.
  const threads: { isMarkedAsUntransferable?(object: object): boolean } = require('node:worker_threads');
  // Bun marks every buffer over native memory, and detaches it all the same.
  if (runtime === 'Bun' || !threads.isMarkedAsUntransferable?.(buffer)) native().detach(buffer as ArrayBuffer);
}

export function readArray(decoder: Scanner): TypedArray | NDArray {
  const attachment = decoder.uint32();
  const dtype = DTYPES[decoder.uint8()];
  decoder.uint8(); // untyped bytes come back as a Uint8Array too
  const heldId = decoder.uint32();
  let byteOffset = decoder.float64();
  const shape: number[] = [];
  let size = itemSize(dtype);
  for (let rank = decoder.uint8(); rank > 0; rank--) {
    const extent = decoder.float64();
    shape.push(extent);
    size *= extent;
  }
  const ArrayClass = arrayClassOf(dtype);
  let buffer = heldId === 0 ? undefined : (heldObject(heldId) as ArrayBuffer);
  // Memory that was lent comes back in its own buffer, unless that has been transferred since.
  if (!buffer || size === 0 || buffer.byteLength < byteOffset + size || byteOffset % ArrayClass.BYTES_PER_ELEMENT) {
    buffer = takeBuffer(decoder, attachment);
    byteOffset = 0;
  }
  const data = new ArrayClass(buffer, byteOffset, size / ArrayClass.BYTES_PER_ELEMENT);
  return shape.length === 1 && hasOwnArrayClass(dtype) ? data : new NDArray(data, shape, { dtype });
}
