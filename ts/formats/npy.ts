// Arrays in numpy's .npy format.

import { DTYPES } from '../protocol/index.js';
import { arrayClassOf, type DType, hasOwnArrayClass, isTypedArray, itemSize } from '../values/dtype.js';
import { loadElement } from '../values/elements.js';
import { failure, mismatch } from '../values/errors.js';
import { NDArray } from '../values/ndarray.js';
import { Scalar, scalar } from '../values/scalar.js';
import { elementBytes, readHeader, unsupported, writeHeader } from './npy-header.js';
import { readStrings, writeStrings } from './npy-strings.js';

/** numpy's one-letter codes, in the order of DTYPES. Other programs write them. */
const LETTERS = '?bhiqBHIQefdFD';

function codeOf(dtype: DType): string {
  return (dtype === 'bool' ? 'b' : dtype[0]) + itemSize(dtype);
}

function dtypeOf(code: string, descr: string): DType {
  const dtype = DTYPES.find((one, index) => code === codeOf(one) || code === LETTERS[index] || descr === one);
  if (dtype) return dtype;
  if (code[0] === 'O')
    throw failure('expected an array of numbers or strings, found pickled objects, which are never loaded');
  if (!/^[Mm]8/.test(code)) throw mismatch('a numeric, bool or string dtype', descr);
  const name = `${code[0] === 'M' ? 'datetime64' : 'timedelta64'}${code.slice(2, 12)}`;
  throw unsupported(name, 'save it as array.astype("int64")');
}

/** What the same array would be if Python had returned it, but that a 0-d one of numbers is a Scalar. */
export function readNpy(bytes: Buffer): unknown {
  const header = readHeader(bytes);
  const { descr, shape, columnMajor } = header;
  const [, order = '', code = ''] = /^([<>|=]?)(.*)$/s.exec(descr) ?? [];
  if (/^[US]\d{1,8}$/.test(code)) return readStrings(bytes, header, code[0] === 'U', Number(code.slice(1)));
  const dtype = dtypeOf(code, descr);
  const content = elementBytes(bytes, header, itemSize(dtype));
  const ArrayClass = arrayClassOf(dtype);
  const width = ArrayClass.BYTES_PER_ELEMENT;
  if (order === '>' && width > 1) content[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  const data = new ArrayClass(content.buffer);
  if (shape.length === 0) return scalar(dtype, loadElement(data, dtype, 0) as never);
  if (shape.length === 1 && hasOwnArrayClass(dtype)) return data;
  if (!columnMajor) return new NDArray(data, shape, { dtype });
  return new NDArray(data, shape.toReversed(), { dtype }).transpose().contiguous();
}

export function arrayOf(value: unknown): NDArray {
  if (value instanceof NDArray) return value.contiguous();
  if (isTypedArray(value)) return new NDArray(value);
  if (value instanceof Scalar) return NDArray.from(value.value, value.dtype);
  if (Array.isArray(value) || ['number', 'bigint', 'boolean'].includes(typeof value))
    return NDArray.from(value as number);
  throw mismatch('a TypedArray, an NDArray or nested arrays of numbers or strings', value);
}

/** The header, then a copy of the elements as they are now. */
export function writeNpy(value: unknown): Buffer[] {
  const strings = writeStrings(value);
  if (strings) return strings;
  const { data, dtype, shape } = arrayOf(value);
  return [
    writeHeader((itemSize(dtype) === 1 ? '|' : '<') + codeOf(dtype), shape),
    Buffer.from(new Uint8Array(data.buffer, data.byteOffset, data.byteLength)),
  ];
}
