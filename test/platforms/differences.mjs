// The tests that cannot hold on a platform, each with the reason. docs/install.md tells users of these differences.

const WRITES_SHOW_AT_CALLS = [
  "A thread's writes to a lent array show when control next passes between the languages, and these poll for them",
  /never waits for the GIL to queue a call/,
];

const NO_LOAN = [
  "Another thread's callback cannot run during a synchronous call, which takes Node's V8",
  /^a callback from another thread (?!lets timers)/,
  /^objects tied to a thread/,
  /^AsyncLocalStorage (follows each request|is that in which)/,
  /^callbacks (pass whatever was thrown|run from a thread that a synchronous call)/,
];

const HIDDEN_STORES = [
  "A context's stores cannot be listed, to compare or to clear them, nor the room on the stack measured",
  /^AsyncLocalStorage (leaves a function equal|is the caller's|survives a stack)/,
];

/** By platform: a reason, then patterns for the full titles of the tests that it explains. */
const DIFFERENCES = {
  bun: [WRITES_SHOW_AT_CALLS, NO_LOAN, HIDDEN_STORES],
  deno: [WRITES_SHOW_AT_CALLS, NO_LOAN, HIDDEN_STORES],
};

const patterns = (DIFFERENCES[process.env.PMC_TEST_PLATFORM] ?? []).flatMap(([, ...titles]) => titles);

export const mochaHooks = {
  beforeEach() {
    if (patterns.some((pattern) => pattern.test(this.currentTest.fullTitle()))) this.skip();
  },
};
