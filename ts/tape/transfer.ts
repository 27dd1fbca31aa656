// Keeping lent memory valid when its buffer is transferred.

import { isMainThread, runtime } from '../installation.js';
import { native } from '../native.js';

type Transfer = (this: ArrayBuffer, length?: number) => ArrayBuffer;

const builtIn = (ArrayBuffer.prototype as { transfer?: Transfer }).transfer as Transfer;

/**
 * In Node 22, transfer() to another length reallocates a buffer's memory in place, whoever else holds it. V8 offers no
 * way to forbid that, so a buffer that is lent gets methods of its own, which copy as later versions do.
 */
export const TRANSFER_MOVES_MEMORY =
  runtime === 'Node' && builtIn !== undefined && Number.parseInt(process.versions.node, 10) < 24;

function transfer(this: ArrayBuffer, length?: number): ArrayBuffer {
  if (length === undefined || length === this.byteLength) return guardTransfer(builtIn.call(this));
  const copy = new Uint8Array(new ArrayBuffer(length));
  copy.set(new Uint8Array(builtIn.call(this)).subarray(0, copy.length));
  return copy.buffer;
}

const METHOD = { value: transfer, writable: true, configurable: true };

export function guardTransfer<T extends ArrayBufferLike>(buffer: T): T {
  const current = (buffer as { transfer?: Transfer }).transfer;
  // A SharedArrayBuffer has no such method.
  if (current !== undefined && current !== transfer) {
    Reflect.defineProperty(buffer, 'transfer', METHOD);
    Reflect.defineProperty(buffer, 'transferToFixedLength', METHOD);
  }
  return buffer;
}

/** For a runtime in which nothing can hold a buffer's memory: native/node/memory/synced_copies.h. */
export function lendCopy(buffer: ArrayBufferLike, start: number, end: number, itemSize: number): void {
  // This cannot be transferred, and goes only with its thread.
  if (isMainThread && typeof SharedArrayBuffer === 'function' && buffer instanceof SharedArrayBuffer) return;
  native().coverWithCopy(buffer, start, end, itemSize);
}
