// Running other programs from the project's scripts. Uses nothing but Node, so it works before any set-up.
const { spawnSync } = require('node:child_process');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');

const root = join(__dirname, '..', '..');

/** How many builds or test runs may go on at once. */
const jobs = Math.max(Number(process.env.JOBS) || availableParallelism(), 1);

class CommandFailed extends Error {}

function spawn(command, args, options) {
  const result = spawnSync(command, args, { cwd: root, encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  if (result.status === 0) return result.stdout;
  const reason = result.error?.message ?? (result.signal ? `signal ${result.signal}` : `exit code ${result.status}`);
  const printed = `${result.stdout ?? ''}${result.stderr ?? ''}`;
  throw new CommandFailed(`${[command, ...args].join(' ').slice(0, 300)} failed: ${reason}\n${printed}`.trimEnd());
}

/** Runs a program on this terminal, and throws if it fails. */
function run(command, args = [], options = {}) {
  spawn(command, args, { stdio: 'inherit', ...options });
}

/** Runs a program and returns what it printed. If it fails, the error holds all its output. */
function output(command, args = [], options = {}) {
  return spawn(command, args, options).trim();
}

/** The command and arguments that start npm. On Windows `npm` is a batch file, which cannot be spawned. */
function npm(...args) {
  const cli = process.env.npm_execpath;
  return cli?.endsWith('npm-cli.js') ? [process.execPath, [cli, ...args]] : ['npm', args];
}

/** The command and arguments that start a program of an installed npm package. */
function tool(packageName, name, ...args) {
  const folder = join(root, 'node_modules', packageName);
  const { bin } = require(join(folder, 'package.json'));
  return [process.execPath, [join(folder, typeof bin === 'string' ? bin : bin[name]), ...args]];
}

/** Runs a script's body, reporting a failed command without a stack trace. */
async function main(body) {
  try {
    await body();
  } catch (error) {
    console.error(error instanceof CommandFailed ? `\n${error.message}` : error);
    process.exitCode = 1;
  }
}

/** Runs every named step, also after one has failed, and throws at the end if any did. */
function runAll(steps) {
  const failed = [];
  for (const [name, step] of Object.entries(steps)) {
    console.log(`\n== ${name}`);
    try {
      step();
    } catch (error) {
      if (!(error instanceof CommandFailed)) throw error;
      console.error(error.message);
      failed.push(name);
    }
  }
  if (failed.length > 0) throw new CommandFailed(`Failed: ${failed.join(', ')}`);
}

module.exports = { CommandFailed, jobs, main, npm, output, root, run, runAll, tool };
