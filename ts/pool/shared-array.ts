import { runtime } from '../installation.js';
import { native } from '../native.js';
import { adoptNative } from '../tape/arrays.js';
import { arrayClassOf, checkedDType, type DType, hasOwnArrayClass, itemSize, type Storage } from '../values/dtype.js';
import { checkedShape, countOf } from '../values/layout.js';
import { NDArray } from '../values/ndarray.js';

type Vector<D extends DType> = D extends 'bool' | 'float16' | 'complex64' | 'complex128' ? NDArray<D> : Storage[D];

/** Zeros in memory that Node and the workers all map. It crosses with no copy, and a worker's writes show here. */
export function sharedArray<D extends DType>(dtype: D, length: number): Vector<D>;
export function sharedArray<D extends DType>(dtype: D, shape: readonly number[]): NDArray<D>;
export function sharedArray(dtype: DType, lengthOrShape: number | readonly number[]): unknown {
  if (runtime === 'Electron') {
    throw new Error(
      'sharedArray needs memory from outside V8, which Electron refuses. Pass an ordinary array, which is copied.',
    );
  }
  const shape = checkedShape(lengthOrShape);
  const buffer = adoptNative(native().createSegment(countOf(shape) * itemSize(checkedDType(dtype))));
  const data = new (arrayClassOf(dtype))(buffer);
  return typeof lengthOrShape === 'number' && hasOwnArrayClass(dtype) ? data : new NDArray(data, shape, { dtype });
}
