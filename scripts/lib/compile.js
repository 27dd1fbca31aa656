// Builds native/core into programs of its own, for its tests and fuzzers, with the system's compiler.
const { execFile } = require('node:child_process');
const { existsSync, mkdirSync, readdirSync, statSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');
const { promisify } = require('node:util');
const { root, run } = require('./run.js');

function filesIn(folder, extension) {
  const names = readdirSync(join(root, folder), { recursive: true }).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => join(folder, name));
}

const modified = (path) => (existsSync(join(root, path)) ? statSync(join(root, path)).mtimeMs : 0);

/** Compiles the core and `sources` under .cache/`name`, and returns the program's path. */
async function buildWithCore({ name, program, compiler, flags, sources, linkFlags = [] }) {
  const folder = join('.cache', name);
  mkdirSync(join(root, folder), { recursive: true });
  const objectOf = (source) => join(folder, `${source.replace(/[\\/]/g, '-')}.o`);
  const headers = ['native/core', 'native/include', 'test/core'].flatMap((source) => filesIn(source, '.h'));
  const newestHeader = Math.max(...headers.map(modified));
  const all = [...filesIn('native/core', '.cc'), ...sources];
  const stale = all.filter((source) => modified(objectOf(source)) < Math.max(modified(source), newestHeader));
  const options = ['-std=c++20', '-Wall', '-Wextra', '-Werror', '-pthread', '-Inative', ...flags];
  const compileRest = async () => {
    for (let source = stale.pop(); source; source = stale.pop()) {
      await promisify(execFile)(compiler, [...options, '-c', source, '-o', objectOf(source)], { cwd: root });
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, compileRest));
  run(compiler, [...options, ...linkFlags, ...all.map(objectOf), '-o', join(folder, program)]);
  return join(root, folder, program);
}

module.exports = { buildWithCore, filesIn };
