// A program that makes its own assertions in a child process, with a Python module at hand as `py`.
import assert from 'node:assert/strict';
import { runModule } from './project.mjs';

const PRELUDE = `
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { kw, python } from 'pmc-bridge';
const py = python.import('./scenario.py');
`;

const program = (source) => `${PRELUDE}${source}\nconsole.log('finished');`;

async function runToTheEnd(main, files) {
  const output = await runModule(main, { files, flags: ['--expose-gc'], timeout: 90_000 });
  assert.match(output, /finished\n$/);
}

export function runScenario(python, source, files = {}) {
  return runToTheEnd(program(source), { 'scenario.py': python, ...files });
}

export function runInWorker(python, source) {
  const main = "import { Worker } from 'node:worker_threads'; new Worker('./worker.mjs');";
  return runToTheEnd(main, { 'scenario.py': python, 'worker.mjs': program(source) });
}
