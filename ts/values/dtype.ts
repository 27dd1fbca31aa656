// Element types, by numpy's names.

import { DTYPES } from '../protocol/index.js';
import { mismatch } from './errors.js';

/** How JavaScript stores each: float16 as its bits, and a complex number as two floats. */
export interface Storage {
  bool: Uint8Array;
  int8: Int8Array;
  int16: Int16Array;
  int32: Int32Array;
  int64: BigInt64Array;
  uint8: Uint8Array;
  uint16: Uint16Array;
  uint32: Uint32Array;
  uint64: BigUint64Array;
  float16: Uint16Array;
  float32: Float32Array;
  float64: Float64Array;
  complex64: Float32Array;
  complex128: Float64Array;
}

export type DType = keyof Storage;
export type TypedArray = Storage[DType] | Uint8ClampedArray;

export interface TypedArrayClass<A = TypedArray> {
  new (length: number): A;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): A;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

const CLASSES: { readonly [D in DType]: TypedArrayClass<Storage[D]> } = {
  bool: Uint8Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  float16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
  complex64: Float32Array,
  complex128: Float64Array,
};

/** Whether a TypedArray alone says what its elements are. A vector of any other dtype is an NDArray. */
export function hasOwnArrayClass(dtype: DType): boolean {
  return dtype !== 'bool' && dtype !== 'float16' && !isComplex(dtype);
}

const BY_TAG = new Map<string, DType>([
  ...DTYPES.filter(hasOwnArrayClass).map((dtype) => [CLASSES[dtype].name, dtype] as const),
  ['Uint8ClampedArray', 'uint8'],
  ['Float16Array', 'float16'],
]);

export function isDType(name: unknown): name is DType {
  return typeof name === 'string' && Object.hasOwn(CLASSES, name);
}

export function checkedDType(name: unknown): DType {
  if (!isDType(name)) throw mismatch(`a dtype (${DTYPES.join(', ')})`, name);
  return name;
}

export function isComplex(dtype: DType): boolean {
  return dtype === 'complex64' || dtype === 'complex128';
}

export function isIntegral(dtype: DType): boolean {
  return dtype.includes('int');
}

export function arrayClassOf<D extends DType>(dtype: D): TypedArrayClass<Storage[D]> {
  return CLASSES[dtype];
}

export function itemSize(dtype: DType): number {
  return CLASSES[dtype].BYTES_PER_ELEMENT * (isComplex(dtype) ? 2 : 1);
}

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && BY_TAG.has((value as TypedArray)[Symbol.toStringTag]);
}

/** By the array's tag, so that one from another realm is known too. */
export function dtypeOf(array: TypedArray): DType {
  const dtype = BY_TAG.get(array?.[Symbol.toStringTag]);
  if (!dtype) throw mismatch('a TypedArray', array);
  return dtype;
}
