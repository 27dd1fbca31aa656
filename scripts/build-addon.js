// Builds the addon and the Python extension into build/Release. Only what changed is compiled again.
// With --sanitize, builds them with AddressSanitizer and UBSan into .cache/sanitize/build/Release.
const { spawn } = require('node:child_process');
const { existsSync, mkdirSync, symlinkSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { showProgress } = require('./build-progress.js');

const root = join(__dirname, '..');

function fail(problem) {
  console.error(`\npmc-bridge could not be built: ${problem}`);
  process.exit(1);
}

/** npm ships node-gyp, so the package need not depend on it. */
function findNodeGyp() {
  const beside = 'node_modules/npm/node_modules/node-gyp/bin/node-gyp.js';
  const bin = dirname(process.execPath);
  const found = [process.env.npm_config_node_gyp, join(bin, '../lib', beside), join(bin, beside)].find(
    (path) => path && existsSync(path),
  );
  return (
    found ?? fail('node-gyp was not found beside Node. Run `npm rebuild pmc-bridge`, or `npm run build` in a clone.')
  );
}

/** Most installs have the headers under Node's own prefix, which saves a download. */
function headerOptions() {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
}

/** node-gyp always builds beside binding.gyp, so a second build needs a second view of the sources. */
function linkedSources(folder) {
  mkdirSync(folder, { recursive: true });
  for (const name of ['binding.gyp', 'native', 'node_modules', 'scripts']) {
    if (!existsSync(join(folder, name))) symlinkSync(join('..', '..', name), join(folder, name));
  }
  return folder;
}

function build(sanitize) {
  const jobs = `--jobs=${process.env.JOBS ?? 'max'}`;
  const options = [jobs, '--loglevel=error', ...headerOptions(), ...(sanitize ? ['--sanitize=1'] : [])];
  const nodeGyp = spawn(process.execPath, [findNodeGyp(), 'configure', 'build', ...options], {
    cwd: sanitize ? linkedSources(join(root, '.cache', 'sanitize')) : root,
    env: { GNUMAKEFLAGS: '--no-print-directory', ...process.env },
    stdio: ['inherit', 'pipe', 'inherit'],
  });
  nodeGyp.stdout.pipe(process.stdout);
  showProgress(nodeGyp.stdout);
  nodeGyp.on('close', (status) => {
    if (status === 0) return;
    fail(
      'see the messages above. It needs Python 3, make and a C++20 compiler:\n' +
        '  Linux, GCC 11 or later: apt-get install build-essential, or apk add build-base\n' +
        '  macOS, Xcode 15 or later: xcode-select --install\n' +
        '  Windows: the "Desktop development with C++" workload of Visual Studio 2022 or later',
    );
  });
}

module.exports = { build, findNodeGyp, headerOptions };
if (require.main === module) build(process.argv.includes('--sanitize'));
