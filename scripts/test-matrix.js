// npm run test:matrix: runs the bridge's tests, with one binary, on other versions of Node, CPython and numpy.
// Arguments go to mocha. The tests make a Python without numpy themselves, from each of these.
const { existsSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const { main, npm, output, root, run, tool } = require('./lib/run.js');
const { build, installPackages } = require('./lib/setup.js');
const { runSideBySide } = require('./lib/side-by-side.js');
const { Venv, findPython } = require('./lib/venv.js');
const { newPython } = require('./platforms/linux.js');

const MATRIX = [
  { node: 20, python: '3.11', numpy: 'numpy' },
  { node: 22, python: '3.12', numpy: 'numpy==1.26.4' },
  { node: 24, python: '3.13', numpy: 'numpy' },
  { node: 24, python: '3.14', numpy: 'numpy', isInDebianUnstable: true },
  { node: 26, python: '3.15', numpy: 'numpy', isInDebianUnstable: true },
];
const TEST_REQUIREMENTS = ['hypothesis', 'joblib'];
const cache = join(root, '.cache', 'matrix');

const isThisNode = (major) => process.versions.node.startsWith(`${major}.`);

/** Node's own builds are published on npm, a package for each platform. */
function findNode(major) {
  if (isThisNode(major)) return process.execPath;
  const prefix = join(cache, `node-${major}`);
  const name = `node-${process.platform}-${process.arch}`;
  const node = join(prefix, 'node_modules', name, 'bin', 'node');
  if (!existsSync(node)) run(...npm('install', '--prefix', prefix, '--no-audit', '--no-fund', `${name}@${major}`));
  return node;
}

/** Returns the row's Node and its Python's environment. */
function setUp(row) {
  let basePython;
  try {
    basePython = findPython(row.python);
  } catch (error) {
    if (!row.isInDebianUnstable || process.arch !== 'x64' || !existsSync('/etc/debian_version')) throw error;
    const { node, python } = newPython(row.python, row.node);
    return [node, new Venv(dirname(dirname(python)))];
  }
  const venv = new Venv(join(cache, `python-${row.python}`)).create(basePython);
  return [findNode(row.node), venv.install([row.numpy, ...TEST_REQUIREMENTS])];
}

function isCoveredByNpmTest(row) {
  const { python } = new Venv();
  if (!isThisNode(row.node) || row.numpy !== 'numpy' || !existsSync(python)) return false;
  return output(python, ['--version']).includes(` ${row.python}.`);
}

async function test(row, runTests) {
  if (isCoveredByNpmTest(row)) return console.log('Left out: npm test runs on these versions here.');
  const [node, venv] = setUp(row);
  const script = 'import numpy, platform; print(f"CPython {platform.python_version()}, numpy {numpy.__version__}")';
  console.log(`Node ${output(node, ['--version'])}, ${output(venv.python, ['-c', script])}`);
  const env = { ...venv.env, PMC_PYTHON: venv.python, PATH: dirname(node) + delimiter + venv.env.PATH };
  // A Python from Debian comes without bytecode.
  delete env.PYTHONDONTWRITEBYTECODE;
  const [, args] = tool('mocha', 'mocha', '--reporter', 'dot', ...process.argv.slice(2), 'test/bridge');
  await runTests(node, args, { env });
}

main(async () => {
  installPackages();
  build();
  const steps = MATRIX.map((row) => [`Node ${row.node}, CPython ${row.python}`, (runTests) => test(row, runTests)]);
  await runSideBySide(Object.fromEntries(steps));
});
