import { spawnSync } from 'node:child_process';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { writeAtomically } from '../../atomic.js';
import { argumentsToRun } from '../../bridge/child.js';
import { findPython } from '../../bridge/locate.js';
import { moduleFile } from '../../bridge/target.js';
import { parse, UsageError } from '../command.js';

export const help = `Usage: pmc stubs MODULE_OR_FILE [-o FILE] [--check]

Writes TypeScript declarations for a Python module, whose type they export as Module. Types come from its
annotations, .pyi files and stub packages. The module and the submodules that it exports are imported, so their
top-level code runs.

  -o, --output FILE  Such as model.d.ts. Standard output by default.
  --check            Writes nothing, and fails if FILE is missing or stale.`;

function declarationsFor(module: string): string {
  const file = moduleFile(module);
  const args = argumentsToRun('pmc._stubs', file ?? module, String(file !== undefined));
  const child = spawnSync(findPython().executable, args, {
    encoding: 'utf8',
    // Sets in docstrings and defaults must print alike each time, for --check.
    env: { ...process.env, PYTHONHASHSEED: '0' },
    maxBuffer: 2 ** 28,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (child.status !== 0 || !child.stdout)
    throw new Error(`cannot import ${module}:\n${child.error?.message ?? child.stderr.trimEnd()}`);
  // Warnings come first, a line each, and then an empty line.
  const start = child.stdout.search(/^\n/m);
  process.stderr.write(child.stdout.slice(0, start));
  return child.stdout.slice(start + 1);
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, ['MODULE_OR_FILE'], {
    output: { type: 'string', short: 'o' },
    check: { type: 'boolean' },
  });
  const { output = '-', check } = values;
  if (check && output === '-') throw new UsageError('expected -o FILE with --check, found none');
  const declarations = declarationsFor(positionals[0]);
  if (check) {
    // A checkout on Windows may have changed the line ends.
    const present = (await readFile(output, 'utf8').catch(() => '')).replaceAll('\r\n', '\n');
    if (present !== declarations) throw new Error(`${output} is stale. Run: pmc stubs ${positionals[0]} -o ${output}`);
  } else if (output === '-') {
    process.stdout.write(declarations);
  } else {
    await mkdir(dirname(output), { recursive: true });
    await writeAtomically(output, declarations);
  }
  return 0;
}
