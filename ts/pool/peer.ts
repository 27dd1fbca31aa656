// The shared memory between Node and one other process. native/transport/peer.h has the rule, and
// python/pmc/_pool/peer.py is the other end.

import { native } from '../native.js';
import { hasLoans, type Packed, unpack } from './messages.js';

/** Any thread may free a segment, so this looks for such news while no message carries it. */
const IDLE_LOOK_MS = 200;

/** One for each channel. Any number of messages may be under way, in any order. */
export class Peer {
  readonly #books = native().openPeer();
  #timer: NodeJS.Timeout | undefined;

  /** `tell` sends a notice, for the other end's `acknowledged`. */
  constructor(private readonly tell: (notice: Buffer) => void) {}

  /** The body to send. What it names is now kept until the other process lets go, whatever becomes of the call. */
  encode(packed: Packed): Buffer {
    if (!hasLoans(packed.body)) return packed.body;
    const loans = packed.takeLoans();
    if (!loans) throw new Error('expected a message to send, found one that was sent or released already');
    native().lend(loans, this.#books);
    this.flush();
    return packed.body;
  }

  /** Every body that arrives goes once to this or to `discard`. */
  decode(body: Uint8Array): unknown {
    if (!hasLoans(body)) return unpack(body);
    try {
      return unpack(body, this.#books);
    } finally {
      this.flush();
    }
  }

  discard(body: Uint8Array): void {
    if (!hasLoans(body)) return;
    native().returnLoans(this.#books, body);
    this.flush();
  }

  /** Takes a notice from the other end. */
  acknowledged(notice: Uint8Array): void {
    native().acknowledged(this.#books, notice);
  }

  /** Call it when the process has exited, and no sooner: until then it may write to what it was lent. */
  gone(pid?: number): void {
    native().peerGone(this.#books, pid);
    this.flush();
  }

  /** Tells the other end what this one has let go of. */
  flush(): void {
    const notice = native().takeNotice(this.#books);
    if (notice === false) {
      clearInterval(this.#timer);
      this.#timer = undefined;
      return;
    }
    this.#timer ??= setInterval(() => this.flush(), IDLE_LOOK_MS).unref();
    if (notice !== true) this.tell(notice);
  }
}
