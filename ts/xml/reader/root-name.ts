import { Reader } from './reader.js';

const SLICE_LENGTH = 4096;

/** Reads little further than the root's start tag. */
export function rootNameOf(bytes: Uint8Array): string | undefined {
  // A slice is too short to hold a tree that deep.
  const reader = new Reader({ maxDepth: SLICE_LENGTH });
  for (let start = 0; start < bytes.length && !reader.document.element(); start += SLICE_LENGTH) {
    reader.write(bytes.subarray(start, start + SLICE_LENGTH), start + SLICE_LENGTH >= bytes.length);
  }
  return reader.document.element()?.name;
}
