#!/usr/bin/env node
// The pmc command. It exits with 0 on success, 1 on failure and 2 for a mistake in the command line.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PythonError } from '../bridge/errors.js';
import { packageRoot } from '../native.js';
import { type Command, UsageError } from './command.js';

/** Each is loaded only when it runs. */
const COMMANDS = new Map<string, [summary: string, load: () => Promise<Command>]>([
  ['inspect', ['Show a stored value or an XML file as a tree', () => import('./commands/inspect.js')]],
  ['convert', ['Convert a stored value to another format', () => import('./commands/convert.js')]],
  ['stubs', ['Write TypeScript declarations for a Python module', () => import('./commands/stubs.js')]],
  ['run', ['Run a Python script that uses npm packages', () => import('./commands/run.js')]],
  ['serve', ["Serve a Python file's functions over REST and SOAP", () => import('./commands/serve.js')]],
  ['setup', ["Make .venv and install the project's Python packages", () => import('./commands/setup.js')]],
  ['doctor', ['Check the Python that the bridge would use', () => import('./commands/doctor.js')]],
]);

const HELP = `Usage: pmc COMMAND [ARGUMENTS]

${Array.from(COMMANDS, ([name, [summary]]) => `  ${name.padEnd(9)}${summary}`).join('\n')}

pmc COMMAND --help describes one. pmc --version prints the version.`;

const asksForHelp = (argument: string): boolean => argument === '--help' || argument === '-h';

async function main([name = '', ...args]: string[]): Promise<number> {
  if (asksForHelp(name) || name === 'help' || name === '--version') {
    console.log(
      name === '--version' ? JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')).version : HELP,
    );
    return 0;
  }
  const [, load] = COMMANDS.get(name) ?? [];
  if (!load) {
    console.error(name ? `pmc: expected a command, found ${name}\n\n${HELP}` : HELP);
    return 2;
  }
  const command = await load();
  try {
    const own = command.passesArgumentsOn ? args.slice(0, 1) : args;
    if (!own.some(asksForHelp)) return await command.run(args);
    console.log(command.help);
    return 0;
  } catch (error) {
    const isUsage = error instanceof UsageError;
    const text = error instanceof PythonError ? error.traceback.trimEnd() : (error as Error).message;
    console.error(`pmc ${name}: ${text}${isUsage ? `\n${command.help.split('\n')[0]}` : ''}`);
    return isUsage ? 2 : 1;
  }
}

// The reader has seen enough, as `head` does.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
