// 64-bit integers by their halves, since a BigInt64Array allocates a bigint for each.

import { plainInteger } from '../values/elements.js';
import { type Bytes, viewAs } from './description.js';

export type Integer = number | bigint;

const HALF = 2 ** 32;
/** With a smaller upper half, an integer is safe. */
const SAFE_HALF = 2 ** 21;

/** Each is a number when that is safe. */
export function int64Reader(bytes: Bytes, count: number, isSigned = true): (index: number) => Integer {
  const halves = viewAs(Int32Array, bytes, 2 * count);
  const lowest = isSigned ? 1 - SAFE_HALF : 0;
  return (index) => {
    const low = halves[2 * index];
    const high = halves[2 * index + 1];
    if (high === 0 && low >= 0) return low;
    if (high >= lowest && high < SAFE_HALF) return high * HALF + (low >>> 0);
    return plainInteger((BigInt(isSigned ? high : high >>> 0) << 32n) + BigInt(low >>> 0));
  };
}

export function int32Reader(bytes: Bytes, count: number): (index: number) => number {
  const values = viewAs(Int32Array, bytes, count);
  return (index) => values[index];
}

/** The value must be in range. */
export function storeInt64(halves: Int32Array, index: number, value: Integer): void {
  if (typeof value === 'number') {
    halves[2 * index] = value;
    halves[2 * index + 1] = Math.floor(value / HALF);
  } else {
    halves[2 * index] = Number(BigInt.asIntN(32, value));
    halves[2 * index + 1] = Number(value >> 32n);
  }
}
