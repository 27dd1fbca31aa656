// A table as plain data, which is how it crosses. native/python/arrow/model.h has the same model.

import type { DType } from '../values/dtype.js';
import { failure } from '../values/errors.js';

/** One of apache-arrow's two builds. Its declarations are the same for both. */
export type Arrow = typeof import('apache-arrow');

export enum Flag {
  Ordered = 1,
  Nullable = 2,
  KeysSorted = 4,
}

/** An ArrowSchema of Arrow's C data interface. */
export interface Field {
  /** Such as `l` for int64 and `+s` for a struct. A dictionary's is that of its indices. */
  readonly format: string;
  readonly name: string;
  readonly flags: number;
  readonly metadata: readonly (readonly [string, string])[];
  readonly children: readonly Field[];
  readonly dictionary: Field | null;
}

/** Null when empty. */
export type Bytes = ArrayBufferView | null;

/** An ArrowArray with no offset: every buffer starts at its first row. */
export interface Column {
  readonly length: number;
  /** Negative if they have not been counted. */
  readonly nullCount: number;
  /** Null if there are no nulls. */
  readonly validity: Bytes;
  /** Those that follow the validity in the C interface, without a view's list of sizes. */
  readonly buffers: readonly Bytes[];
  readonly children: readonly Column[];
  readonly dictionary: Column | null;
}

/** The schema is a struct of the columns, and so is each batch. */
export interface Description {
  readonly schema: Field;
  readonly batches: readonly Column[];
  /** The positions of pandas' float columns, in which NaN stands for null. */
  readonly nanIsNull?: readonly number[];
  /** It was a RecordBatch. */
  readonly isBatch?: true;
}

export const DEEPEST = 64;
export const EXTENSION = 'ARROW:extension:name';
/** A view is a size, then up to 12 bytes, or else a prefix, a buffer's number and an offset. */
export const VIEW_SIZE = 16;
export const LONGEST_INLINE = 12;

export const NUMBER_FORMATS = new Map<string, DType>([
  ['c', 'int8'],
  ['s', 'int16'],
  ['i', 'int32'],
  ['l', 'int64'],
  ['C', 'uint8'],
  ['S', 'uint16'],
  ['I', 'uint32'],
  ['L', 'uint64'],
  ['e', 'float16'],
  ['f', 'float32'],
  ['g', 'float64'],
]);

export function formatOfDType(dtype: DType): string | undefined {
  return dtype === 'bool' ? 'b' : [...NUMBER_FORMATS].find(([, other]) => other === dtype)?.[0];
}

/** A format up to its colon, or up to its unit of time. */
export function kindOf(format: string): string {
  return format[0] === 't' ? format.slice(0, 2) : format.split(':', 1)[0];
}

/** The numbers after a format's colon. */
export function parametersOf(format: string): number[] {
  const text = format.slice(format.indexOf(':') + 1);
  return text === '' ? [] : text.split(',').map(Number);
}

export function hasWideOffsets(format: string): boolean {
  return format === 'U' || format === 'Z' || format === '+L';
}

export function extensionOf(field: Pick<Partial<Field>, 'metadata'>): string | undefined {
  return field.metadata?.find(([key]) => key === EXTENSION)?.[1];
}

export interface ViewClass<A> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): A;
}

/** The first `count` items, by default all. Memory that is not aligned for them is copied. */
export function viewAs<A>(View: ViewClass<A>, bytes: Bytes, count?: number): A {
  const found = bytes?.byteLength ?? 0;
  const size = count === undefined ? found - (found % View.BYTES_PER_ELEMENT) : count * View.BYTES_PER_ELEMENT;
  if (found < size) throw failure(`expected a buffer of ${size} bytes, found one of ${found}`, RangeError);
  if (!bytes) return new View(new ArrayBuffer(0), 0, 0);
  const { buffer, byteOffset } = bytes as ArrayBufferView<ArrayBuffer>;
  const length = size / View.BYTES_PER_ELEMENT;
  if (byteOffset % View.BYTES_PER_ELEMENT === 0) return new View(buffer, byteOffset, length);
  return new View(buffer.slice(byteOffset, byteOffset + size), 0, length);
}

export function bytesForBits(count: number): number {
  return Math.ceil(count / 8);
}

export function bitsWhere(count: number, isSet: (row: number) => boolean): Uint8Array {
  const bits = new Uint8Array(bytesForBits(count));
  for (let row = 0; row < count; row++) if (isSet(row)) bits[row >>> 3] |= 1 << (row & 7);
  return bits;
}

/** Null if none of them is NaN. */
export function validityOfFloats(values: Float32Array | Float64Array): Uint8Array | null {
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) return bitsWhere(values.length, (other) => !Number.isNaN(values[other]));
  }
  return null;
}

/** Neither an object nor apache-arrow can hold two fields of one name. */
export function checkNames(fields: readonly Field[]): void {
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name)) throw failure(`expected columns with different names, found ${JSON.stringify(name)} twice`);
    names.add(name);
  }
}
