// The content of a file, by its format.

import { extname } from 'node:path';
import { types } from 'node:util';
import { FORMATS } from '../protocol/index.js';
import { atField, failure, mismatch } from '../values/errors.js';
import { isPlainObject, setOwn } from '../values/objects.js';
import { decode, detectFormat, type Format, serialize } from './codec.js';
import { isNpy, readNpy, writeNpy } from './npy.js';
import { isZip, readZip, writeZip } from './zip.js';

/** JSON is TEXT that uses nothing more than JSON has. */
export type FileFormat = Format | 'JSON' | 'NPY' | 'NPZ';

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
  const [named, found] = [BY_EXTENSION.get(extname(path).toLowerCase()), detectFormat(bytes)];
  // Other programs' CBOR has no mark, and may start like text.
  return named === undefined || (named !== 'NPY' && named !== 'NPZ' && extname(path) !== '.cbor' && found !== 'TEXT')
    ? found
    : named;
}

export function asValueFormat(format: FileFormat): Format | undefined {
  return format === 'JSON' ? 'TEXT' : FORMATS.find((known) => known === format);
}

async function readNpz(bytes: Buffer, keepsWidths: boolean): Promise<Record<string, unknown>> {
  const arrays: Record<string, unknown> = {};
  for (const [file, content] of await readZip(bytes)) {
    const name = file.replace(/\.npy$/, '');
    try {
      if (Object.hasOwn(arrays, name)) throw failure('expected each array once, found a duplicate');
      setOwn(arrays, name, readNpy(content, keepsWidths));
    } catch (error) {
      throw atField(error, name);
    }
  }
  return arrays;
}

function writeNpz(arrays: unknown, compress: boolean): Promise<Buffer[]> {
  if (!isPlainObject(arrays) && !types.isMap(arrays)) throw mismatch('an object of named arrays', arrays);
  const members = new Map<string, Buffer>();
  for (const [name, array] of types.isMap(arrays) ? arrays : Object.entries(arrays)) {
    if (typeof name !== 'string') throw mismatch("a string as an array's name", name);
    try {
      members.set(`${name}.npy`, Buffer.concat(writeNpy(array)));
    } catch (error) {
      throw atField(error, name);
    }
  }
  return writeZip(members, compress);
}

export function readContent(bytes: Buffer, format: FileFormat, keepsWidths = false): unknown {
  if (format === 'NPZ') return readNpz(bytes, keepsWidths);
  return format === 'NPY' ? readNpy(bytes, keepsWidths) : decode(bytes, asValueFormat(format), {});
}

/** What `serialize` gave, as the content of a file. */
export function fileContent(serialized: string | Buffer, format: FileFormat): Buffer[] {
  if (typeof serialized !== 'string') return [serialized];
  try {
    if (format === 'JSON') JSON.parse(serialized);
  } catch {
    throw failure(
      'expected a value that JSON can hold, found a tuple, set, array, NaN, non-string key, registered type ' +
        'or object used twice, which needs TEXT (.txt) or BINARY (.cbor)',
    );
  }
  return [Buffer.from(`${serialized}\n`)];
}

/** Reads the value before it returns. */
export function writeContent(value: unknown, format: FileFormat, compress = false): Buffer[] | Promise<Buffer[]> {
  if (format === 'NPZ') return writeNpz(value, compress);
  return format === 'NPY' ? writeNpy(value) : fileContent(serialize(value, asValueFormat(format)), format);
}
