// From apache-arrow's objects to a description, over the same memory.

import type * as A from 'apache-arrow';
import type { TypedArray } from '../values/dtype.js';
import { atField, failure } from '../values/errors.js';
import { buildColumn } from './builders.js';
import {
  type Arrow,
  type Bytes,
  bitsWhere,
  bytesForBits,
  type Column,
  type Description,
  type Field,
  Flag,
  hasWideOffsets,
  kindOf,
  viewAs,
} from './description.js';
import { readerFor } from './readers.js';
import { fieldOfSchema } from './schemas.js';

type Offsets = Int32Array | BigInt64Array;

const NO_BUFFERS = new Array(4).fill(new Uint8Array(0));

/** A DataView is a memoryview in Python, so numpy is not loaded for it. */
function bytesOf(view: ArrayBufferView | undefined, start = 0, end = Number.POSITIVE_INFINITY): Bytes {
  if (!view) return null;
  if (view.byteLength === 0 && isDetached(view.buffer)) {
    throw failure('expected a column with its memory, found one whose buffer was released or transferred');
  }
  const size = Math.min(end, view.byteLength) - start;
  return size > 0 ? new DataView(view.buffer, view.byteOffset + start, size) : null;
}

function isDetached(buffer: ArrayBufferLike): boolean {
  try {
    return !new Uint8Array(buffer);
  } catch {
    return true;
  }
}

/** `count` bits from `first` on. Those past the end are 0. */
function bitsOf(source: Uint8Array, first: number, count: number): Bytes {
  const [start, shift, size] = [Math.floor(first / 8), first % 8, bytesForBits(count)];
  const shared = bytesOf(source, start, start + size);
  if (shift === 0 && shared?.byteLength === size) return shared;
  const bits = new Uint8Array(size);
  for (let i = 0; i < size; i++) bits[i] = (source[start + i] | (source[start + i + 1] << 8)) >> shift;
  return bytesOf(bits);
}

/** One Data as `length` rows. apache-arrow leaves nulls at the end out of its buffers, and out of a struct's children. */
class Rows {
  readonly nullCount: number = 0;
  readonly validity: Bytes = null;

  constructor(
    readonly data: A.Data,
    readonly length: number,
    hasValidity: boolean,
  ) {
    if (!hasValidity) return;
    if (length > data.length) {
      this.validity = bytesOf(bitsWhere(length, (row) => row < data.length && data.getValid(row)));
      this.nullCount = data.nullCount + length - data.length;
    } else if (data.nullCount > 0 && data.nullBitmap?.length > 0) {
      this.validity = bitsOf(data.nullBitmap, data.offset, length);
      this.nullCount = length === data.length ? data.nullCount : -1;
    }
  }

  /** The number of rows without the nulls at the end. */
  private filled(): number {
    if (!this.validity) return this.length;
    const bits = viewAs(Uint8Array, this.validity);
    let row = this.length - 1;
    while (row >= 0 && (bits[row >>> 3] & (1 << (row & 7))) === 0) row--;
    return row + 1;
  }

  items(source: TypedArray, width: number): Bytes {
    const size = this.length * width;
    const bytes = bytesOf(source, 0, size);
    if (source.byteLength >= size || source.byteLength < this.filled() * width) return bytes;
    const padded = new Uint8Array(size);
    padded.set(viewAs(Uint8Array, bytes));
    return bytesOf(padded);
  }

  /** Offsets from 0, and the range of values that they cover. So a slice brings along no more than its own. */
  ranges(isWide: boolean): [offsets: Bytes, start: number, end: number] {
    const { length } = this;
    const source: Offsets = this.data.valueOffsets;
    const shared = bytesOf(source, 0, (length + 1) * (isWide ? 8 : 4));
    const filled = this.filled();
    if (filled > 0 && source.length <= filled) {
      throw failure(`expected ${length + 1} offsets, found ${source.length}`, RangeError);
    }
    // The offsets of the last nulls may be missing, or left at 0.
    const last = source[length] >= source[filled] ? length : filled;
    const [start, end] = [Number(source[0] ?? 0), Number(source[last] ?? 0)];
    if (start < 0) throw failure(`expected offsets from 0, found ${start}`, RangeError);
    if (start === 0 && last === length && source.length > 0) return [shared, start, end];
    const offsets = new Int32Array((length + 1) * (isWide ? 2 : 1));
    for (let row = 0; row <= length; row++) {
      const offset = (row < last ? Number(source[row]) : end) - start;
      offsets[isWide ? 2 * row : row] = offset;
      if (isWide) offsets[2 * row + 1] = Math.floor(offset / 2 ** 32);
    }
    return [bytesOf(offsets), start, end];
  }
}

class Describer {
  private readonly dictionaries = new Map<A.Vector | undefined, Column>();
  /** What several batches share is one object, and so crosses once. */
  private readonly texts = new Map<Uint8Array, Bytes>();

  constructor(private readonly arrow: Arrow) {}

  columnOf(field: Field, type: A.DataType, given: A.Data | undefined, length = given?.length ?? 0): Column {
    const data = given ?? new this.arrow.Data(type, 0, 0, 0, NO_BUFFERS as never);
    const kind = kindOf(field.format);
    const rows = new Rows(data, length, kind !== 'n' && !kind.startsWith('+u'));
    const [buffers, children = []] = this.partsOf(field, type, rows);
    const dictionary = field.dictionary && this.dictionaryOf(field.dictionary, type as A.Dictionary, data.dictionary);
    const { nullCount, validity } = rows;
    return { length, nullCount: kind === 'n' ? length : nullCount, validity, buffers, children, dictionary };
  }

  private partsOf(field: Field, type: A.DataType, rows: Rows): [buffers: Bytes[], children?: Column[]] {
    const { data, length } = rows;
    const child = (index: number, count?: number, source = data.children[index]): Column =>
      this.columnOf(field.children[index], type.children[index].type, source, count);
    const children = (count?: number): Column[] => field.children.map((_, index) => child(index, count));
    switch (kindOf(field.format)) {
      case 'n':
        return [[]];
      case 'b':
        return [[bitsOf(data.values, data.offset, length)]];
      case 'u':
      case 'U':
      case 'z':
      case 'Z': {
        const [offsets, start, end] = rows.ranges(hasWideOffsets(field.format));
        return [[offsets, bytesOf(data.values, start, end)]];
      }
      case '+l':
      case '+L':
      case '+m': {
        const [offsets, start, end] = rows.ranges(hasWideOffsets(field.format));
        const items: A.Data | undefined = data.children[0];
        const found = Math.max(0, Math.min(end, items?.length ?? 0) - start);
        if (found < end - start)
          throw failure(`expected ${end} items in its lists, found ${items?.length}`, RangeError);
        return [[offsets], [child(0, found, found === items?.length ? items : items?.slice(start, found))]];
      }
      case '+w':
        return [[], children(length * data.stride)];
      case '+s':
        return [[], children(length)];
      case '+us':
        return [[rows.items(data.typeIds, 1)], children(length)];
      case '+ud':
        return [[rows.items(data.typeIds, 1), rows.items(data.valueOffsets, 4)], children()];
      default: {
        const { ArrayType } = field.dictionary ? (type as A.Dictionary).indices : type;
        const values = rows.items(data.values, ArrayType.BYTES_PER_ELEMENT * data.stride);
        return [[values, ...data.variadicBuffers.map((text) => this.textOf(text))]];
      }
    }
  }

  private textOf(buffer: Uint8Array): Bytes {
    if (!this.texts.has(buffer)) this.texts.set(buffer, bytesOf(buffer));
    return this.texts.get(buffer) as Bytes;
  }

  private dictionaryOf(field: Field, type: A.Dictionary, vector: A.Vector | undefined): Column {
    let column = vector && this.dictionaries.get(vector);
    if (column) return column;
    const chunks = (vector?.data ?? [undefined]).map((data) => this.columnOf(field, type.dictionary, data));
    const valuesOf = (chunk: Column): unknown[] => {
      const read = readerFor(field, chunk);
      return Array.from({ length: chunk.length }, (_, row) => read(row));
    };
    // A dictionary that grew from batch to batch is in pieces, and the C interface takes one.
    column = chunks.length === 1 ? chunks[0] : buildColumn(chunks.flatMap(valuesOf), field).column;
    this.dictionaries.set(vector, column);
    return column;
  }
}

export function describeTable(arrow: Arrow, source: A.Table | A.RecordBatch): Description {
  const declared = fieldOfSchema(arrow, source.schema);
  const describer = new Describer(arrow);
  const isBatch = !('batches' in source);
  const batches = (isBatch ? [source] : source.batches).map(({ data, numRows: length }): Column => {
    const children = declared.children.map((field, position) => {
      try {
        return describer.columnOf(field, source.schema.fields[position].type, data.children[position], length);
      } catch (error) {
        throw atField(error, field.name);
      }
    });
    return { length, nullCount: 0, validity: null, buffers: [], children, dictionary: null };
  });
  // apache-arrow's fields are not nullable by default, whatever they hold.
  const children = declared.children.map((field, position) =>
    batches.some((batch) => batch.children[position].validity)
      ? { ...field, flags: field.flags | Flag.Nullable }
      : field,
  );
  return { schema: { ...declared, children }, batches, ...(isBatch && { isBatch }) };
}
