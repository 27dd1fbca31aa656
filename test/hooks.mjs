// Makes every test a leak test: one that leaves a handle, shared buffer or callback alive fails.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { python } from 'pmc-bridge';
import { collectGarbage } from './support/garbage.mjs';

const PATIENCE_MS = 3000;
const LONGEST_ENDING_MS = 60_000;
const NOTHING = { handles: 0, buffers: 0, callbacks: 0 };

let before;
let suite;

function leaks() {
  const grown = Object.entries(python.stats()).filter(([kind, count]) => count > before[kind]);
  return grown.map(([kind, count]) => `${count - before[kind]} ${kind}`).join(', ');
}

/** Whether the counts are what they were when this last looked. */
function areSteady() {
  const last = before;
  before = python.stats();
  return isDeepStrictEqual(before, last);
}

export const mochaHooks = {
  // Garbage that was counted here would hide as many leaks, or not, depending on when V8 happened to collect it.
  async beforeEach() {
    const isSameSuite = suite === this.currentTest.parent;
    suite = this.currentTest.parent;
    if ((areSteady() && isSameSuite) || isDeepStrictEqual(before, NOTHING)) return;
    await collectGarbage(areSteady, { cycles: true });
  },

  async afterEach() {
    if (!leaks() || this.currentTest.state !== 'passed') return;
    await collectGarbage(() => !leaks(), { rounds: 2 });
    // What is left may be in a reference cycle, or with a thread that is just ending.
    for (const deadline = Date.now() + PATIENCE_MS; leaks() && Date.now() < deadline; await sleep(leaks() ? 50 : 0)) {
      await collectGarbage(() => !leaks(), { cycles: true });
    }
    // Unlike a throw, this fails the one test and lets the others run.
    if (leaks()) this.test.error(new Error(`The test leaked ${leaks()}`));
  },

  // mocha waits for ever for what a test has left open, such as the pipe from a child that hangs.
  afterAll() {
    const giveUp = () => {
      console.error(`The tests have ended, but left these open: ${process.getActiveResourcesInfo().join(', ')}`);
      process.exit(1);
    };
    setTimeout(giveUp, LONGEST_ENDING_MS).unref();
  },
};
