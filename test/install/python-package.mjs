// Installs the Python package as users do, each time in a clean venv. Part of npm run test:install.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Venv } from '../../scripts/lib/venv.js';
import { execute, temporaryFolder } from '../support/project.mjs';
import { SLOW, snapshot } from './snapshot.mjs';

const USES_THE_CORE = `
import pathlib, pickle, sys, pmc
assert pathlib.Path(pmc.__file__).is_relative_to(sys.prefix) and pathlib.Path(pmc.__file__).with_name("py.typed").exists()
container = pickle.loads(pickle.dumps(pmc.PMC_M({(1, 2 ** 70)})))
print(pmc.serialize(pmc.deserialize(pmc.serialize(container(), "BINARY")), "TEXT"))`;

const cleanVenv = () => new Venv(temporaryFolder()).create();
const pip = (venv, ...args) => execute(venv.python, ['-m', 'pip', '--disable-pip-version-check', ...args], SLOW);

async function assertInstalls(source) {
  const venv = cleanVenv();
  await pip(venv, 'install', '--no-cache-dir', source);
  // No Node on the path, and nothing of this checkout.
  const options = { cwd: temporaryFolder(), env: { PATH: venv.bin } };
  assert.equal(await execute(venv.python, ['-I', '-c', USES_THE_CORE], options), '{(1, 1180591620717411303424)}\n');
}

describe('the Python package', () => {
  let repository;
  let built;
  before(async () => {
    repository = await snapshot();
    const [venv, folder] = [cleanVenv(), temporaryFolder()];
    await pip(venv, 'install', 'build');
    await execute(venv.python, ['-m', 'build', '--outdir', folder, repository.folder], SLOW);
    built = (pattern) =>
      join(
        folder,
        readdirSync(folder).find((name) => pattern.test(name)),
      );
  });

  it('installs from an abi3 wheel', () => assertInstalls(built(/-cp311-abi3-.*\.whl$/)));

  it('installs from the sdist', () => assertInstalls(built(/\.tar\.gz$/)));

  it('installs from a git URL', () => assertInstalls(repository.url));
});
