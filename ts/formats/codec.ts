// serialize and deserialize: the way from the tape to native/core/formats and back.

import { native, type ReadOptions } from '../native.js';
import { FORMATS } from '../protocol/index.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import { conform } from '../types/conform.js';
import type { Infer, TypeSpec } from '../types/infer.js';
import { mismatch } from '../values/errors.js';
import type * as XmlValues from '../xml/value-events.js';

export type Format = (typeof FORMATS)[number];
export type StoredData = string | ArrayBufferView | ArrayBufferLike;
export type Serialized<F extends Format> = F extends 'BINARY' ? Buffer : string;

export interface DeserializeOptions<S extends TypeSpec = 'any'> {
  /** What the value must be. It is checked, and given in this type's form. */
  type?: S;
}

// biome-ignore lint/suspicious/noExplicitAny: as for JSON.parse
export type Deserialized<S extends TypeSpec> = S extends 'any' ? any : Infer<S>;

export function formatIndex(format: unknown): number {
  const index = FORMATS.indexOf((typeof format === 'string' ? format.toUpperCase() : format) as Format);
  if (index < 0) throw mismatch(`the format ${FORMATS.join(', ')}`, format);
  return index;
}

export function bytesOf(data: unknown): Uint8Array {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (/^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(data)))
    return new Uint8Array(data as ArrayBuffer);
  throw mismatch('stored data as a string or bytes', data);
}

export function detectFormat(data: StoredData): Format {
  if (typeof data === 'string') return /^\uFEFF?\s*</.test(data) ? 'XML' : 'TEXT';
  return FORMATS[native().detectFormat(bytesOf(data))];
}

/** Runs `use` with a port whose tape holds the value. */
export function withValue<T>(value: unknown, use: (port: Port) => T): T {
  const port = openPort();
  try {
    port.encoder.start().write(value);
    port.encoder.finish();
    return use(port);
  } finally {
    closePort(port);
  }
}

/** Runs `use` with what Source in native/node/formats.h takes. For XML, the source is the parser's events. */
export function withSource<T>(
  data: StoredData,
  format: Format | undefined,
  use: (port: Port, source: string | Uint8Array, format: number) => T,
): T {
  let source = typeof data === 'string' ? data : bytesOf(data);
  const index = formatIndex(format ?? detectFormat(source));
  if (FORMATS[index] === 'BINARY' && typeof source === 'string') throw mismatch('bytes for BINARY', source);
  if (FORMATS[index] === 'XML') {
    // Loaded only now, so that the main entry starts without an XML parser.
    const xml: typeof XmlValues = require('./xml-values.js');
    source = xml.valueEvents(source);
  }
  const port = openPort();
  try {
    return use(port, source, index);
  } finally {
    closePort(port);
  }
}

/** JSON is TEXT that uses nothing more than JSON has. */
export type ValueFormat = Format | 'JSON';

const widened = <F extends Format | undefined>(format: F | 'JSON'): F | 'TEXT' => (format === 'JSON' ? 'TEXT' : format);

export function decode(data: StoredData, format: ValueFormat | undefined, options: ReadOptions): unknown {
  const all = format === 'JSON' ? { ...options, isJson: true } : options;
  return withSource(data, widened(format), (port, source, index) =>
    port.receive(native().decode(port.id, source, index, all)).read(),
  );
}

export function encode(value: unknown, format: ValueFormat): Buffer | string {
  const index = formatIndex(widened(format));
  return withValue(value, (port) => native().encode(port.id, index, format === 'JSON'));
}

/** From one format straight to another, so that widths, digits and unregistered types stay as they are. */
export function convert(data: StoredData, from: ValueFormat, to: ValueFormat): Buffer | string {
  const options = { keepsSpelling: true, isJson: from === 'JSON' };
  return withSource(data, widened(from), (port, source, index) =>
    native().convert(port.id, source, index, options, formatIndex(widened(to)), to === 'JSON'),
  );
}

/** A Buffer for BINARY, and a string for TEXT and XML. */
export function serialize<F extends Format = 'BINARY'>(value: unknown, format: F = 'BINARY' as F): Serialized<F> {
  const index = formatIndex(format);
  return withValue(value, (port) => native().encode(port.id, index)) as Serialized<F>;
}

/** Detects the format if none is given. */
export function deserialize<const S extends TypeSpec = 'any'>(
  data: StoredData,
  format?: Format | DeserializeOptions<S> | null,
  options?: DeserializeOptions<S>,
): Deserialized<S> {
  const isOptions = typeof format === 'object' && format !== null;
  const type = (isOptions ? format : options)?.type;
  const named = isOptions ? undefined : (format ?? undefined);
  const value = decode(data, named === undefined ? named : FORMATS[formatIndex(named)], {});
  return (type === undefined ? value : conform(type, value)) as Deserialized<S>;
}
