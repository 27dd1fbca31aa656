// The header of numpy's .npy format, versions 1 to 3. python/pmc/_formats/npy.py reads it by the same rules.

import { failure } from '../values/errors.js';
import { countOf } from '../values/layout.js';
import { isPlainObject } from '../values/objects.js';
import { decode } from './codec.js';

const MAGIC = Buffer.concat([Buffer.of(0x93), Buffer.from('NUMPY')]);
const ALIGNMENT = 64;
const LONGEST_HEADER = 1 << 16;
const MOST_DIMENSIONS = 64;

export interface Header {
  descr: string;
  columnMajor: boolean;
  shape: number[];
  /** Where the elements begin. */
  start: number;
}

export function damaged(problem: string, offset: number): Error {
  return failure(`${problem} (byte offset ${offset})`, SyntaxError);
}

export function unsupported(found: string, fix: string): Error {
  return failure(`expected an array of numbers or strings, found ${found}; load it in Python, or ${fix}`);
}

export function isNpy(bytes: Buffer): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

export function readHeader(bytes: Buffer): Header {
  if (!isNpy(bytes) || bytes.length < 12) throw damaged('expected the start of a .npy file, found other bytes', 0);
  const version = bytes[6];
  if (version < 1 || version > 3) throw damaged(`expected .npy version 1, 2 or 3, found ${version}`, 6);
  const [offset, length] = version === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  if (length > Math.min(bytes.length - offset, LONGEST_HEADER)) {
    throw damaged(`expected a header of ${length} bytes, found a truncated or damaged file`, 8);
  }
  // A Python literal, which TEXT reads. Python 2 wrote an L after each extent.
  const text = bytes.toString(version === 3 ? 'utf8' : 'latin1', offset, offset + length).replace(/(?<=\d)L\b/g, '');
  // Naming the widths keeps 2.0 from passing for an extent.
  const header = decode(text, 'TEXT', { maxExpansion: 0, namesWidthsTo: 2 });
  const { descr, fortran_order: columnMajor, shape } = isPlainObject(header) ? header : ({} as Record<string, unknown>);
  if (Array.isArray(descr)) throw unsupported('a structured array', 'save each field as an array of its own');
  const isExtent = (extent: unknown): boolean => Number.isSafeInteger(extent) && (extent as number) >= 0;
  const isShape = Array.isArray(shape) && shape.length <= MOST_DIMENSIONS && shape.every(isExtent);
  if (typeof descr !== 'string' || typeof columnMajor !== 'boolean' || !isShape) {
    throw damaged('expected a header with descr, fortran_order and shape, found another', offset);
  }
  return { descr, columnMajor, shape: [...shape], start: offset + length };
}

/** A copy, so that it is aligned and can be swapped. */
export function elementBytes(bytes: Buffer, { shape, start }: Header, width: number): Buffer {
  const size = countOf(shape) * width;
  if (size !== bytes.length - start) {
    const found = `${bytes.length - start}${size > bytes.length - start ? ' in a truncated file' : ''}`;
    throw damaged(`expected ${size} bytes of elements for the shape (${shape.join(', ')}), found ${found}`, start);
  }
  return Buffer.from(new Uint8Array(bytes.subarray(start)).buffer);
}

export function writeHeader(descr: string, shape: readonly number[]): Buffer {
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  const header = Buffer.alloc(Math.ceil((10 + text.length + 1) / ALIGNMENT) * ALIGNMENT, ' ');
  header.set([...MAGIC, 1, 0]);
  header.writeUInt16LE(header.length - 10, 8);
  header.write(text, 10);
  header.write('\n', header.length - 1);
  return header;
}
