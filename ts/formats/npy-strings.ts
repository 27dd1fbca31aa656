// numpy's arrays of text and of bytes, which are nested Arrays of strings and of Buffers here.

import { atIndex, failure, mismatch } from '../values/errors.js';
import { countOf } from '../values/layout.js';
import { NDArray } from '../values/ndarray.js';
import { damaged, elementBytes, type Header, writeHeader } from './npy-header.js';

/** Strings of no length take no bytes, so the size of the file does not bound their number. */
const MOST_EMPTY_ROWS = 1 << 20;
const MOST_DIMENSIONS = 64;

interface Layout {
  isUnicode: boolean;
  /** Of each item, in characters or bytes. */
  length: number;
  shape: readonly number[];
}

/** What the items of a loaded array do not tell, so that saving it gives the same array. */
const loaded = new WeakMap<object, Layout>();
/** The Buffers that are items of an array of bytes. Any other is a row of uint8. */
const byteItems = new WeakSet<Buffer>();

function asItem(bytes: Buffer): Buffer {
  byteItems.add(bytes);
  return bytes;
}

/** The first item of nested Arrays, and the shape that leads to it. */
function firstOf(value: unknown): { first: unknown; shape: number[] } {
  const shape: number[] = [];
  let first = value;
  for (; Array.isArray(first) && shape.length < MOST_DIMENSIONS; first = first[0]) shape.push(first.length);
  return { first, shape };
}

/** For a stored value, whose Buffers are Python's bytes: nested Arrays of them are saved as an array of bytes. */
export function withByteItems(value: unknown): unknown {
  const { first } = firstOf(value);
  if (Buffer.isBuffer(first)) asItem(first);
  return value;
}

export function readStrings(bytes: Buffer, header: Header, isUnicode: boolean, length: number): unknown {
  const { shape, columnMajor } = header;
  const width = isUnicode ? 4 * length : length;
  const content = elementBytes(bytes, header, width);
  if (content.length === 0 && countOf(shape.map((extent) => extent || 1)) > MOST_EMPTY_ROWS) {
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
    return isUnicode ? Array.from(used, (unit) => String.fromCodePoint(unit)).join('') : asItem(Buffer.from(used));
  };
  const indexes = Float64Array.from({ length: countOf(shape) }, (_, index) => index);
  const positions = columnMajor ? new NDArray(indexes, shape.toReversed()).transpose() : new NDArray(indexes, shape);
  const fill = (level: unknown): unknown => (Array.isArray(level) ? level.map(fill) : itemAt(level as number));
  const items = fill(positions.toArray());
  if (typeof items === 'object') loaded.set(items as object, { isUnicode, length, shape });
  return items;
}

/** Undefined for a value that is no array of strings. A Buffer alone is a vector of uint8. */
function layoutOf(value: unknown): Layout | undefined {
  const known = loaded.get(value as object);
  const { first, shape } = firstOf(value);
  if (shape.at(-1) === 0)
    return known && shape.every((extent, axis) => extent === known.shape[axis]) ? known : undefined;
  const isUnicode = typeof first === 'string';
  if (!isUnicode && !(Buffer.isBuffer(first) && (known || (shape.length > 0 && byteItems.has(first)))))
    return undefined;
  return { isUnicode, length: known?.length ?? 1, shape };
}

function unitsOf(item: unknown, isUnicode: boolean): ArrayLike<number> {
  if (isUnicode ? typeof item !== 'string' : !Buffer.isBuffer(item))
    throw mismatch(isUnicode ? 'a string' : 'a Buffer', item);
  const units = isUnicode ? Array.from(item as string, (one) => one.codePointAt(0) as number) : (item as Buffer);
  if (units.at(-1) !== 0) return units;
  throw failure('expected an item with no zero at its end, which numpy drops, found one; for numbers, use Uint8Array');
}

/** The header and the elements, or undefined for a value that is no array of strings. */
export function writeStrings(value: unknown): Buffer[] | undefined {
  const layout = layoutOf(value);
  if (!layout) return undefined;
  const { isUnicode, shape } = layout;
  const items: ArrayLike<number>[] = [];
  const collect = (level: unknown, axis: number): unknown => {
    if (axis === shape.length) return items.push(unitsOf(level, isUnicode));
    if (!Array.isArray(level)) throw mismatch(`an array of ${shape[axis]}`, level);
    if (level.length !== shape[axis]) throw mismatch(`${shape[axis]} items`, level.length, RangeError);
    for (const [index, item] of level.entries()) {
      try {
        collect(item, axis + 1);
      } catch (error) {
        throw atIndex(error, index);
      }
    }
    return undefined;
  };
  collect(value, 0);
  const length = items.reduce((longest, item) => Math.max(longest, item.length), layout.length);
  const units = new (isUnicode ? Uint32Array : Uint8Array)(items.length * length);
  for (const [index, item] of items.entries()) units.set(item, index * length);
  return [writeHeader(`${isUnicode ? '<U' : '|S'}${length}`, shape), Buffer.from(units.buffer)];
}
