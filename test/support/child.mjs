// Programs that use Python in a process of their own, where a crash or a hang is the failure.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { childEnv, project } from './project.mjs';

const PRELUDE = "import { python } from 'pmc-bridge';\n";

/** `ended` gives the output and the exit code or signal, which is SIGKILL after a hang. */
export function start(source, { files, env, timeout = 60_000 } = {}) {
  const cwd = project({ ...files, 'main.mjs': PRELUDE + source });
  const options = { cwd, env: { ...childEnv, ...env }, timeout, killSignal: 'SIGKILL' };
  const child = spawn(process.execPath, ['main.mjs'], options);
  let stdout = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => {
    stdout += chunk;
  });
  const ended = Promise.all([text(child.stderr), once(child, 'close')]).then(([stderr, [code, signal]]) => ({
    stdout,
    stderr,
    status: code ?? signal,
  }));
  return { child, cwd, ended };
}

export const outcome = (source, options) => start(source, options).ended;

/** The outcome of a program that went well. */
export const printed = (stdout, status = 0) => ({ stdout, stderr: '', status });

/** Source for the main thread: starts a worker on `source`, and waits for its first message. */
export const startWorker = (source) => `
  const threads = await import('node:worker_threads');
  const worker = new threads.Worker(${JSON.stringify(
    `const { python } = require('pmc-bridge'), { parentPort } = require('node:worker_threads'); ${source}`,
  )}, { eval: true });
  await new Promise((resolve) => worker.once('message', resolve));`;
