// From nested lists to an array. python/pmc/_params/arrays.py is its twin.

import { type DType, dtypeOf, isTypedArray } from '../values/dtype.js';
import { failure } from '../values/errors.js';
import { Complex, NDArray } from '../values/index.js';

/** The dtype that each number, bool or typed row has alone. Any other part is refused when it is stored. */
function dtypesIn(list: unknown[]): Set<DType> {
  const dtypes = new Set<DType>();
  const parts = new Set<unknown>([list]);
  for (const part of parts) {
    if (Array.isArray(part)) for (const item of part) parts.add(item);
    else if (isTypedArray(part)) dtypes.add(dtypeOf(part));
    else if (part instanceof NDArray) dtypes.add(part.dtype);
    else if (part instanceof Complex) dtypes.add('complex128');
    else if (typeof part === 'boolean') dtypes.add('bool');
    else if (typeof part === 'bigint' && BigInt.asIntN(64, part) === part) dtypes.add('int64');
    else dtypes.add('float64');
  }
  return dtypes;
}

/** All the elements decide the dtype, and not just the first. */
export function arrayFrom(list: unknown[]): NDArray {
  const dtypes = [...dtypesIn(list)];
  if (dtypes.length < 2) return NDArray.from(list as number[], dtypes[0]);
  if (dtypes.includes('bool')) throw failure('expected an array of one kind of value, found a mixture');
  if (dtypes.some((dtype) => dtype.startsWith('complex'))) return NDArray.from(list as number[], 'complex128');
  try {
    return NDArray.from(list as number[], 'float64');
  } catch (error) {
    if (!dtypes.includes('int64')) throw error;
    return NDArray.from(list as number[], 'int64');
  }
}
