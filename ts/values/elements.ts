// Single elements of each dtype, range checked on the way in.

import { Complex } from './complex.js';
import { type DType, isComplex, isIntegral, itemSize, type TypedArray } from './dtype.js';
import { mismatch } from './errors.js';
import { halfToNumber, numberToHalf } from './half.js';

export type Element = number | bigint | boolean | Complex;

export type ElementOf<D extends DType> = D extends 'bool'
  ? boolean
  : D extends 'int64' | 'uint64'
    ? bigint
    : D extends 'complex64' | 'complex128'
      ? Complex
      : number;

/** The form in which an integer of any size arrives: a number when that is safe. */
export function plainInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** `dtype` is integral, or undefined for any size. */
export function checkedInteger(value: unknown, dtype?: DType): number | bigint {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    const hint = Number.isInteger(value) ? ' (a bigint beyond 2^53)' : '';
    throw mismatch(`${dtype ?? 'int'}${hint}`, value);
  }
  const integer = typeof value === 'bigint' ? plainInteger(value) : (value as number) + 0;
  if (dtype === undefined) return integer;
  const bits = 8 * itemSize(dtype);
  const [lowest, limit] = dtype[0] === 'u' ? [0, 2 ** bits] : [-(2 ** (bits - 1)), 2 ** (bits - 1)];
  if (integer < lowest || integer >= limit) {
    throw mismatch(`${dtype} (${BigInt(lowest)} to ${BigInt(limit) - 1n})`, value, RangeError);
  }
  return integer;
}

/** A narrow float rounds, as it must, but a finite value never becomes infinite and an integer never changes. */
export function checkedFloat(value: unknown, dtype: DType): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number !== 'number') throw mismatch(dtype, value);
  if (typeof value === 'bigint' && (!Number.isFinite(number) || BigInt(number) !== value)) {
    throw mismatch(`a number that ${dtype} holds exactly`, value, RangeError);
  }
  if (dtype === 'float64' || dtype === 'complex128' || !Number.isFinite(number)) return number;
  if (dtype === 'float16' ? Math.abs(number) >= 65520 : !Number.isFinite(Math.fround(number))) {
    throw mismatch(`a number in the range of ${dtype}`, value, RangeError);
  }
  return number;
}

export function checkedComplex(value: unknown, dtype: DType): Complex {
  if (!(value instanceof Complex)) return new Complex(checkedFloat(value, dtype), 0);
  checkedFloat(value.re, dtype);
  checkedFloat(value.im, dtype);
  return value;
}

/** `index` counts elements, a complex number being one. */
export function loadElement(data: TypedArray, dtype: DType, index: number): Element {
  if (isComplex(dtype)) return new Complex(data[2 * index] as number, data[2 * index + 1] as number);
  if (dtype === 'bool') return data[index] !== 0;
  return dtype === 'float16' ? halfToNumber(data[index] as number) : data[index];
}

export function storeElement(data: TypedArray, dtype: DType, index: number, value: unknown): void {
  if (isIntegral(dtype)) {
    const integer = checkedInteger(value, dtype);
    data[index] = itemSize(dtype) === 8 ? BigInt(integer) : integer;
  } else if (isComplex(dtype)) {
    const { re, im } = checkedComplex(value, dtype);
    data[2 * index] = re;
    data[2 * index + 1] = im;
  } else if (dtype === 'bool') {
    if (typeof value !== 'boolean' && value !== 0 && value !== 1) throw mismatch('bool', value);
    data[index] = Number(value);
  } else {
    const number = checkedFloat(value, dtype);
    data[index] = dtype === 'float16' ? numberToHalf(number) : number;
  }
}
