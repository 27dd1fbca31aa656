// Long test runs, one for each core at a time.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { closeSync, mkdirSync, openSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { CommandFailed, jobs, root, run } = require('./run.js');

const logs = join(root, '.cache', 'logs');

/** By the name of each step that is running, the file that it writes to. */
const unfinished = new Map();

function printLog(name, ending) {
  console.log(`\n== ${name} ${ending}\n${readFileSync(unfinished.get(name), 'utf8')}`);
  unfinished.delete(name);
}

/** Like `run`, but prints all the output at the end. A pipe would fill while another step sets itself up. */
async function runAside(name, command, args, options) {
  mkdirSync(logs, { recursive: true });
  const path = join(logs, `${name.replace(/[^\w.]+/g, '-')}.log`);
  console.log(`Writing to ${path}`);
  const [log, started] = [openSync(path, 'w'), Date.now()];
  unfinished.set(name, path);
  const child = spawn(command, args, { cwd: root, stdio: ['ignore', log, log], ...options });
  closeSync(log);
  const failure = await once(child, 'exit').then(
    ([status, signal]) => status !== 0 && (signal ? `signal ${signal}` : `exit code ${status}`),
    (error) => error.message,
  );
  printLog(name, `ended after ${Math.round((Date.now() - started) / 1000)} s`);
  if (failure) throw new CommandFailed(`${name} failed: ${failure}`);
}

/**
 * Like `runAll`. Each step sets itself up while no other does, then awaits the function that it is given, which takes
 * the arguments of `run` and lets the next step begin.
 */
async function runSideBySide(steps) {
  const waiting = Object.entries(steps);
  const lanes = Math.min(jobs, waiting.length);
  // As when CI ends a step that hangs.
  process.once('SIGTERM', () => {
    for (const name of unfinished.keys()) printLog(name, 'was still running');
    process.exit(1);
  });
  const failed = [];
  const runRest = async () => {
    while (waiting.length > 0) {
      const [name, step] = waiting.shift();
      console.log(`\n== ${name}`);
      try {
        await step(lanes === 1 ? run : (...args) => runAside(name, ...args));
      } catch (error) {
        if (!(error instanceof CommandFailed)) throw error;
        console.error(error.message);
        failed.push(name);
      }
    }
  };
  await Promise.all(Array.from({ length: lanes }, runRest));
  if (failed.length > 0) throw new CommandFailed(`Failed: ${failed.join(', ')}`);
}

module.exports = { runSideBySide };
