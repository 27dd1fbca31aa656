import { Word } from '../protocol/index.js';
import type { Medium } from './medium.js';
import { HEADER_SIZE } from './medium.js';

/**
 * Making a string costs a call into Node, and taking part of one does not. So strings are cut from a window on the
 * tape. A part can keep its whole window alive, which is why windows are small.
 */
const WINDOW_SIZE = 4096;
const LONG_STRING = 512;
const SHORT_STRING = 12;

/** Up to SHORT_STRING characters, with no call into Node. */
function shortAscii(b: Uint8Array, at: number, length: number): string {
  // biome-ignore format: six to a line
  return String.fromCharCode(
    b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5],
    b[at + 6], b[at + 7], b[at + 8], b[at + 9], b[at + 10], b[at + 11],
  ).substring(0, length);
}

/** Takes single values off the tape. */
export class Scanner {
  protected bytes!: Buffer;
  protected view!: DataView;
  position = HEADER_SIZE;
  private narrow = '';
  private narrowStart = 0;
  private narrowEnd = 0;
  private wide = '';
  private wideStart = 0;
  private wideEnd = 0;

  constructor(readonly port: Medium) {}

  see(bytes: Buffer, view: DataView): void {
    this.bytes = bytes;
    this.view = view;
  }

  protected seek(position: number): void {
    this.position = position;
    this.narrowEnd = 0;
    this.wideEnd = 0;
  }

  uint8(): number {
    return this.bytes[this.position++];
  }

  protected uint16(): number {
    this.position += 2;
    return this.view.getUint16(this.position - 2, true);
  }

  /** Sizes and ids fit 31 bits. */
  uint32(): number {
    const value = this.view.getInt32(this.position, true);
    this.position += 4;
    return value;
  }

  float64(): number {
    const value = this.view.getFloat64(this.position, true);
    this.position += 8;
    return value;
  }

  protected copyOfBytes(): Buffer {
    const size = this.uint32();
    this.position += size;
    return Buffer.from(this.bytes.subarray(this.position - size, this.position));
  }

  protected int64(): bigint {
    this.position += 8;
    return this.view.getBigInt64(this.position - 8, true);
  }

  protected bigint(): bigint {
    const negative = this.uint8() !== 0;
    const magnitude = BigInt(`0x0${this.copyOfBytes().reverse().toString('hex')}`);
    return negative ? -magnitude : magnitude;
  }

  protected ascii(): string {
    const length = this.uint32();
    const start = this.position;
    const end = start + length;
    this.position = end;
    if (end > this.narrowEnd) {
      if (length >= LONG_STRING) return this.bytes.toString('latin1', start, end);
      // A window would serve no further string.
      if (length <= SHORT_STRING && end === this.port.header[Word.End]) return shortAscii(this.bytes, start, length);
      this.narrowStart = start;
      this.narrowEnd = Math.min(start + WINDOW_SIZE, this.port.header[Word.End]);
      this.narrow = this.bytes.toString('latin1', start, this.narrowEnd);
    }
    return this.narrow.substring(start - this.narrowStart, end - this.narrowStart);
  }

  protected utf16(): string {
    const length = this.uint32();
    const start = this.position + (this.position & 1);
    const end = start + 2 * length;
    this.position = end;
    if (end > this.wideEnd) {
      if (length >= LONG_STRING) return this.bytes.toString('utf16le', start, end);
      this.wideStart = start;
      this.wideEnd = Math.min(start + WINDOW_SIZE, this.port.header[Word.End]);
      this.wide = this.bytes.toString('utf16le', start, this.wideEnd);
    }
    return this.wide.substring((start - this.wideStart) >> 1, (end - this.wideStart) >> 1);
  }

  /** Reads one run of floats into `list` and returns the index after it. */
  protected reals(list: unknown[], first: number): number {
    const end = first + this.uint32();
    for (let index = first; index < end; index++) list[index] = this.float64();
    return end;
  }
}
