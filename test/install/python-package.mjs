// Installs the Python package as users do, each time in a clean venv. Part of npm run test:install.
import assert from 'node:assert/strict';
import { execute, temporaryFolder } from '../support/project.mjs';
import { cleanVenv, distribution, pip } from './distributions.mjs';
import { snapshot } from './snapshot.mjs';

const USES_THE_CORE = `
import pathlib, pickle, sys, pmc
assert pathlib.Path(pmc.__file__).is_relative_to(sys.prefix) and pathlib.Path(pmc.__file__).with_name("py.typed").exists()
assert pathlib.Path(pmc.get_include(), "pmc/python.h").exists()
container = pickle.loads(pickle.dumps(pmc.PMC_M({(1, 2 ** 70)})))
print(pmc.serialize(pmc.deserialize(pmc.serialize(container(), "BINARY")), "TEXT"))`;

async function assertInstalls(source) {
  const venv = cleanVenv();
  await pip(venv, 'install', '--no-cache-dir', source);
  // No Node on the path, and nothing of this checkout.
  const options = { cwd: temporaryFolder(), env: { PATH: venv.bin } };
  assert.equal(await execute(venv.python, ['-I', '-c', USES_THE_CORE], options), '{(1, 1180591620717411303424)}\n');
}

describe('the Python package', () => {
  it('installs from an abi3 wheel', async () => assertInstalls(await distribution(/-cp311-abi3-.*\.whl$/)));

  it('installs from the sdist', async () => assertInstalls(await distribution(/\.tar\.gz$/)));

  it('installs from a git URL', async () => assertInstalls((await snapshot()).url));
});
