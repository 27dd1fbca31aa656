// Bun and Deno, with the addon that was built on this machine.
const { existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { CommandFailed, root } = require('../lib/run.js');
const { installPackages, installTools } = require('../lib/setup.js');

/** Each runtime's npm package has its executable in a package for the platform. */
function executable(scope, ...path) {
  const folder = join(root, 'test/platforms/runtimes');
  installPackages(folder);
  const packages = join(folder, 'node_modules', scope);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const paths = readdirSync(packages).map((name) => join(packages, name, ...path) + suffix);
  const found = paths.sort().findLast((path) => !path.includes('musl') && existsSync(path));
  if (!found) throw new CommandFailed(`expected an executable in ${packages}, found none`);
  return found;
}

const bun = () => ({ node: executable('@oven', 'bin', 'bun'), flags: ['--expose-gc'], python: installTools().python });

const deno = () => ({
  node: executable('@deno', 'deno'),
  flags: ['run', '--allow-all', '--no-lock', '--v8-flags=--expose-gc,--no-concurrent-recompilation'],
  python: installTools().python,
  env: { DENO_NO_UPDATE_CHECK: '1' },
});

module.exports = { bun, deno };
