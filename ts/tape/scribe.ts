import { Tag, Word } from '../protocol/index.js';
import { failure } from '../values/errors.js';
import type { Medium } from './medium.js';
import { HEADER_SIZE } from './medium.js';

const MAX_SIZE = 2 ** 31 - 1;
/** Below this, a loop beats the call into Node. */
const LONG_STRING = 48;
const WIDE = /[\u0100-\uffff]/;

/** Puts single values on the tape. */
export class Scribe {
  protected bytes!: Buffer;
  protected view!: DataView;
  protected position = HEADER_SIZE;
  private limit = 0;

  constructor(readonly port: Medium) {}

  see(bytes: Buffer, view: DataView): void {
    this.bytes = bytes;
    this.view = view;
    this.limit = bytes.length;
  }

  start(): this {
    this.position = HEADER_SIZE;
    return this;
  }

  /** Hands the tape over. */
  finish(): void {
    this.port.header[Word.End] = this.position;
  }

  /** Returns the offset of `size` new bytes. `bytes` and `view` may be new afterwards. */
  protected claim(size: number): number {
    const start = this.position;
    if (start + size > this.limit) this.grow(start + size);
    this.position = start + size;
    return start;
  }

  private grow(needed: number): void {
    if (needed > MAX_SIZE) throw failure('expected at most 2 GiB of copied data in one call, found more', RangeError);
    this.port.resize(Math.min(Math.max(needed, 2 * this.limit), MAX_SIZE), this.position);
  }

  uint8(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  uint32(value: number): void {
    const at = this.claim(4);
    this.view.setUint32(at, value, true);
  }

  float64(value: number): void {
    const at = this.claim(8);
    this.view.setFloat64(at, value, true);
  }

  raw(content: Uint8Array): void {
    const at = this.claim(content.length);
    this.bytes.set(content, at);
  }

  tagged(tag: Tag, word: number): void {
    const at = this.claim(5);
    this.bytes[at] = tag;
    this.view.setInt32(at + 1, word, true);
  }

  real(value: number, tag = Tag.Real): void {
    const at = this.claim(9);
    this.bytes[at] = tag;
    this.view.setFloat64(at + 1, value, true);
  }

  number(value: number): void {
    if (!isInteger(value)) this.real(value);
    else if ((value | 0) === value) this.tagged(Tag.Int32, value);
    else this.real(value, Tag.SafeInteger);
  }

  bigint(value: bigint): void {
    if (BigInt.asIntN(64, value) === value) {
      const at = this.claim(9);
      this.bytes[at] = Tag.Int64;
      this.view.setBigInt64(at + 1, value, true);
      return;
    }
    const digits = (value < 0n ? -value : value).toString(16);
    const magnitude = Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex').reverse();
    this.uint8(Tag.BigInteger);
    this.uint8(value < 0n ? 1 : 0);
    this.uint32(magnitude.length);
    this.raw(magnitude);
  }

  string(text: string): void {
    const length = text.length;
    if (length >= LONG_STRING) {
      this.longString(text);
      return;
    }
    // Room for either form.
    const at = this.claim(5 + 2 * length);
    const { bytes, view } = this;
    view.setUint32(at + 1, length, true);
    let index = 0;
    for (; index < length; index++) {
      const unit = text.charCodeAt(index);
      if (unit > 0x7f) break;
      bytes[at + 5 + index] = unit;
    }
    if (index === length) {
      bytes[at] = Tag.Ascii;
      this.position = at + 5 + length;
      return;
    }
    bytes[at] = Tag.Utf16;
    for (index = 0; index < length; index++) view.setUint16(at + 5 + 2 * index, text.charCodeAt(index), true);
  }

  private longString(text: string): void {
    // V8 knows the answer for a one-byte string without reading it.
    const isWide = WIDE.test(text);
    const size = isWide ? 2 * text.length : text.length;
    this.tagged(isWide ? Tag.Utf16 : Tag.Latin1, text.length);
    const at = this.claim(size);
    this.bytes.write(text, at, size, isWide ? 'utf16le' : 'latin1');
  }

  /** Writes the numbers at the start of a list, floats in runs, and returns how many there were. */
  protected leadingNumbers(list: readonly unknown[], size: number): number {
    let runAt = 0;
    let runLength = 0;
    let index = 0;
    for (; index < size; index++) {
      const item = list[index];
      if (typeof item !== 'number') break;
      if (isInteger(item)) {
        this.number(item);
        runLength = 0;
        continue;
      }
      if (runLength++ === 0) {
        runAt = this.position + 1;
        this.tagged(Tag.Reals, 0);
      }
      this.float64(item);
      this.view.setUint32(runAt, runLength, true);
    }
    return index;
  }
}

/** Whether a number crosses as an int. */
function isInteger(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}
