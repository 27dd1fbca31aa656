import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { childEnv, root } from './project.mjs';

export const PMC = join(root, 'dist/cli.js');

/** Runs the pmc command to its end. */
export function pmc(args, { env, ...options } = {}) {
  const settings = { env: { ...childEnv, ...env }, maxBuffer: 2 ** 26, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, [PMC, ...args], settings);
  return { status, bytes: stdout, stdout: String(stdout), stderr: String(stderr) };
}
