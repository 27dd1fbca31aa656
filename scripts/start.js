// npm start: sets up a fresh clone and runs the first example.
const { main, run, tool } = require('./lib/run.js');
const { build, installTools } = require('./lib/setup.js');

main(() => {
  const venv = installTools('examples/quickstart/requirements.txt');
  build();
  run(...tool('typescript', 'tsc', '-p', 'examples/quickstart'));
  run(process.execPath, ['examples/quickstart/index.mjs'], { env: venv.env });
});
