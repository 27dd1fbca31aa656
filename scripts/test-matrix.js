// npm run test:matrix: runs the bridge's tests, with one binary, on other versions of Node, CPython and numpy.
// Arguments go to mocha. The tests make a Python without numpy themselves, from each of these.
const { existsSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const { main, npm, output, root, run, runAll, tool } = require('./lib/run.js');
const { build, installPackages } = require('./lib/setup.js');
const { Venv, findPython } = require('./lib/venv.js');

const MATRIX = [
  { node: 20, python: '3.11', numpy: 'numpy' },
  { node: 22, python: '3.12', numpy: 'numpy==1.26.4' },
  { node: 24, python: '3.13', numpy: 'numpy' },
];
const TEST_REQUIREMENTS = ['hypothesis', 'joblib'];
const cache = join(root, '.cache', 'matrix');

/** Node's own builds are published on npm, a package for each platform. */
function findNode(major) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const prefix = join(cache, `node-${major}`);
  const name = `node-${process.platform}-${process.arch}`;
  const node = join(prefix, 'node_modules', name, 'bin', 'node');
  if (!existsSync(node)) run(...npm('install', '--prefix', prefix, '--no-audit', '--no-fund', `${name}@${major}`));
  return node;
}

function test(versions) {
  const node = findNode(versions.node);
  const venv = new Venv(join(cache, `python-${versions.python}`));
  venv.create(findPython(versions.python)).install([versions.numpy, ...TEST_REQUIREMENTS]);
  const script = 'import numpy, platform; print(f"CPython {platform.python_version()}, numpy {numpy.__version__}")';
  console.log(`Node ${output(node, ['--version'])}, ${output(venv.python, ['-c', script])}`);
  const env = { ...venv.env, PMC_PYTHON: venv.python, PATH: dirname(node) + delimiter + venv.env.PATH };
  const [, args] = tool('mocha', 'mocha', '--reporter', 'dot', ...process.argv.slice(2), 'test/bridge');
  run(node, args, { env });
}

main(() => {
  installPackages();
  build();
  runAll(Object.fromEntries(MATRIX.map((row) => [`Node ${row.node}, CPython ${row.python}`, () => test(row)])));
});
