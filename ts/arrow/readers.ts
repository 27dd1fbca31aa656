// toRows: the values of columns, by the conversion table.

import { arrayClassOf, type TypedArray } from '../values/dtype.js';
import { atField, atIndex, atKey, atStep, describe, failure } from '../values/errors.js';
import { halfToNumber } from '../values/half.js';
import { UUID } from '../values/index.js';
import { setOwn } from '../values/objects.js';
import { decimalReader } from './decimals.js';
import {
  bytesForBits,
  type Column,
  checkNames,
  type Description,
  extensionOf,
  type Field,
  hasWideOffsets,
  kindOf,
  LONGEST_INLINE,
  NUMBER_FORMATS,
  parametersOf,
  VIEW_SIZE,
  type ViewClass,
  validityOfFloats,
  viewAs,
} from './description.js';
import { int32Reader, int64Reader } from './integers.js';
import { type Reader, recordReader } from './records.js';
import { TextSource } from './text.js';
import { hasNarrowTicks, timeReader } from './times.js';

const TEXT_FORMATS = ['u', 'U', 'vu'];

function numberReader(format: string, { buffers: [bytes], length }: Column): Reader {
  if (format === 'l' || format === 'L') return int64Reader(bytes, length, format === 'l');
  if (format === 'i') return int32Reader(bytes, length);
  const dtype = NUMBER_FORMATS.get(format);
  if (!dtype) throw failure(`expected one of Arrow's types, found the format ${JSON.stringify(format)}`);
  const values = viewAs(arrayClassOf(dtype) as unknown as ViewClass<TypedArray>, bytes, length);
  if (format === 'e') return (row) => halfToNumber(values[row] as number);
  // The commonest has a function of its own, which V8 compiles for that one class of array.
  if (format === 'g') return (row) => values[row];
  return (row) => values[row];
}

function offsetsOf({ format }: Field, { buffers, length }: Column): Reader<number> {
  return (hasWideOffsets(format) ? int64Reader : int32Reader)(buffers[0], length + 1) as Reader<number>;
}

function stringReader(field: Field, column: Column): Reader {
  const source = new TextSource(column.buffers[1]);
  if (field.format === 'u' || field.format === 'U') {
    // Without the upper halves of wide offsets, which are then all 0.
    const step = field.format === 'U' ? 2 : 1;
    const offsets = viewAs(Int32Array, column.buffers[0], step * (column.length + 1));
    if (source.bytes.length < 2 ** 31) return (row) => source.text(offsets[step * row], offsets[step * row + step]);
  }
  const offsetAt = offsetsOf(field, column);
  const method = TEXT_FORMATS.includes(field.format) ? 'text' : 'binary';
  return (row) => source[method](offsetAt(row), offsetAt(row + 1));
}

function viewReader(isText: boolean, { buffers, length }: Column): Reader {
  const words = viewAs(Int32Array, buffers[0], 4 * length);
  const sources = buffers.map((bytes) => new TextSource(bytes));
  return (row) => {
    const size = words[4 * row];
    const isInline = size <= LONGEST_INLINE;
    const source = sources[isInline ? 0 : words[4 * row + 2] + 1];
    const start = isInline ? VIEW_SIZE * row + 4 : words[4 * row + 3];
    return isText ? source.text(start, start + size) : source.binary(start, start + size);
  };
}

function intervalReader(format: string, { buffers: [bytes], length }: Column): Reader {
  const size = format === 'tiM' ? 1 : format === 'tiD' ? 2 : 4;
  const words = viewAs(Int32Array, bytes, size * length);
  if (format === 'tiM') return (row) => ({ months: words[row], days: 0, nanoseconds: 0 });
  if (format === 'tiD') return (row) => ({ months: 0, days: words[2 * row], nanoseconds: 1e6 * words[2 * row + 1] });
  const halves = int64Reader(bytes, 2 * length);
  return (row) => ({ months: words[4 * row], days: words[4 * row + 1], nanoseconds: halves(2 * row + 1) });
}

function listReader(field: Field, column: Column, offsetAt: Reader<number>): Reader {
  const read = readerFor(field.children[0], column.children[0]);
  return (row) => {
    const start = offsetAt(row);
    const items = new Array(offsetAt(row + 1) - start);
    let index = 0;
    try {
      for (; index < items.length; index++) items[index] = read(start + index);
    } catch (error) {
      throw atIndex(error, index);
    }
    return items;
  };
}

/** As for a dict: a plain object if the keys are strings, else a Map. */
function mapReader(field: Field, column: Column): Reader {
  const [key, value] = field.children[0].children;
  const [keys, values] = column.children[0].children;
  const [readKey, readValue, offsetAt] = [readerFor(key, keys), readerFor(value, values), offsetsOf(field, column)];
  const hasTextKeys = TEXT_FORMATS.includes((key.dictionary ?? key).format);
  return (row) => {
    const entries = new Map<unknown, unknown>();
    for (let item = offsetAt(row), end = offsetAt(row + 1); item < end; item++) {
      const name = readKey(item);
      if (entries.has(name)) throw failure(`expected a map with different keys, found ${describe(name)} twice`);
      try {
        entries.set(name, readValue(item));
      } catch (error) {
        throw atKey(error, name, entries.size);
      }
    }
    if (!hasTextKeys) return entries;
    const record = {};
    for (const [name, item] of entries) setOwn(record, name as string, item);
    return record;
  };
}

function structReader({ children }: Field, column: Column, rows = column.length): Reader<object> {
  checkNames(children);
  const readers = children.map((field, index) => {
    try {
      return readerFor(field, column.children[index]);
    } catch (error) {
      throw atField(error, field.name);
    }
  });
  const names = children.map(({ name }) => name);
  return recordReader(names, readers, rows);
}

function unionReader(field: Field, { buffers, children, length }: Column): Reader {
  const readers = new Map(parametersOf(field.format).map((id, i) => [id, readerFor(field.children[i], children[i])]));
  const ids = viewAs(Int8Array, buffers[0], length);
  const itemAt = buffers.length > 1 ? int32Reader(buffers[1], length) : (row: number) => row;
  return (row) => (readers.get(ids[row]) as Reader)(itemAt(row));
}

/** Batches that share a dictionary decode each of its strings once. */
const dictionaryTexts = new WeakMap<Column, unknown[]>();

function dictionaryReader(field: Field, column: Column, indexAt: Reader<number>): Reader {
  const read = readerFor(field, column);
  // Rows share a string, but never an object, which one of them might change.
  if (TEXT_FORMATS.includes(field.format) && !dictionaryTexts.has(column)) {
    dictionaryTexts.set(column, new Array(column.length));
  }
  const texts = dictionaryTexts.get(column);
  return (row) => {
    const index = indexAt(row);
    if (!(index >= 0 && index < column.length)) {
      throw failure(`expected an index into ${column.length} values, found ${index}`, RangeError);
    }
    if (!texts) return read(index);
    texts[index] ??= read(index);
    return texts[index];
  };
}

function valueReader(field: Field, column: Column): Reader {
  const { format } = field;
  const { buffers, length } = column;
  switch (kindOf(format)) {
    case 'n':
      return () => null;
    case 'b': {
      const bits = viewAs(Uint8Array, buffers[0], bytesForBits(length));
      return (row) => (bits[row >>> 3] & (1 << (row & 7))) !== 0;
    }
    case 'u':
    case 'U':
    case 'z':
    case 'Z':
      return stringReader(field, column);
    case 'vu':
    case 'vz':
      return viewReader(format === 'vu', column);
    case 'w': {
      const [source, [size]] = [new TextSource(buffers[0]), parametersOf(format)];
      return (row) => source.binary(row * size, (row + 1) * size);
    }
    case 'd':
      return decimalReader(format, column);
    case 'td':
    case 'tt':
    case 'ts':
    case 'tD':
      return timeReader(format, (hasNarrowTicks(format) ? int32Reader : int64Reader)(buffers[0], length));
    case 'ti':
      return intervalReader(format, column);
    case '+l':
    case '+L':
      return listReader(field, column, offsetsOf(field, column));
    case '+w': {
      const [size] = parametersOf(format);
      return listReader(field, column, (row) => row * size);
    }
    case '+m':
      return mapReader(field, column);
    case '+s':
      return structReader(field, column);
    case '+us':
    case '+ud':
      return unionReader(field, column);
    default:
      return numberReader(format, column);
  }
}

/** Any other extension type gives the values that it stores. */
function extended(field: Field, read: Reader): Reader {
  switch (extensionOf(field)) {
    case 'arrow.uuid':
      return (row) => new UUID((read(row) as Buffer).toString('hex'));
    case 'arrow.bool8':
      return (row) => read(row) !== 0;
    case 'pandas.period':
      throw failure("expected values that JavaScript has, found pandas' periods. Convert them with astype(str)");
    default:
      return read;
  }
}

export function readerFor(field: Field, column: Column): Reader {
  const stored = valueReader(field, column);
  const { dictionary } = field;
  const read = extended(
    field,
    dictionary ? dictionaryReader(dictionary, column.dictionary as Column, stored as Reader<number>) : stored,
  );
  if (!column.validity) return read;
  const validity = viewAs(Uint8Array, column.validity, bytesForBits(column.length));
  return (row) => (validity[row >>> 3] & (1 << (row & 7)) ? read(row) : null);
}

function withNaNAsNull({ schema, nanIsNull = [] }: Description, batch: Column): Column {
  const children = [...batch.children];
  for (const position of nanIsNull) {
    const { buffers, length } = children[position];
    const isNarrow = schema.children[position].format === 'f';
    const values = isNarrow ? viewAs(Float32Array, buffers[0], length) : viewAs(Float64Array, buffers[0], length);
    children[position] = { ...children[position], validity: validityOfFloats(values) };
  }
  return { ...batch, children };
}

export function readRows(description: Description): object[] {
  const rows: object[] = new Array(description.batches.reduce((count, batch) => count + batch.length, 0));
  let done = 0;
  try {
    for (const batch of description.batches) {
      const read = structReader(description.schema, withNaNAsNull(description, batch), rows.length);
      for (let row = 0; row < batch.length; row++, done++) rows[done] = read(row);
    }
  } catch (error) {
    throw atStep(error, `rows[${done}]`);
  }
  return rows;
}
