// The shared memory between Node and one other process. python/pmc/_pool/peer.py is the other end.

import { type Packed, unpack } from './messages.js';

const MARK = 0xff;
const PREFIX = 5;

/** One for each channel. Any number of messages may be under way, in any order. */
export class Peer {
  readonly #lent = new Map<number, Packed>();
  #last = 0;

  /** `tell` sends a notice, for the other end's `acknowledged`. */
  constructor(private readonly tell: (notice: Buffer) => void) {}

  /** The body to send. What it names is now kept until the other process lets go, whatever becomes of the call. */
  encode(packed: Packed): Buffer {
    if (!packed.namesMemory) return packed.body;
    const prefix = Buffer.alloc(PREFIX, MARK);
    this.#last = (this.#last + 1) >>> 0;
    prefix.writeUInt32LE(this.#last, 1);
    this.#lent.set(this.#last, { ...packed });
    packed.release = () => {};
    return Buffer.concat([prefix, packed.body]);
  }

  /** Every body that arrives goes once to this or to `discard`. */
  decode(body: Buffer): unknown {
    try {
      return unpack(body[0] === MARK ? body.subarray(PREFIX) : body);
    } finally {
      this.discard(body);
    }
  }

  discard(body: Buffer): void {
    if (body[0] === MARK) this.tell(body.subarray(1, PREFIX));
  }

  /** Takes a notice from the other end. */
  acknowledged(notice: Buffer): void {
    for (let at = 0; at < notice.length; at += 4) {
      this.#lent.get(notice.readUInt32LE(at))?.release();
      this.#lent.delete(notice.readUInt32LE(at));
    }
  }

  /** Call it when the process has exited, and no sooner: until then it may write to what it was lent. */
  gone(): void {
    for (const packed of this.#lent.values()) packed.release();
    this.#lent.clear();
  }
}
