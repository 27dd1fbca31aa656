import { setImmediate as nextTurn } from 'node:timers/promises';
import { python } from 'pmc-bridge';

/**
 * Collects JavaScript's garbage, and lets the bridge free what it held, until `done()` or a few times over. With `cycles`,
 * also those within Python and those through both heaps.
 */
export async function collectGarbage(done = () => false, { rounds = 6, cycles = false } = {}) {
  // V8 may keep the last error that was thrown, with the functions on its stack.
  await Promise.resolve()
    .then(() => JSON.parse(''))
    .catch(() => {});
  for (let round = 0; round < rounds; round++) {
    // A WeakRef keeps its target until the turn in which it was made or read has ended.
    await nextTurn();
    if (!cycles) globalThis.gc();
    python.stats({ collect: cycles });
    if (done()) return;
  }
}
