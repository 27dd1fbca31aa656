import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Venv } from '../../scripts/lib/venv.js';
import { execute, temporaryFolder } from '../support/project.mjs';
import { SLOW, snapshot } from './snapshot.mjs';

export const cleanVenv = () => new Venv(temporaryFolder()).create();
export const pip = (venv, ...args) => execute(venv.python, ['-m', 'pip', '--disable-pip-version-check', ...args], SLOW);

async function build() {
  const [venv, folder] = [cleanVenv(), temporaryFolder()];
  await pip(venv, 'install', 'build');
  await execute(venv.python, ['-m', 'build', '--outdir', folder, (await snapshot()).folder], SLOW);
  return folder;
}

let built;

/** The path of the Python package's wheel or sdist. */
export async function distribution(pattern) {
  built ??= build();
  const folder = await built;
  return join(
    folder,
    readdirSync(folder).find((name) => pattern.test(name)),
  );
}
