// npm run test:sanitize: runs the tests against binaries built with AddressSanitizer and UBSan. Linux with GCC only.
// Arguments go to mocha, and then it alone runs.
const { join } = require('node:path');
const { main, npm, output, root, run, runAll, tool } = require('./lib/run.js');
const { installTools } = require('./lib/setup.js');

const compiler = process.env.CXX ?? 'g++';
const library = (name) => output(compiler, [`-print-file-name=${name}`]);

const LOCKS = {
  LOCK_THREADS: '__lsan::LockThreadRegistry()',
  UNLOCK_THREADS: '__lsan::UnlockThreadRegistry()',
  LOCK_ALLOCATOR: '__lsan::LockAllocator()',
  UNLOCK_ALLOCATOR: '__lsan::UnlockAllocator()',
  LOCK_STACKS: '__sanitizer::StackDepotLockAll()',
  UNLOCK_STACKS: '__sanitizer::StackDepotUnlockAll()',
};

/** The libraries to preload so that a forked child cannot hang in the sanitizer: see test/support/asan_fork_locks.cc. */
function forkLocks(asan) {
  const symbols = output('nm', ['--demangle', '--defined-only', asan]).matchAll(/^(\w+) \w (.+)$/gm);
  const addresses = new Map(Array.from(symbols, ([, address, name]) => [name, Number.parseInt(address, 16)]));
  if (addresses.has('__asan::InstallAtForkHandler()')) return [];
  if (!Object.values(LOCKS).every((name) => addresses.has(name))) {
    console.warn(`${asan} does not name its locks, so a test that forks may time out now and then.`);
    return [];
  }
  const distance = (name) => addresses.get(name) - addresses.get('__asan_init');
  const macros = Object.entries(LOCKS).map(([macro, name]) => `-D${macro}=${distance(name)}`);
  const built = join(root, '.cache/sanitize/asan_fork_locks.so');
  const options = ['-shared', '-fPIC', '-Wall', '-Wextra', '-Werror', ...macros];
  run(compiler, [...options, 'test/support/asan_fork_locks.cc', '-o', built]);
  return [built];
}

main(() => {
  const venv = installTools();
  run(...npm('run', '--silent', 'build:js'));
  run(process.execPath, ['scripts/build-addon.js', '--sanitize']);
  const asan = library('libasan.so');
  const env = {
    ...venv.env,
    PMC_ADDON: join(root, '.cache/sanitize/build/Release/pmc.node'),
    // Node and Python are not built with the sanitizer, which must load first and must find __cxa_throw when it does.
    LD_PRELOAD: [asan, library('libstdc++.so'), ...forkLocks(asan)].join(' '),
    // Python is never finalized, so what it holds at exit is no leak. The root hook counts handles instead.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:abort_on_error=1',
    UBSAN_OPTIONS: `print_stacktrace=1:abort_on_error=1:suppressions=${join(__dirname, 'ubsan.supp')}`,
    // Python's own allocator would hide the use of a freed object.
    PYTHONMALLOC: 'malloc',
  };
  // Instrumented frames are several times larger, and the tests nest values to the limit.
  const sanitized = (command, args) =>
    run('sh', ['-c', 'ulimit -s 65536 && exec "$@"', 'sh', command, ...args], { env });
  const mocha = (...args) =>
    sanitized(
      ...tool('mocha', 'mocha', '--reporter', 'dot', '--timeout', '5m', '--node-option', 'stack-size=8000', ...args),
    );
  if (process.argv.length > 2) return mocha(...process.argv.slice(2));
  runAll({
    // pytest's usual capture would swallow a sanitizer's report.
    Python: () => sanitized(venv.python, ['-m', 'pytest', '-q', '--capture=sys']),
    JavaScript: () => mocha('--ignore', 'test/docs/**', '--ignore', 'test/libraries/types.test.mjs'),
  });
});
