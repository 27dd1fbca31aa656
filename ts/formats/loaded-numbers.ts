// `load` gives a 0-d array as a plain number, which cannot carry its dtype. Saving that number would change the array
// without a word, so the latest such numbers are remembered, and refused. Any other number is saved as it always was.

import type { DType } from '../values/dtype.js';
import { failure } from '../values/errors.js';
import type { Scalar } from '../values/scalar.js';

const MOST_REMEMBERED = 4096;
const dtypes = new Map<string, DType>();

const usualDType = (value: unknown): DType | undefined =>
  typeof value === 'number' ? 'float64' : typeof value === 'bigint' ? 'int64' : undefined;

const keyOf = (value: unknown, name?: string): string =>
  `${typeof value} ${value}${name === undefined ? '' : ` ${name}`}`;

/** The plain value of a 0-d array, which has a name if it was in an archive. */
export function loadedNumber({ value, dtype }: Scalar, name?: string): unknown {
  if (!usualDType(value)) return value;
  for (const key of [keyOf(value), keyOf(value, name)]) {
    const other = dtype === usualDType(value) ? dtypes.get(key) : dtype;
    dtypes.delete(key);
    if (other) dtypes.set(key, other);
  }
  for (const key of dtypes.keys()) {
    if (dtypes.size <= MOST_REMEMBERED) break;
    dtypes.delete(key);
  }
  return value;
}

export function refuseLoadedNumber(value: unknown, name?: string): void {
  const dtype = usualDType(value) && dtypes.get(keyOf(value, name));
  if (!dtype) return;
  throw failure(
    `expected an array, found the number ${value}, which was loaded from an array of ${dtype} and would be saved as ` +
      `${usualDType(value)}; save scalar('${dtype}', x), or name another dtype`,
  );
}
