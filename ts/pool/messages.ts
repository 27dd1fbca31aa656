// Values as the bytes that go to another process: native/transport/messages.h.

import { type NativeLoans, type NativePeer, native } from '../native.js';
import { Word } from '../protocol/index.js';
import { Keywords } from '../tape/keywords.js';
import { closePort, openPort } from '../tape/port.js';
import { atStep } from '../values/errors.js';

const LOANS_MARK = 0xff;

/** A message that is ready to send, through the `Peer` of any one process. */
export class Packed {
  #loans: NativeLoans | undefined;

  constructor(
    readonly body: Buffer,
    /** The last value is the keyword arguments. */
    readonly hasKeywords: boolean,
    loans?: NativeLoans,
  ) {
    this.#loans = loans;
  }

  /** Its hold on the shared memory that `body` names, which it then no longer has. */
  takeLoans(): NativeLoans | undefined {
    const loans = this.#loans;
    this.#loans = undefined;
    return loans;
  }

  /** Drops the shared memory of a message that will not be sent. After `Peer.encode`, it does nothing. */
  release(): void {
    const loans = this.takeLoans();
    if (loans) native().lend(loans, undefined);
  }
}

/** Whether a body names shared memory. */
export function hasLoans(body: Uint8Array): boolean {
  return body[0] === LOANS_MARK;
}

export function pack(args: readonly unknown[], sharesMemory: boolean): Packed {
  const last = args.at(-1);
  const hasKeywords = last instanceof Keywords;
  const port = openPort();
  try {
    const encoder = port.encoder.start();
    args.forEach((argument, index) => {
      const isKeywords = hasKeywords && index === args.length - 1;
      try {
        encoder.write(isKeywords ? { ...last.values } : argument);
      } catch (error) {
        throw atStep(error, isKeywords ? 'kwargs' : `args[${index}]`);
      }
    });
    encoder.finish();
    port.header[Word.Count] = args.length;
    const packed = native().pack(port.id, sharesMemory);
    return Array.isArray(packed) ? new Packed(packed[0], hasKeywords, packed[1]) : new Packed(packed, hasKeywords);
  } finally {
    closePort(port);
  }
}

/** A body with loans needs the peer that it came from. */
export function unpack(body: Uint8Array, from?: NativePeer): unknown {
  const port = openPort();
  try {
    return port.receive(native().unpack(port.id, body, from)).read();
  } catch (error) {
    throw atStep(error, 'result');
  } finally {
    closePort(port);
  }
}
