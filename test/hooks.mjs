// Makes every test a leak test: one that leaves a handle, shared buffer or callback alive fails.
import { setTimeout as sleep } from 'node:timers/promises';
import { python } from 'pmc-bridge';
import { collectGarbage } from './support/garbage.mjs';

const PATIENCE_MS = 3000;

let before;

function leaks() {
  const grown = Object.entries(python.stats()).filter(([kind, count]) => count > before[kind]);
  return grown.map(([kind, count]) => `${count - before[kind]} ${kind}`).join(', ');
}

export const mochaHooks = {
  beforeEach() {
    before = python.stats();
  },

  async afterEach() {
    if (!leaks() || this.currentTest.state !== 'passed') return;
    await collectGarbage(() => !leaks());
    // What is left may be in one of Python's reference cycles, or with a thread that is just ending.
    for (const deadline = Date.now() + PATIENCE_MS; leaks() && Date.now() < deadline; await sleep(leaks() ? 50 : 0)) {
      python.eval("__import__('gc').collect()");
      await collectGarbage(() => !leaks());
    }
    // Unlike a throw, this fails the one test and lets the others run.
    if (leaks()) this.test.error(new Error(`The test leaked ${leaks()}`));
  },
};
