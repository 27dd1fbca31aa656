// The tests that cannot hold on a platform, each with the reason. docs/install.md tells users of these differences.

const WRITES_SHOW_AT_CALLS = [
  "A thread's writes to a lent array show when control next passes between the languages, and these poll for them",
  /never waits for the GIL to queue a call/,
];

const NO_LOAN = [
  "Another thread's callback cannot run during a synchronous call, which takes Node's V8",
  /^a callback from another thread (?!lets timers)/,
  /^objects tied to a thread/,
  /sends what a thread prints during a synchronous call/,
  /^AsyncLocalStorage (follows each request|is that in which)/,
  /^callbacks (pass whatever was thrown|run from a thread that a synchronous call)/,
];

const HIDDEN_STORES = [
  "A context's stores cannot be listed, to compare or to clear them, nor the room on the stack measured or changed",
  /^callbacks nest 230 deep in Node/,
  /^AsyncLocalStorage (leaves a function equal|is the caller's|survives a stack)/,
];

const NO_INTERRUPTS = ['With a SIGINT listener, Ctrl+C waits for a synchronous call', /^Ctrl\+C with a SIGINT/];

const NO_TERMINATION = [
  '`worker.terminate()` waits for a synchronous call',
  /^terminating a worker that is in a synchronous call/,
];

const OWN_CLONING = [
  'The runtime tells no addon that a message was lost, and words its own DataCloneError',
  /^transfer gives a member back whose message is never received/,
  /^cloning a container names the way/,
];

const NO_PYTHONIA = ["pythonia reaches into Node's own IPC channel, and does not start", /^attach /];

const BEYOND_NODE = [
  NO_PYTHONIA,
  OWN_CLONING,
  WRITES_SHOW_AT_CALLS,
  NO_LOAN,
  HIDDEN_STORES,
  NO_INTERRUPTS,
  NO_TERMINATION,
];

const FOREIGN_LIBRARIES = [
  "These load the test machine's own libraries, which need its own C library",
  /has loaded lib(ssl|crypto|sqlite3) first/,
];

const NO_VENV_UNDER_WINE = [
  'The Python that is put together for Wine lacks the launcher that a venv needs',
  /^(the choice of interpreter|a Python without numpy)/,
];

/** By platform: a reason, then patterns for the full titles of the tests that it explains. */
const DIFFERENCES = {
  bun: [
    ...BEYOND_NODE,
    ["Bun's `path.resolve` remembers the working directory", /has one working directory/],
    [
      "Bun's collector takes any word on the stack for a reference, so now and then a cycle stays",
      /^a cycle through both heaps/,
      /^the root hook/,
    ],
    ['Bun keeps its own copy of the environment', /has one environment/],
    ["Bun's DataCloneError does not say what it refused", /^views are cloned whole, or refused with the way/],
    ["Bun's stacks have no frames for those who await", /rejects with the frames of both languages/],
    ["Bun's figure for the size of its heap lags far behind", /^a program whose growth is all in JavaScript's heap/],
    ["Bun lacks Node's REPL", /completes attributes in Node's REPL/],
  ],
  deno: [
    ...BEYOND_NODE,
    [
      'Deno collects no cycle through both heaps',
      /^(a cycle through|random graphs over) both heaps/,
      /^cycles free themselves (for 5,000 of 1 MB through|in a worker|when every call)/,
      /keeps its private fields while only Python holds it/,
      /get an error on their own ordered thread/,
      /^a generator takes next, send, throw and close/,
      /^the root hook/,
    ],
    ["Deno's `terminate()` does not stop a loop in JavaScript", /harms nobody when its worker meets terminate/],
    ['Deno takes this CommonJS fixture for an ES module', /gives packages, files and the global/],
  ],
  musl: [FOREIGN_LIBRARIES],
  'old-glibc': [
    FOREIGN_LIBRARIES,
    ['This CPython is built without optimization, so its frames are large', /^callbacks nest (150|230) deep/],
  ],
  windows: [
    [
      'These need signals, /proc, or the C library of a POSIX system',
      /^pool (fails only the call whose worker crashes|keeps segments private|leaves no worker and no segment)/,
      /^Ctrl\+C with a SIGINT/,
      /never waits for the GIL to queue a call/,
      /with every signal blocked|blocking read undisturbed/,
      /^the host process (ends on Ctrl|keeps its own Ctrl|exits while a C call|starts Python, not|works when other)/,
      /hands the GIL to a long C call|works under fork|has one environment/,
      /^exit, once a worker has used Python/,
      /while the worker of an aborted one holds the GIL/,
    ],
    ['These expect `python3`, or have a shell script stand for it', /^no usable Python (names an|says what was tried)/],
    ...(process.env.WINEPREFIX ? [NO_VENV_UNDER_WINE] : []),
  ],
};

const patterns = (DIFFERENCES[process.env.PMC_TEST_PLATFORM] ?? []).flatMap(([, ...titles]) => titles);

/** A suite with nothing left to run is skipped whole, since its hooks may need the same things. */
function skipDifferences(suite) {
  for (const test of suite.tests) test.pending ||= patterns.some((pattern) => pattern.test(test.fullTitle()));
  for (const inner of suite.suites) skipDifferences(inner);
  suite.pending ||= !suite.root && [...suite.tests, ...suite.suites].every(({ pending }) => pending);
}

export const mochaHooks = {
  beforeAll() {
    skipDifferences(this.test.parent);
  },
};
