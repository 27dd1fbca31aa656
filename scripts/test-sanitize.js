// npm run test:sanitize: runs the tests against binaries built with AddressSanitizer and UBSan. Linux with GCC only.
// Arguments go to mocha, and then it alone runs.
const { join } = require('node:path');
const { main, npm, output, root, run, runAll, tool } = require('./lib/run.js');
const { installTools } = require('./lib/setup.js');

const library = (name) => output(process.env.CXX ?? 'g++', [`-print-file-name=${name}`]);

main(() => {
  const venv = installTools();
  run(...npm('run', '--silent', 'build:js'));
  run(process.execPath, ['scripts/build-addon.js', '--sanitize']);
  const env = {
    ...venv.env,
    PMC_ADDON: join(root, '.cache/sanitize/build/Release/pmc.node'),
    // Node and Python are not built with the sanitizer, which must load first and must find __cxa_throw when it does.
    LD_PRELOAD: `${library('libasan.so')} ${library('libstdc++.so')}`,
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
