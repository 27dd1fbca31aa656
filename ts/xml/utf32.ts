/** The part of a TextDecoder with `fatal: true` that is used here. */
export interface StrictDecoder {
  readonly encoding: string;
  decode(bytes?: Buffer, options?: { stream: boolean }): string;
}

function invalid(): Error {
  return Object.assign(new TypeError('expected UTF-32'), { code: 'ERR_ENCODING_INVALID_ENCODED_DATA' });
}

/** TextDecoder has no UTF-32. */
export class Utf32Decoder implements StrictDecoder {
  private carried: Buffer = Buffer.alloc(0);

  constructor(readonly encoding: string) {}

  decode(chunk: Buffer = Buffer.alloc(0), options?: { stream: boolean }): string {
    const bytes = this.carried.length > 0 ? Buffer.concat([this.carried, chunk]) : chunk;
    const end = bytes.length - (bytes.length % 4);
    if (end < bytes.length && !options?.stream) throw invalid();
    this.carried = Buffer.from(bytes.subarray(end));
    const isLittleEndian = this.encoding.endsWith('le');
    const utf16 = Buffer.allocUnsafe(end);
    let size = 0;
    for (let at = 0; at < end; at += 4) {
      const code = isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) throw invalid();
      if (code > 0xffff) size = utf16.writeUInt16LE(0xd800 + ((code - 0x10000) >> 10), size);
      size = utf16.writeUInt16LE(code > 0xffff ? 0xdc00 + (code & 0x3ff) : code, size);
    }
    return utf16.toString('utf16le', 0, size);
  }
}
