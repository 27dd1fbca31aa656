import { statSync } from 'node:fs';
import { python } from '../../bridge/index.js';
import { native } from '../../native.js';
import { UsageError } from '../command.js';

export const help = `Usage: pmc run SCRIPT [ARGUMENTS]

Runs a Python file as __main__ inside Node, where pmc.js.require loads npm packages, and exits with its status.
Everything after SCRIPT is the script's own.`;

export const passesArgumentsOn = true;

const STATUS_AFTER_CTRL_C = 130;

export async function run(args: string[]): Promise<number> {
  const [script] = args;
  if (script === undefined || statSync(script, { throwIfNoEntry: false })?.isDirectory() !== false) {
    throw new UsageError(`expected a Python file, found ${script === undefined ? 'none' : `no file at ${script}`}`);
  }
  native().reserveMainThread();
  const runner = python.import('pmc._bridge.script');
  const status: number | null = await python.async(runner).run(args);
  runner.finalize();
  if (status === null && process.platform !== 'win32') process.on('exit', () => process.kill(process.pid, 'SIGINT'));
  // The script decides when the program ends, whatever timers and sockets its packages have left open.
  return process.exit(status ?? STATUS_AFTER_CTRL_C);
}
