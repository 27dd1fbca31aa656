// Writes results into the documentation.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, machine, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { output, root } from '../../scripts/lib/run.js';
import { chart } from './chart.mjs';
import { markdownTables } from './table.mjs';

const START = '<!-- bench:start -->';
const END = '<!-- bench:end -->';
const PEERS = ['node-calls-python', 'concurrent-c-python', 'pythonia'];

export function describeMachine(python) {
  const version = (name) => JSON.parse(readFileSync(join(root, 'bench/node_modules', name, 'package.json'))).version;
  const script = 'import numpy, platform; print(f"CPython {platform.python_version()}, numpy {numpy.__version__}")';
  const memory = Math.round(totalmem() / 2 ** 30);
  const hardware = `${type()} ${machine()}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${memory} GiB`;
  const peers = PEERS.map((name) => `${name} ${version(name)}`).join(', ');
  return `${hardware}. Node ${process.versions.node}, ${output(python, ['-c', script])}, ${peers}.`;
}

/** Replaces what is between the markers of docs/performance.md, and draws docs/speed.svg. */
export function publish(results, machineDescription) {
  const docs = join(root, 'docs');
  const page = join(docs, 'performance.md');
  const old = existsSync(page) ? readFileSync(page, 'utf8') : `# Performance\n\n${START}\n${END}\n`;
  const [start, end] = [old.indexOf(START), old.indexOf(END)];
  if (start < 0 || end < start) throw new Error(`docs/performance.md needs the lines ${START} and ${END}`);
  const figures = `${START}\n\n${machineDescription}\n\n${markdownTables(results)}\n\n`;
  mkdirSync(docs, { recursive: true });
  writeFileSync(page, old.slice(0, start) + figures + old.slice(end));
  writeFileSync(join(docs, 'speed.svg'), chart(results));
}
