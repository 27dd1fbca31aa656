// Values as the bytes that go to another process: native/transport/messages.h.

import { native } from '../native.js';
import { Word } from '../protocol/index.js';
import { Keywords } from '../tape/keywords.js';
import { closePort, openPort } from '../tape/port.js';
import { Slot } from '../tape/slot.js';
import { atStep } from '../values/errors.js';

export interface Packed {
  readonly body: Buffer;
  /** The last value is the keyword arguments. */
  readonly hasKeywords: boolean;
  readonly namesMemory: boolean;
  /** Drops the shared memory of a message that will not be sent. After `Peer.encode`, it does nothing. */
  release(): void;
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
    const kept = new Slot();
    const packed = native().pack(port.id, sharesMemory, kept);
    const release = (): void => kept.release();
    if (!Array.isArray(packed)) return { body: packed, hasKeywords, namesMemory: false, release };
    kept.own(packed[1]);
    return { body: packed[0], hasKeywords, namesMemory: true, release };
  } finally {
    closePort(port);
  }
}

export function unpack(body: Uint8Array): unknown {
  const port = openPort();
  try {
    return port.receive(native().unpack(port.id, body)).read();
  } catch (error) {
    throw atStep(error, 'result');
  } finally {
    closePort(port);
  }
}
