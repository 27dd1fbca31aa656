// numpy's .npy format, header versions 1 to 3.

import { DTYPES } from '../protocol/index.js';
import { arrayClassOf, type DType, hasOwnArrayClass, isTypedArray, itemSize } from '../values/dtype.js';
import { loadElement, plainInteger } from '../values/elements.js';
import { failure, mismatch } from '../values/errors.js';
import { countOf } from '../values/layout.js';
import { NDArray } from '../values/ndarray.js';
import { isPlainObject } from '../values/objects.js';
import { Scalar, scalar } from '../values/scalar.js';
import { decode } from './codec.js';

const MAGIC = Buffer.concat([Buffer.of(0x93), Buffer.from('NUMPY')]);
const ALIGNMENT = 64;
const LONGEST_HEADER = 1 << 16;
/** Strings of no length take no bytes, so the size of the file does not bound their number. */
const MOST_EMPTY_ROWS = 1 << 20;

interface Header {
  descr: string;
  columnMajor: boolean;
  shape: number[];
  /** Where the elements begin. */
  start: number;
}

function codeOf(dtype: DType): string {
  return (dtype === 'bool' ? 'b' : dtype[0]) + itemSize(dtype);
}

function damaged(problem: string, offset: number): Error {
  return failure(`${problem} (byte offset ${offset})`, SyntaxError);
}

export function isNpy(bytes: Buffer): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

function readHeader(bytes: Buffer): Header {
  if (!isNpy(bytes) || bytes.length < 12) throw damaged('expected the start of a .npy file, found other bytes', 0);
  const version = bytes[6];
  if (version < 1 || version > 3) throw damaged(`expected .npy version 1, 2 or 3, found ${version}`, 6);
  const [offset, length] = version === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  if (length > Math.min(bytes.length - offset, LONGEST_HEADER)) {
    throw damaged(`expected a header of ${length} bytes, found a truncated or damaged file`, 8);
  }
  // A Python literal, which TEXT reads. Python 2 wrote an L after each extent.
  const text = bytes.toString(version === 3 ? 'utf8' : 'latin1', offset, offset + length).replace(/(?<=\d)L\b/g, '');
  const header = decode(text, 'TEXT', { maxExpansion: 0 });
  const { descr, fortran_order: columnMajor, shape } = isPlainObject(header) ? header : ({} as Record<string, unknown>);
  if (Array.isArray(descr)) throw failure('expected an array of numbers or strings, found a structured array');
  const isExtent = (extent: unknown): boolean => Number.isSafeInteger(extent) && (extent as number) >= 0;
  if (
    typeof descr !== 'string' ||
    typeof columnMajor !== 'boolean' ||
    !Array.isArray(shape) ||
    !shape.every(isExtent)
  ) {
    throw damaged('expected a header with descr, fortran_order and shape, found another', offset);
  }
  return { descr, columnMajor, shape: [...shape], start: offset + length };
}

function elementBytes(bytes: Buffer, { shape, start }: Header, width: number): Buffer {
  const size = countOf(shape) * width;
  if (size !== bytes.length - start) {
    const found = `${bytes.length - start}${size > bytes.length - start ? ' in a truncated file' : ''}`;
    throw damaged(`expected ${size} bytes of elements for the shape (${shape.join(', ')}), found ${found}`, start);
  }
  // A copy, so that it is aligned and can be swapped.
  return Buffer.from(new Uint8Array(bytes.subarray(start)).buffer);
}

function inRowMajor<D extends DType>(flat: NDArray<D>, { shape, columnMajor }: Header): NDArray<D> {
  const { data, dtype } = flat;
  if (!columnMajor) return new NDArray(data, shape, { dtype });
  return new NDArray(data, shape.toReversed(), { dtype }).transpose().contiguous();
}

function readStrings(bytes: Buffer, header: Header, isUnicode: boolean, length: number): unknown {
  const width = isUnicode ? 4 * length : length;
  const content = elementBytes(bytes, header, width);
  if (content.length === 0 && countOf(header.shape.map((extent) => extent || 1)) > MOST_EMPTY_ROWS) {
    throw failure(`expected at most ${MOST_EMPTY_ROWS} empty strings or rows, found more`, RangeError);
  }
  if (isUnicode && header.descr[0] === '>') content.swap32();
  const itemAt = (index: number): string | Buffer => {
    const units = isUnicode
      ? new Uint32Array(content.buffer, index * width, length)
      : content.subarray(index * width, (index + 1) * width);
    const used = units.subarray(0, units.findLastIndex((unit) => unit !== 0) + 1);
    if (used.some((unit) => unit > 0x10ffff))
      throw damaged('expected Unicode text, found other bytes', header.start + index * width);
    return isUnicode ? Array.from(used, (unit) => String.fromCodePoint(unit)).join('') : Buffer.from(used);
  };
  const positions = new NDArray(Float64Array.from({ length: countOf(header.shape) }, (_, index) => index));
  const fill = (level: unknown): unknown => (Array.isArray(level) ? level.map(fill) : itemAt(level as number));
  return fill(inRowMajor(positions, header).toArray());
}

/** What the same array would be if Python had returned it. With `keepsWidths`, a 0-d one is a Scalar. */
export function readNpy(bytes: Buffer, keepsWidths: boolean): unknown {
  const header = readHeader(bytes);
  const [, order = '', code = ''] = /^([<>|=]?)(.*)$/s.exec(header.descr) ?? [];
  if (code[0] === 'O')
    throw failure('expected an array of numbers or strings, found pickled objects, which are never loaded');
  if (/^[US]\d{1,9}$/.test(code)) return readStrings(bytes, header, code[0] === 'U', Number(code.slice(1)));
  const dtype = DTYPES.find((candidate) => codeOf(candidate) === code);
  if (!dtype) throw mismatch('a numeric, bool or string dtype', header.descr);
  const content = elementBytes(bytes, header, itemSize(dtype));
  const ArrayClass = arrayClassOf(dtype);
  const width = ArrayClass.BYTES_PER_ELEMENT;
  if (order === '>' && width > 1) content[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  const array = inRowMajor(new NDArray(new ArrayClass(content.buffer), undefined, { dtype }), header);
  if (array.ndim > 0) return array.ndim === 1 && hasOwnArrayClass(dtype) ? array.data : array;
  const element = loadElement(array.data, dtype, 0);
  if (keepsWidths) return scalar(dtype, element as never);
  return typeof element === 'bigint' ? plainInteger(element) : element;
}

function arrayOf(value: unknown): NDArray {
  if (value instanceof NDArray) return value.contiguous();
  if (isTypedArray(value)) return new NDArray(value);
  if (value instanceof Scalar) return NDArray.from(value.value, value.dtype);
  if (Array.isArray(value) || ['number', 'bigint', 'boolean'].includes(typeof value))
    return NDArray.from(value as number);
  throw mismatch('a TypedArray, an NDArray or nested arrays of numbers', value);
}

/** The header, then a copy of the elements as they are now. */
export function writeNpy(value: unknown): Buffer[] {
  const { data, dtype, shape } = arrayOf(value);
  const descr = (itemSize(dtype) === 1 ? '|' : '<') + codeOf(dtype);
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  const header = Buffer.alloc(Math.ceil((10 + text.length + 1) / ALIGNMENT) * ALIGNMENT, ' ');
  header.set([...MAGIC, 1, 0]);
  header.writeUInt16LE(header.length - 10, 8);
  header.write(text, 10);
  header.write('\n', header.length - 1);
  return [header, Buffer.from(new Uint8Array(data.buffer, data.byteOffset, data.byteLength))];
}
