// Checks of the types that have no parts.

import { types } from 'node:util';
import { DateTime } from '../values/datetime.js';
import { type DType, dtypeOf, hasOwnArrayClass, isComplex, isIntegral, isTypedArray } from '../values/dtype.js';
import { checkedComplex, checkedFloat, checkedInteger } from '../values/elements.js';
import { failure, mismatch } from '../values/errors.js';
import { NDArray } from '../values/ndarray.js';
import { Float, Scalar } from '../values/scalar.js';
import { Tagged } from '../values/tagged.js';
import { type Class, printType, type TypeOfKind } from './model.js';

export type Check = (value: unknown) => unknown;

function plain(value: unknown): unknown {
  return value instanceof Float || value instanceof Scalar ? value.value : value;
}

export function checkString(value: unknown): string {
  if (typeof value !== 'string') throw mismatch('string', value);
  return value;
}

export function checkBool(value: unknown): boolean {
  const found = typeof value === 'boolean' ? value : plain(value);
  if (typeof found !== 'boolean') throw mismatch('bool', value);
  return found;
}

export function checkInt(value: unknown): unknown {
  return Number.isSafeInteger(value) && value !== 0 ? value : checkedInteger(plain(value));
}

export function checkBytes(value: unknown): Buffer {
  if (Buffer.isBuffer(value)) return value;
  if (!types.isUint8Array(value)) throw mismatch('bytes', value);
  return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
}

export function checkNDArray(value: unknown): NDArray {
  if (value instanceof NDArray) return value;
  if (!isTypedArray(value)) throw mismatch('ndarray', value);
  return new NDArray(value);
}

export function numberCheck(dtype: DType, outgoing: boolean): Check {
  if (isComplex(dtype)) return (value) => checkedComplex(plain(value), dtype);
  if (isIntegral(dtype)) {
    const small = dtype.endsWith('8') ? 0x7f : dtype.endsWith('16') ? 0x7fff : 0x7fffffff;
    const isSmall = (value: unknown): boolean => typeof value === 'number' && value > 0 && (value & small) === value;
    return (value) => (isSmall(value) ? value : checkedInteger(plain(value), dtype));
  }
  const isWidest = dtype === 'float64';
  return (value) => {
    const number = isWidest && typeof value === 'number' ? value : checkedFloat(plain(value), dtype);
    return outgoing && Number.isInteger(number) ? new Float(number) : number;
  };
}

/** A list of numbers is copied. An array of another dtype is refused, as a silent copy would end its sharing. */
export function vectorCheck(dtype: DType): Check {
  return (value) => {
    if (isTypedArray(value) && dtypeOf(value) === dtype) return hasOwnArrayClass(dtype) ? value : new NDArray(value);
    const array = Array.isArray(value) ? NDArray.from(value.map(plain) as number[], dtype) : value;
    if (!(array instanceof NDArray)) throw mismatch(`${dtype}[]`, value);
    if (array.dtype !== dtype || array.ndim !== 1) {
      throw failure(`expected ${dtype}[], found a ${array.dtype} array of shape [${array.shape.join(', ')}]`);
    }
    return hasOwnArrayClass(dtype) ? array.contiguous().data : array;
  };
}

/** Takes a member, or its name. */
export function enumCheck(type: TypeOfKind<'enum'>, outgoing: boolean): Check {
  const names = new Map([...type.members].map(([name, member]) => [member, name] as const).reverse());
  return (value) => {
    const isTagged = value instanceof Tagged && value.name === type.name;
    const name = isTagged ? value.value : (names.get(value) ?? value);
    if (typeof name !== 'string' || !type.members.has(name)) throw mismatch(printType(type), isTagged ? name : value);
    return outgoing && !type.isText ? new Tagged(type.name, name) : type.members.get(name);
  };
}

/** An instance's own fields are checked when it is built or written. */
export function classCheck(expected: Class): Check {
  const isDate = expected === Date || expected === DateTime;
  return (value) => {
    if (value instanceof expected) return value;
    if (isDate && types.isDate(value)) return new DateTime(value);
    if (!(value instanceof Tagged)) throw mismatch(expected.name, value);
    throw failure(`expected ${expected.name}, found ${value.name}, which is not registered`);
  };
}
