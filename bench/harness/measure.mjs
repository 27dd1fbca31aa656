// Runs each contender of a row in a child process, one at a time.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './format.mjs';

const DEFAULT_LIMIT_SECONDS = 20;
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Ends a child together with the servers and workers that it started. */
function endGroup(child) {
  try {
    process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

async function runContender(row, name, { env, python }) {
  const folder = mkdtempSync(join(tmpdir(), 'pmc-bench-'));
  const outcomeFile = join(folder, 'outcome.json');
  const contender = row.contenders[name];
  const [command, ...args] =
    typeof contender === 'function'
      ? [process.execPath, '--expose-gc', beside('contender.mjs'), outcomeFile, row.suite.url, row.name, name]
      : [python, beside('contender.py'), outcomeFile, contender.file, contender.name, JSON.stringify(contender.args)];

  const child = spawn(command, args, { cwd: folder, env, detached: true, stdio: ['ignore', 2, 2] });
  const limit = row.limitSeconds ?? DEFAULT_LIMIT_SECONDS;
  let failure = 'crashed';
  const timer = setTimeout(() => {
    failure = `not done in ${limit} s`;
    endGroup(child);
  }, limit * 1000);
  const interrupt = () => {
    endGroup(child);
    process.exit(130);
  };
  process.once('SIGINT', interrupt);
  try {
    await once(child, 'exit');
    return existsSync(outcomeFile) ? JSON.parse(readFileSync(outcomeFile, 'utf8')) : { failure };
  } finally {
    process.off('SIGINT', interrupt);
    clearTimeout(timer);
    endGroup(child);
    rmSync(folder, { recursive: true, force: true });
  }
}

/** For each contender `{ value }`, the median of its samples over all rounds, or `{ failure }`. */
export async function measureRow(row, { rounds, only, ...machine }) {
  const names = Object.keys(row.contenders).filter((name) => !only || name.includes(only));
  const runs = Object.fromEntries(names.map((name) => [name, { samples: [] }]));
  for (let round = 0; round < rounds; round++) {
    for (const name of names.filter((name) => !runs[name].failure)) {
      const { samples = [], failure } = await runContender(row, name, machine);
      runs[name] = { samples: [...runs[name].samples, ...samples], failure };
    }
  }
  const outcome = ({ samples, failure }) => (failure ? { failure } : { value: median(samples) });
  return Object.fromEntries(names.map((name) => [name, outcome(runs[name])]));
}
