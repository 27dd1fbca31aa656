// The programs of examples/, in a user's project.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { findNodeGyp, headerOptions } from '../../scripts/build-addon.js';
import { execute, root } from './project.mjs';

export function copyExample(name, folder) {
  cpSync(join(root, 'examples', name), folder, { recursive: true });
  return folder;
}

/** Builds the addon of the binding.gyp in `cwd`. */
export function buildAddon(cwd, env) {
  return execute(process.execPath, [findNodeGyp(), 'rebuild', ...headerOptions()], { cwd, env, timeout: 300_000 });
}
