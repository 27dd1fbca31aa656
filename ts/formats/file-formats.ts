// The content of a file, by its format.

import { extname } from 'node:path';
import { FORMATS } from '../protocol/index.js';
import { mismatch } from '../values/errors.js';
import { Scalar } from '../values/scalar.js';
import { decode, detectFormat, encode, type ValueFormat } from './codec.js';
import { loadedNumber, refuseLoadedNumber } from './loaded-numbers.js';
import { readNpy, writeNpy } from './npy.js';
import { isNpy } from './npy-header.js';
import { readNpz, writeNpz } from './npz.js';
import { isZip } from './zip.js';

export type FileFormat = ValueFormat | 'NPY' | 'NPZ';

export const FILE_FORMATS: readonly FileFormat[] = [...FORMATS, 'JSON', 'NPY', 'NPZ'];

/** python/pmc/_formats/files.py has the same table. */
const BY_EXTENSION = new Map<string, FileFormat>([
  ['.cbor', 'BINARY'],
  ['.bin', 'BINARY'],
  ['.pmc', 'BINARY'],
  ['.txt', 'TEXT'],
  ['.text', 'TEXT'],
  ['.json', 'JSON'],
  ['.xml', 'XML'],
  ['.npy', 'NPY'],
  ['.npz', 'NPZ'],
]);

export function checkedFormat(name: string): FileFormat {
  const format = FILE_FORMATS.find((known) => known === String(name).toUpperCase());
  if (!format) throw mismatch(`the format ${FILE_FORMATS.join(', ')}`, name);
  return format;
}

export function formatToWrite(path: string): FileFormat {
  const format = BY_EXTENSION.get(extname(path).toLowerCase());
  if (!format) throw mismatch(`a format, or a file name ending in ${[...BY_EXTENSION.keys()].join(', ')}`, path);
  return format;
}

/** The extension decides, unless the content is plainly another format. */
export function formatToRead(path: string, bytes: Buffer): FileFormat {
  if (isNpy(bytes)) return 'NPY';
  if (isZip(bytes)) return 'NPZ';
  const extension = extname(path).toLowerCase();
  const [named, found] = [BY_EXTENSION.get(extension), detectFormat(bytes)];
  // Other programs' CBOR has no mark, and may start like text.
  return named === undefined || (isValueFormat(named) && extension !== '.cbor' && found !== 'TEXT') ? found : named;
}

export function isValueFormat(format: FileFormat): format is ValueFormat {
  return format !== 'NPY' && format !== 'NPZ';
}

/** With `keepsWidths`, a 0-d array is a Scalar. */
export function readContent(bytes: Buffer, format: FileFormat, keepsWidths = false): unknown {
  if (isValueFormat(format)) return decode(bytes, format, {});
  if (format === 'NPZ') return readNpz(bytes, keepsWidths);
  const array = readNpy(bytes);
  return array instanceof Scalar && !keepsWidths ? loadedNumber(array) : array;
}

/** What `encode` gave, as the content of a file. */
export function fileContent(encoded: string | Buffer): Buffer[] {
  return [typeof encoded === 'string' ? Buffer.from(`${encoded}\n`) : encoded];
}

/** Reads the value before it returns. */
export function writeContent(value: unknown, format: FileFormat, compress = false): Buffer[] | Promise<Buffer[]> {
  if (isValueFormat(format)) return fileContent(encode(value, format));
  if (format === 'NPZ') return writeNpz(value, compress);
  refuseLoadedNumber(value);
  return writeNpy(value);
}
