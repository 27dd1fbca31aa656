import { setImmediate as nextTurn } from 'node:timers/promises';
import { python } from 'pmc-bridge';

const ROUNDS = 6;

/** Collects JavaScript's garbage, and lets the bridge free what it held, until `done()` or a few times over. */
export async function collectGarbage(done = () => false) {
  // V8 may keep the last error that was thrown, with the functions on its stack.
  await Promise.resolve()
    .then(() => JSON.parse(''))
    .catch(() => {});
  for (let round = 0; round < ROUNDS; round++) {
    // A WeakRef keeps its target until the turn in which it was made or read has ended.
    await nextTurn();
    globalThis.gc();
    python.stats();
    if (done()) return;
  }
}
