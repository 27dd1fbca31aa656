// A function that is called again and again gives the same keys each time, so the ends of messages are remembered.

import { makeShape, type Shape, USES_TO_COMPILE } from './shapes.js';

const NO_KEYS = makeShape([], 0);
const LONGEST_KNOWN = 1024;
const MOST_KNOWN = 256;

/** What the end of a message says of its records. */
export class Trailer {
  /** Empty until the decoder has read them. */
  names: string[] = [];
  /** Each is loaded on first use. */
  shapes: (Shape | undefined)[] = [NO_KEYS];
  /** How many messages have had it. */
  uses = 1;

  constructor(
    private readonly size = 0,
    private readonly words: readonly number[] = [],
  ) {}

  matches(size: number): boolean {
    if (size !== this.size) return false;
    for (let index = 0; index < this.words.length; index++) if (this.words[index] !== words[index]) return false;
    return true;
  }
}

export const NO_TRAILER = new Trailer();
/** By a hash of their bytes. */
const known = new Map<number, Trailer>();
/** The trailer that is being looked up. */
const words = new Int32Array(LONGEST_KNOWN / 4);

/** A trailer has at least four bytes. */
export function trailerAt(view: DataView, start: number, end: number): Trailer {
  const size = end - start;
  if (size > LONGEST_KNOWN) return new Trailer();
  const count = (size + 3) >> 2;
  let hash = size;
  for (let index = 0; index < count; index++) {
    // The last word may overlap the one before.
    words[index] = view.getInt32(Math.min(start + 4 * index, end - 4), true);
    hash = (Math.imul(hash, 31) + words[index]) | 0;
  }
  hash &= 0x3fffffff;
  let trailer = known.get(hash);
  if (trailer?.matches(size)) {
    if (++trailer.uses === USES_TO_COMPILE) trailer.shapes = [NO_KEYS];
  } else {
    if (known.size >= MOST_KNOWN) known.clear();
    trailer = new Trailer(size, [...words.subarray(0, count)]);
    known.set(hash, trailer);
  }
  return trailer;
}
