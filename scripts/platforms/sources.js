// Fetching other platforms' programs through this machine's own apt, npm and pip settings.
const { spawnSync } = require('node:child_process');
const { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { CommandFailed, npm, output, root, run } = require('../lib/run.js');
const { Venv, findPython } = require('../lib/venv.js');

const cache = join(root, '.cache', 'platforms');

/** A folder of the cache, which `fill` fills once. An attempt that failed halfway is made again. */
function cached(name, fill) {
  const folder = join(cache, name);
  if (existsSync(join(folder, '.complete'))) return folder;
  console.log(`Setting up ${name}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  fill(folder);
  writeFileSync(join(folder, '.complete'), '');
  return folder;
}

/** Installs Debian packages on this machine, which takes root if any is missing. */
function needSystemPackages(...names) {
  const isInstalled = (name) => /ok installed/.test(spawnSync('dpkg-query', ['--status', name]).stdout);
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  run('apt-get', ['update', '-qq']);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['install', '-qq', '-y', '--no-install-recommends', ...missing], { env });
}

/** Runs apt-get on a state of its own, for another release or architecture. */
function privateApt(release, architecture) {
  const [mirror] = output('apt-get', ['indextargets', '--no-release-info', '--format', '$(REPO_URI)'])
    .split('\n')
    .filter((address) => /\/debian\/?$/.test(address));
  if (!mirror) throw new CommandFailed("expected one of apt's sources to be Debian's archive, found none");
  const optionsIn = (folder) =>
    Object.entries({
      'Dir::State': folder,
      'Dir::State::status': join(folder, 'status'),
      'Dir::Cache': folder,
      'Dir::Etc::SourceList': join(folder, 'sources.list'),
      'Dir::Etc::SourceParts': join(folder, 'none'),
      'APT::Architecture': architecture,
      'APT::Architectures': architecture,
      'Acquire::Languages': 'none',
    }).map(([name, value]) => `-o${name}=${value}`);
  const state = cached(`apt-${release}-${architecture}`, (folder) => {
    for (const name of ['lists/partial', 'none']) mkdirSync(join(folder, name), { recursive: true });
    const source = `[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] ${mirror} ${release} main`;
    writeFileSync(join(folder, 'sources.list'), `deb ${source}\ndeb-src ${source}\n`);
    writeFileSync(join(folder, 'status'), '');
    run('apt-get', [...optionsIn(folder), '-qq', '--error-on=any', 'update']);
  });
  return (args, options) => run('apt-get', [...optionsIn(state), '-qq', '-y', ...args], options);
}

/** Unpacks Debian packages, with all that they depend on, into a folder. */
function unpackDebian(folder, release, architecture, names) {
  const archives = join(folder, 'archives');
  mkdirSync(join(archives, 'partial'), { recursive: true });
  const options = [`-oDir::Cache::archives=${archives}`, '--download-only', '--no-install-recommends'];
  privateApt(release, architecture)([...options, 'install', ...names]);
  for (const name of readdirSync(archives).filter((name) => name.endsWith('.deb'))) {
    run('dpkg', ['--extract', join(archives, name), folder]);
  }
  rmSync(archives, { recursive: true });
}

/** Node's own builds are published on npm, a package for each platform. Returns the executable. */
function nodeFor(platform, major) {
  const name = `node-${platform}`;
  const folder = cached(`${name}-${major}`, (prefix) => {
    const options = ['--force', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    run(...npm('install', '--prefix', prefix, ...options, `${name}@${major}`));
  });
  return join(folder, 'node_modules', name, 'bin', platform.startsWith('win') ? 'node.exe' : 'node');
}

/** Installs the wheels of another platform and version of Python into a folder. */
function installWheels(folder, { python, platforms }, requirements) {
  const target = ['--target', folder, '--python-version', python, ...platforms.map((name) => `--platform=${name}`)];
  const options = [
    '--quiet',
    '--disable-pip-version-check',
    '--only-binary=:all:',
    '--no-warn-conflicts',
    '--no-compile',
  ];
  run(new Venv().create().python, ['-m', 'pip', 'install', ...options, ...target, ...requirements]);
}

/** Copies the portable part of this machine's standard library for a version of Python. */
function copyStandardLibrary(version, folder) {
  const library = output(findPython(version), ['-c', 'import os; print(os.path.dirname(os.__file__))']);
  const filter = (path) => !/\/(site-packages|__pycache__|test|lib-dynload|config-3[^/]*)$/.test(path);
  cpSync(library, folder, { recursive: true, filter });
  // The importlib in a later libpython calls this on the class, which early releases of 3.11 and 3.12 did not allow.
  const metadata = join(folder, 'importlib/metadata/__init__.py');
  const method = /(?<!@classmethod\n) {4}def invalidate_caches\(cls\)/;
  writeFileSync(metadata, readFileSync(metadata, 'utf8').replace(method, '    @classmethod\n$&'));
}

const manylinux = (machine) => ['2_28', '2_27', '2_26', '2_17', '2_5'].map((glibc) => `manylinux_${glibc}_${machine}`);

/** What the tests that run on every platform import. */
const TEST_REQUIREMENTS = ['numpy', 'hypothesis', 'joblib', 'dask[distributed]'];

module.exports = {
  TEST_REQUIREMENTS,
  cache,
  cached,
  copyStandardLibrary,
  installWheels,
  manylinux,
  needSystemPackages,
  nodeFor,
  privateApt,
  unpackDebian,
};
