import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { childEnv, root } from './project.mjs';

export const PMC = join(root, 'dist/cli.js');

/** Runs the pmc command to its end. */
export function pmc(args, { env, ...options } = {}) {
  const settings = { env: { ...childEnv, ...env }, maxBuffer: 2 ** 26, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, [PMC, ...args], settings);
  return { status, bytes: stdout, stdout: String(stdout), stderr: String(stderr) };
}

/** Starts `pmc serve` on a free port of loopback. `output()` is what it has printed. */
export async function serve(fileUrl, flags, { env, ...options } = {}) {
  const args = [PMC, 'serve', fileURLToPath(fileUrl), '--port', '0', ...flags];
  const server = spawn(process.execPath, args, {
    env: { ...childEnv, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
  });
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  const [first] = await Promise.race([once(server.stdout, 'data'), once(server, 'close')]);
  if (typeof first !== 'string') throw new Error(`pmc serve ended as it started:\n${output}`);
  return { server, url: /http:\/\/127\.0\.0\.1:\d+\//.exec(first)[0], output: () => output };
}
