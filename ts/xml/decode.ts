import { TextDecoder } from 'node:util';
import { quote, XmlError } from './error.js';
import { type StrictDecoder, Utf32Decoder } from './utf32.js';

/** XML as text, or as bytes in any encoding. */
export type XmlSource = string | ArrayBufferView | ArrayBuffer;

const HEAD_BYTES = 1024;
const LATIN_1 = /^(iso[-_]?8859[-_]?1|latin[-_]?1|l1)$/i;
const DECLARED = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;
const NO_BYTES = Buffer.alloc(0);
const SIGNATURES: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

export function bytesOf(source: Exclude<XmlSource, string>): Buffer {
  if (ArrayBuffer.isView(source)) return Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  if (source instanceof ArrayBuffer) return Buffer.from(source);
  throw new TypeError(`expected XML as a string or bytes, found ${source === null ? source : typeof source}`);
}

/** The bytes outrank the declaration, which editors leave unchanged when they save in another Unicode form. */
function detect(head: Buffer, chosen: string | undefined): string {
  const start = head.toString('hex', 0, 4);
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (signed) return signed[1];
  if (/^(?!00)..000000$/.test(start)) return 'utf-32le';
  if (/^000000(?!00)..$/.test(start)) return 'utf-32be';
  if (head[0] && head[1] === 0) return 'utf-16le';
  if (head[0] === 0 && head[1]) return 'utf-16be';
  if (chosen) return chosen;
  const declared = DECLARED.exec(head.toString('latin1', 0, HEAD_BYTES))?.[1];
  return !declared || /^(utf[-_]?(8|16|32)|unicode|ucs|(us-)?ascii)/i.test(declared) ? 'utf-8' : declared;
}

function strictDecoder(encoding: string): StrictDecoder {
  if (/^utf-32[lb]e$/i.test(encoding)) return new Utf32Decoder(encoding.toLowerCase());
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new XmlError(`the encoding ${quote(encoding)} is not supported: save the file as UTF-8`, {
      line: 1,
      column: 1,
    });
  }
}

/** Bytes that are not text in their encoding. `before` is the text of the same chunk that leads up to them. */
export class Undecodable extends Error {
  constructor(
    encoding: string,
    readonly before: string,
  ) {
    super(
      `found bytes that are not ${encoding.toUpperCase()}: save the file as UTF-8, or start it with <?xml version="1.0" encoding="windows-1252"?> or the like`,
    );
  }
}

/** Turns the chunks of one document into text. */
export class Decoder {
  private head = NO_BYTES;
  private tail: Buffer = NO_BYTES;
  private encoding: string | undefined;
  private decoder: StrictDecoder | undefined;

  constructor(private readonly chosen?: string) {}

  decode(chunk: Buffer, last: boolean): string {
    let bytes = chunk;
    if (!this.encoding) {
      if (this.head.length > 0) bytes = Buffer.concat([this.head, chunk]);
      if (!last && bytes.length < HEAD_BYTES && (bytes.length < 4 || !bytes.includes('>'))) {
        this.head = Buffer.from(bytes);
        return '';
      }
      this.encoding = detect(bytes, this.chosen);
      // TextDecoder takes Latin-1 for windows-1252, which other XML readers do not.
      if (!LATIN_1.test(this.encoding)) this.decoder = strictDecoder(this.encoding);
    }
    if (!this.decoder) return bytes.toString('latin1');
    let text = '';
    try {
      // Always as a stream: otherwise some releases of Node decode windows-1252 as Latin-1.
      text = this.decoder.decode(bytes, { stream: true });
      if (last) return text + this.decoder.decode();
    } catch (error) {
      if ((error as { code?: string }).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
      throw new Undecodable(this.encoding, text || this.readablePart(bytes, this.encoding));
    }
    this.tail = Buffer.concat([this.tail, bytes.subarray(-3)]).subarray(-3);
    return text;
  }

  /** Finds by bisection how much of a chunk decodes. */
  private readablePart(chunk: Buffer, encoding: string): string {
    const unfinished = /[\xC2-\xDF]$|[\xE0-\xEF][\x80-\xBF]?$|[\xF0-\xF4][\x80-\xBF]{0,2}$/;
    const carried = this.decoder?.encoding === 'utf-8' ? unfinished.exec(this.tail.toString('latin1'))?.[0] : '';
    const bytes = Buffer.concat([Buffer.from(carried ?? '', 'latin1'), chunk]);
    let text = '';
    for (let good = 0, bad = bytes.length; bad - good > 1; ) {
      const middle = (good + bad) >>> 1;
      try {
        text = strictDecoder(encoding).decode(bytes.subarray(0, middle), { stream: true });
        good = middle;
      } catch {
        bad = middle;
      }
    }
    return text;
  }
}

/** The text of a whole schema, DTD or entity, without the declaration of an encoding that it no longer has. */
export function resourceText(source: XmlSource, name: string): string {
  try {
    const text = typeof source === 'string' ? source : new Decoder().decode(bytesOf(source), true);
    return text.replace(/^\uFEFF?(<\?xml\s[^>]*\?>)?/, (start) => start.replace(/[^\n]/g, '')).replace(/\r\n?/g, '\n');
  } catch (error) {
    if (error instanceof XmlError) throw new XmlError(`in ${name}, ${error.reason}`, error);
    if (!(error instanceof Undecodable)) throw error;
    throw new XmlError(`in ${name}, ${error.message}`, { line: error.before.split('\n').length });
  }
}
