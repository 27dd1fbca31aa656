// As much of the ZIP format as .npz uses: stored and deflated members, with ZIP64 for reading.
// python/pmc/_formats/npz.py reads it by the same rules.

import { promisify } from 'node:util';
import { failure } from '../values/errors.js';

// On first use, or it would slow the start of every program.
const zlib = (): typeof import('node:zlib') => require('node:zlib');

const LOCAL = 0x04034b50;
const CENTRAL = 0x02014b50;
const END = 0x06054b50;
const END_64 = 0x06064b50;
const LOCATOR_64 = 0x07064b50;
const STORED = 0;
const DEFLATED = 8;
const UTF8_NAMES = 1 << 11;
const OVERFLOW = 0xffffffff;
/** 1980-01-01, so that the same arrays give the same file. */
const DOS_DATE = 0x21;

function damaged(expected: string, offset: number): Error {
  return failure(`expected ${expected}, found a truncated or damaged .npz file (byte offset ${offset})`, SyntaxError);
}

export function isZip(bytes: Buffer): boolean {
  return bytes.length >= 4 && [LOCAL, END].includes(bytes.readUInt32LE(0));
}

function record(bytes: Buffer, offset: number, signature: number, size: number, what: string): Buffer {
  if (offset < 0 || offset + size > bytes.length || bytes.readUInt32LE(offset) !== signature)
    throw damaged(what, offset);
  return bytes.subarray(offset);
}

function directoryOf(bytes: Buffer): { offset: number; size: number; count: number } {
  const at = bytes.lastIndexOf(Buffer.from('PK\x05\x06', 'latin1'));
  const end = record(bytes, at, END, 22, 'the end of the archive');
  if (at < 20 || bytes.readUInt32LE(at - 20) !== LOCATOR_64)
    return { offset: end.readUInt32LE(16), size: end.readUInt32LE(12), count: end.readUInt16LE(10) };
  const end64 = record(bytes, Number(bytes.readBigUInt64LE(at - 12)), END_64, 56, 'the end of a ZIP64 archive');
  const [count, size, offset] = [32, 40, 48].map((field) => Number(end64.readBigUInt64LE(field)));
  return { offset, size, count };
}

/** Each number that overflowed its field is in the ZIP64 extra field, in order. */
function widened(numbers: number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return numbers.map((number) => {
    if (number !== OVERFLOW) return number;
    at += 8;
    return at + 8 <= extra.length ? Number(extra.readBigUInt64LE(at)) : number;
  });
}

export async function readZip(bytes: Buffer): Promise<Map<string, Buffer>> {
  const members = new Map<string, Buffer>();
  let { offset, size: directorySize, count } = directoryOf(bytes);
  const end = offset + directorySize;
  let packedTotal = 0;
  for (; count > 0; count--) {
    const entry = record(bytes, offset, CENTRAL, 46, 'an entry of the directory');
    const nameEnd = 46 + entry.readUInt16LE(28);
    const extraEnd = nameEnd + entry.readUInt16LE(30);
    const name = entry.toString('utf8', 46, nameEnd);
    const [size, packedSize, localOffset] = widened(
      [24, 20, 42].map((at) => entry.readUInt32LE(at)),
      entry.subarray(nameEnd, extraEnd),
    );
    const local = record(bytes, localOffset, LOCAL, 30, `the member ${name}`);
    if (!local.subarray(30, 30 + local.readUInt16LE(26)).equals(entry.subarray(46, nameEnd)))
      throw damaged(`the member ${name}`, localOffset);
    const packed = local.subarray(30 + local.readUInt16LE(26) + local.readUInt16LE(28)).subarray(0, packedSize);
    // Members that overlap would unpack the same bytes again and again.
    packedTotal += packedSize;
    if (packedTotal > bytes.length || members.has(name)) throw damaged(`the member ${name} once`, offset);
    const method = entry.readUInt16LE(10);
    if (entry.readUInt16LE(8) & 1 || (method !== STORED && method !== DEFLATED)) {
      throw failure(`expected ${name} stored or deflated, found it encrypted or packed by method ${method}`);
    }
    const content =
      method === STORED
        ? packed
        : await promisify(zlib().inflateRaw)(packed, { maxOutputLength: size || 1 }).catch(() => undefined);
    if (content?.length !== size || zlib().crc32(content) !== entry.readUInt32LE(16))
      throw damaged(`${name} to match its checksum`, localOffset);
    members.set(name, content);
    offset += extraEnd + entry.readUInt16LE(32);
  }
  if (offset !== end) throw damaged('the end of the directory', offset);
  return members;
}

/** Little-endian fields, as [bytes, value]. */
function fields(...list: (readonly [2 | 4, number])[]): Buffer {
  const bytes = Buffer.alloc(list.reduce((total, [size]) => total + size, 0));
  list.reduce((at, [size, value]) => bytes.writeUIntLE(value, at, size), 0);
  return bytes;
}

export async function writeZip(members: ReadonlyMap<string, Buffer>, compress: boolean): Promise<Buffer[]> {
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [text, content] of members) {
    const name = Buffer.from(text);
    const packed = compress ? await promisify(zlib().deflateRaw)(content) : content;
    if (offset + content.length + 2 ** 17 >= OVERFLOW || members.size >= 0xffff) {
      throw failure('expected under 4 GiB and 65,535 arrays in a .npz file, found more', RangeError);
    }
    const common = fields(
      [2, 20],
      [2, UTF8_NAMES],
      [2, compress ? DEFLATED : STORED],
      [2, 0],
      [2, DOS_DATE],
      [4, zlib().crc32(content)],
      [4, packed.length],
      [4, content.length],
      [2, name.length],
      [2, 0],
    );
    body.push(fields([4, LOCAL]), common, name, packed);
    directory.push(fields([4, CENTRAL], [2, 20]), common, fields([2, 0], [2, 0], [2, 0], [4, 0], [4, offset]), name);
    offset += 4 + common.length + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  return [
    ...body,
    listing,
    fields([4, END], [4, 0], [2, members.size], [2, members.size], [4, listing.length], [4, offset], [2, 0]),
  ];
}
