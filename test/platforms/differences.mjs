// The tests that cannot hold on a platform, each with the reason. docs/install.md tells users of these differences.

const WRITES_SHOW_AT_CALLS = [
  "A thread's writes to a lent array show when control next passes between the languages, and these poll for them",
  /never waits for the GIL to queue a call/,
];

/** By platform: a reason, then patterns for the full titles of the tests that it explains. */
const DIFFERENCES = {
  bun: [WRITES_SHOW_AT_CALLS],
  deno: [WRITES_SHOW_AT_CALLS],
};

const patterns = (DIFFERENCES[process.env.PMC_TEST_PLATFORM] ?? []).flatMap(([, ...titles]) => titles);

export const mochaHooks = {
  beforeEach() {
    if (patterns.some((pattern) => pattern.test(this.currentTest.fullTitle()))) this.skip();
  },
};
