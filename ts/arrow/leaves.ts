// Builds the buffers of the columns that have no children.

import { checkBool, checkBytes, checkString } from '../types/leaves.js';
import { arrayClassOf } from '../values/dtype.js';
import { checkedFloat, checkedInteger, storeElement } from '../values/elements.js';
import { failure, mismatch } from '../values/errors.js';
import { Float, Scalar, UUID } from '../values/index.js';
import { isPlainObject } from '../values/objects.js';
import { eachValue, Misfit } from './cells.js';
import { DecimalRange, decimalWriter, wordsOfDecimal } from './decimals.js';
import {
  type Bytes,
  bytesForBits,
  hasWideOffsets,
  kindOf,
  LONGEST_INLINE,
  NUMBER_FORMATS,
  parametersOf,
  VIEW_SIZE,
} from './description.js';
import { storeInt64 } from './integers.js';
import { TextSink } from './text.js';
import { hasNarrowTicks, tickCounter, ZoneOfDates } from './times.js';
import { ANY_DECIMAL, ANY_TIMESTAMP } from './wanted.js';

type Values = readonly unknown[];

const LARGEST_OFFSET = 2 ** 31 - 1;

function plain(value: unknown): unknown {
  return value instanceof Float || value instanceof Scalar ? value.value : value;
}

/** With the parameters that the values decide. */
export function completeFormat(format: string, values: Values): string {
  const survey = format === ANY_TIMESTAMP ? new ZoneOfDates() : format === ANY_DECIMAL ? new DecimalRange() : undefined;
  if (survey) eachValue(values, (value) => survey.add(value));
  return survey?.format ?? format;
}

/** Where each row's values end, as Arrow's offsets. */
export class Offsets {
  private readonly words: Int32Array;
  private readonly isWide: boolean;
  private ended = 0;
  private last = 0;

  constructor(
    format: string,
    private readonly rows: number,
  ) {
    this.isWide = hasWideOffsets(format);
    this.words = new Int32Array((rows + 1) * (this.isWide ? 2 : 1));
  }

  /** Rows that were skipped are empty. */
  end(row: number, offset: number): void {
    if (offset > LARGEST_OFFSET && !this.isWide) {
      const advice = 'Declare its type as LargeUtf8, LargeBinary or LargeList';
      throw failure(`expected under 2^31 bytes or items in a column, found more. ${advice}`, RangeError);
    }
    while (this.ended < row) this.add(this.last);
    this.add(offset);
    this.last = offset;
  }

  finish(): Int32Array {
    while (this.ended < this.rows) this.add(this.last);
    return this.words;
  }

  /** The row that holds this item, and the item's index in it. Only once they are finished. */
  find(item: number): [row: number, index: number] {
    const step = this.isWide ? 2 : 1;
    let row = 0;
    while (this.words[step * (row + 1)] <= item) row++;
    return [row, item - this.words[step * row]];
  }

  private add(offset: number): void {
    if (this.isWide) storeInt64(this.words, ++this.ended, offset);
    else this.words[++this.ended] = offset;
  }
}

function numbers(format: string, values: Values): Bytes {
  const dtype = NUMBER_FORMATS.get(format);
  if (!dtype) throw new Misfit(0, failure('expected a type that fromRows builds, found a union or a narrow interval'));
  if (dtype === 'int64' || dtype === 'uint64') {
    const halves = new Int32Array(2 * values.length);
    const lowest = dtype === 'int64' ? Number.NEGATIVE_INFINITY : 0;
    eachValue(values, (value, row) => {
      const isPlain = Number.isSafeInteger(value) && (value as number) >= lowest;
      storeInt64(halves, row, isPlain ? (value as number) : checkedInteger(plain(value), dtype));
    });
    return halves;
  }
  if (dtype === 'float64') {
    const floats = new Float64Array(values.length);
    eachValue(values, (value, row) => {
      floats[row] = typeof value === 'number' ? value : checkedFloat(plain(value), dtype);
    });
    return floats;
  }
  const data = new (arrayClassOf(dtype))(values.length);
  eachValue(values, (value, row) => storeElement(data, dtype, row, plain(value)));
  return data;
}

function booleans(values: Values): Bytes {
  const bits = new Uint8Array(bytesForBits(values.length));
  eachValue(values, (value, row) => {
    bits[row >>> 3] |= Number(checkBool(value)) << (row & 7);
  });
  return bits;
}

function append(sink: TextSink, isText: boolean, value: unknown): void {
  if (isText) sink.addText(checkString(value));
  else sink.addBytes(checkBytes(value));
}

function strings(format: string, values: Values): Bytes[] {
  const [sink, offsets] = [new TextSink(), new Offsets(format, values.length)];
  const isText = format === 'u' || format === 'U';
  eachValue(values, (value, row) => {
    append(sink, isText, value);
    offsets.end(row, sink.size);
  });
  return [offsets.finish(), sink.content];
}

function views(isText: boolean, values: Values): Bytes[] {
  const sinks = [new TextSink()];
  const bytes = Buffer.alloc(VIEW_SIZE * values.length);
  eachValue(values, (value, row) => {
    if (sinks[sinks.length - 1].size > LARGEST_OFFSET / 2) sinks.push(new TextSink());
    const sink = sinks[sinks.length - 1];
    const [start, at] = [sink.size, VIEW_SIZE * row];
    append(sink, isText, value);
    const isInline = sink.size - start <= LONGEST_INLINE;
    bytes.writeInt32LE(sink.size - start, at);
    sink.content.copy(bytes, at + 4, start, isInline ? sink.size : start + 4);
    if (isInline) {
      sink.size = start;
    } else {
      bytes.writeInt32LE(sinks.length - 1, at + 8);
      bytes.writeInt32LE(start, at + 12);
    }
  });
  return [bytes, ...sinks.map((sink) => sink.content)];
}

function fixedBinaries(size: number, values: Values): Bytes {
  const all = new Uint8Array(size * values.length);
  eachValue(values, (value, row) => {
    const bytes = value instanceof UUID ? Buffer.from(value.text.replaceAll('-', ''), 'hex') : checkBytes(value);
    if (bytes.length !== size) throw failure(`expected ${size} bytes, found ${bytes.length}`, RangeError);
    all.set(bytes, size * row);
  });
  return all;
}

function times(format: string, values: Values): Bytes {
  const [ticksOf, isNarrow] = [tickCounter(format), hasNarrowTicks(format)];
  const words = new Int32Array(values.length * (isNarrow ? 1 : 2));
  eachValue(values, (value, row) => {
    if (isNarrow) words[row] = ticksOf(value) as number;
    else storeInt64(words, row, ticksOf(value));
  });
  return words;
}

function intervals(values: Values): Bytes {
  const words = new Int32Array(4 * values.length);
  eachValue(values, (value, row) => {
    const { months = 0, days = 0, nanoseconds = 0, ...others } = isPlainObject(value) ? value : { other: value };
    if (Object.keys(others).length > 0) throw mismatch('an object of months, days and nanoseconds', value);
    words[4 * row] = checkedInteger(months, 'int32') as number;
    words[4 * row + 1] = checkedInteger(days, 'int32') as number;
    storeInt64(words, 2 * row + 1, checkedInteger(nanoseconds, 'int64'));
  });
  return words;
}

export function leafBuffers(format: string, values: Values): Bytes[] {
  if (format === 'tin') return [intervals(values)];
  switch (kindOf(format)) {
    case 'n':
      eachValue(values, (value) => {
        throw mismatch('null', value);
      });
      return [];
    case 'b':
      return [booleans(values)];
    case 'u':
    case 'U':
    case 'z':
    case 'Z':
      return strings(format, values);
    case 'vu':
    case 'vz':
      return views(format === 'vu', values);
    case 'w':
      return [fixedBinaries(parametersOf(format)[0], values)];
    case 'd': {
      const words = new Int32Array(wordsOfDecimal(format) * values.length);
      eachValue(values, decimalWriter(format, words));
      return [words];
    }
    case 'td':
    case 'tt':
    case 'ts':
    case 'tD':
      return [times(format, values)];
    default:
      return [numbers(format, values)];
  }
}
