// npm test: sets up a fresh clone and runs every suite. Arguments go to mocha, and then it alone runs.
const { main, run, runAll, tool } = require('./lib/run.js');
const { build, installTools } = require('./lib/setup.js');

main(() => {
  const { env, python } = installTools();
  build();
  const mochaArguments = process.argv.slice(2);
  const mocha = () => run(...tool('mocha', 'mocha', ...mochaArguments), { env });
  if (mochaArguments.length > 0) return mocha();
  runAll({
    types: () => run(...tool('typescript', 'tsc', '-p', 'test/types')),
    'C++': () => run(process.execPath, ['scripts/test-core.js'], { env }),
    Python: () => run(python, ['-m', 'pytest', '-q'], { env }),
    JavaScript: mocha,
  });
});
