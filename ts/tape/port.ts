import { native } from '../native.js';
import { ReplyFlag, Word } from '../protocol/index.js';
import { Decoder } from './decoder.js';
import { Encoder } from './encoder.js';
import { releaseHeld } from './held.js';
import { Adoption, HEADER_SIZE, type Medium } from './medium.js';

const USUAL_SIZE = 4096;
const LARGE_SIZE = 1 << 20;
const LARGE_KEPT_MS = 1000;

/** Memory that JavaScript and C++ both see, holding one request and then its reply: native/node/environment.h. */
export class Port implements Medium {
  bytes!: Buffer;
  header!: Uint32Array;
  readonly encoder: Encoder = new Encoder(this);
  readonly decoder: Decoder = new Decoder(this);
  hasAttachments = false;
  readonly adoption = new Adoption();
  private isOpen = false;
  private shrinkTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly id: number,
    buffer?: ArrayBuffer,
  ) {
    if (buffer) this.see(buffer);
    else this.resize(USUAL_SIZE, 0);
  }

  /** Switches to a buffer that C++ made because a message outgrew the old one. */
  see(buffer: ArrayBuffer): void {
    this.bytes = Buffer.from(buffer);
    this.header = new Uint32Array(buffer, 0, HEADER_SIZE / 4);
    const view = new DataView(buffer);
    this.encoder.see(this.bytes, view);
    this.decoder.see(this.bytes, view);
  }

  resize(size: number, used: number): void {
    const buffer = new ArrayBuffer(size);
    if (used > 0) this.bytes.copy(new Uint8Array(buffer), 0, 0, used);
    native().usePort(this.id, buffer);
    this.see(buffer);
  }

  open(): this {
    this.isOpen = true;
    return this;
  }

  /** To be called with what a native function returned after it wrote a reply. */
  receive(grown: ArrayBuffer | undefined): Decoder {
    if (grown !== undefined) this.see(grown);
    this.hasAttachments = (this.header[Word.Flags] & ReplyFlag.NeedsFinish) !== 0;
    return this.decoder.start();
  }

  /** Lets go of all that the last message held. */
  clear(): void {
    this.encoder.clear();
    this.decoder.clear();
    this.adoption.reset();
    if (this.hasAttachments) {
      this.hasAttachments = false;
      releaseHeld(native().finish(this.id));
    }
  }

  close(): void {
    this.isOpen = false;
    if (this.bytes.length > LARGE_SIZE) this.shrinkLater();
  }

  // Fresh memory costs a page fault every 4 KB, so a large buffer stays for the next call of a series.
  private shrinkLater(): void {
    this.shrinkTimer ??= setTimeout(() => {
      if (!this.isOpen) this.resize(USUAL_SIZE, 0);
    }, LARGE_KEPT_MS).unref();
    this.shrinkTimer.refresh();
  }
}

const ports: Port[] = [];
let depth = 0;

/** The port for a call that JavaScript starts. Calls nest, so pair it with `closePort` in a `finally`. */
export function openPort(): Port {
  const id = 2 * depth;
  ports[id] ??= new Port(id);
  const port = ports[id].open();
  depth++;
  return port;
}

export function closePort(port: Port): void {
  // Not a decrement: a full stack may have cut short the closing of the ports above.
  depth = port.id >> 1;
  port.clear();
  port.close();
}

/** The port of a message that C++ started. */
export function incomingPort(id: number, buffer: ArrayBuffer | undefined): Port {
  ports[id] ??= new Port(id, buffer);
  return ports[id].open();
}
