// Strings to and from UTF-8. A call into Node costs more than a short string, so each side avoids one per string.

import { isAscii, isUtf8 } from 'node:buffer';
import { failure, mismatch } from '../values/errors.js';
import { type Bytes, viewAs } from './description.js';

/** Also bounds what one retained string keeps alive. */
const WINDOW = 4096;
const LONGEST_LOOP = 48;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Cuts strings of ASCII from a window of the bytes that was decoded at once. */
export class TextSource {
  readonly bytes: Buffer;
  private window = '';
  private windowStart = 0;
  private windowEnd = 0;
  private windowIsAscii = true;
  private lastEnd = 0;

  constructor(bytes: Bytes) {
    const { buffer, byteOffset, length } = viewAs(Uint8Array, bytes);
    this.bytes = Buffer.from(buffer, byteOffset, length);
  }

  text(start: number, end: number): string {
    const gap = start - this.lastEnd;
    this.lastEnd = end;
    if (start < this.windowStart || end > this.windowEnd) {
      // The views of a sorted column jump about, and a window would serve one string.
      if (gap < 0 || gap + end - start > WINDOW / 8 || end > this.bytes.length) return this.decode(start, end);
      this.moveWindow(start);
    }
    if (!this.windowIsAscii) {
      for (let at = start; at < end; at++) if (this.bytes[at] > 0x7f) return this.decode(start, end);
    }
    return this.window.slice(start - this.windowStart, end - this.windowStart);
  }

  /** A copy. */
  binary(start: number, end: number): Buffer {
    this.checkRange(start, end);
    return Buffer.from(this.bytes.subarray(start, end));
  }

  private moveWindow(start: number): void {
    this.windowStart = start;
    this.windowEnd = Math.min(start + WINDOW, this.bytes.length);
    this.window = this.bytes.toString('latin1', start, this.windowEnd);
    this.windowIsAscii = isAscii(this.bytes.subarray(start, this.windowEnd));
  }

  private decode(start: number, end: number): string {
    this.checkRange(start, end);
    const text = this.bytes.toString('utf8', start, end);
    if (text.includes('\ufffd') && !isUtf8(this.bytes.subarray(start, end))) {
      throw failure('expected text in UTF-8, found other bytes');
    }
    return text;
  }

  private checkRange(start: number, end: number): void {
    if (start >= 0 && end >= start && end <= this.bytes.length) return;
    throw failure(`expected a value within ${this.bytes.length} bytes, found one from ${start} to ${end}`, RangeError);
  }
}

/** Values end to end, in memory that grows. */
export class TextSink {
  size = 0;
  private bytes = Buffer.alloc(WINDOW);

  get content(): Buffer {
    return this.bytes.subarray(0, this.size);
  }

  addText(text: string): void {
    const { length } = text;
    if (length <= LONGEST_LOOP) {
      this.reserve(length);
      const { bytes, size } = this;
      let seen = 0;
      for (let index = 0; index < length; index++) {
        const code = text.charCodeAt(index);
        seen |= code;
        bytes[size + index] = code;
      }
      if (seen < 0x80) {
        this.size += length;
        return;
      }
    }
    const size = Buffer.byteLength(text);
    if (size !== length && LONE_SURROGATE.test(text))
      throw mismatch('text that UTF-8 holds, with no lone surrogate', text);
    this.reserve(size);
    this.size += this.bytes.write(text, this.size, size);
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  private reserve(more: number): void {
    if (this.size + more <= this.bytes.length) return;
    const larger = Buffer.alloc(Math.max(Math.ceil(1.5 * this.bytes.length), this.size + more));
    larger.set(this.content);
    this.bytes = larger;
  }
}
