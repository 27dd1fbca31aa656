import { join } from 'node:path';
import { npm } from '../../scripts/lib/run.js';
import { execute, root, temporaryFolder, writeFiles } from '../support/project.mjs';
import { SLOW } from './snapshot.mjs';

// What `npm run` exports describes this checkout, not the user's project.
const inherited = Object.keys(process.env).filter((name) => /^npm_(config_(local_prefix|omit)|package_)/.test(name));
export const userEnv = Object.fromEntries(inherited.map((name) => [name, undefined]));

let packed;

/** The path of the tarball, and the files in it. */
export function pack() {
  const destination = temporaryFolder();
  packed ??= execute(...npm('pack', '--json', '--pack-destination', destination), { cwd: root, ...SLOW }).then(
    (json) => {
      const [{ filename, files }] = Object.values(JSON.parse(json));
      return { tarball: join(destination, filename), files: files.map(({ path }) => path) };
    },
  );
  return packed;
}

/** A new project with the package installed from `source`. */
export async function install(source, { flags = [], env, files } = {}) {
  const cwd = temporaryFolder();
  writeFiles(cwd, { 'package.json': '{ "private": true }', ...files });
  await execute(...npm('install', '--no-audit', '--no-fund', ...flags, source), {
    cwd,
    env: { ...userEnv, ...env },
    ...SLOW,
  });
  return cwd;
}
