// The tape: values laid out flat, so that JavaScript and C++ meet once per call and not once per value.
// native/node/message.h is the other half, and ts/protocol describes each tag.

import { Word } from '../protocol/index.js';

export const HEADER_SIZE = 4 * (Word.KeywordCount + 1);
/** Two words of the header mean something else in a message to JavaScript. */
export const TRAILER_WORD = Word.PathLength;
export const TICKET_WORD = Word.KeywordCount;

/** How the Python objects of one reply become handles. */
export class Adoption {
  /** They do not convert their results. */
  asRefs = false;
  /** They belong to this ordered thread, unless it is 0. */
  lane = 0;
  /** Collects the reply's buffers and views, for a pooled container that takes them back. */
  lease: object[] | undefined;

  reset(): void {
    this.asRefs = false;
    this.lane = 0;
    this.lease = undefined;
  }
}

/** What those who write and read a tape need of the port that holds it. */
export interface Medium {
  readonly id: number;
  readonly header: Uint32Array;
  readonly adoption: Adoption;
  /** Whether native code holds attachments of a request that it has not yet read. */
  hasAttachments: boolean;
  resize(size: number, used: number): void;
}
