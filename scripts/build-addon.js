// Builds the addon and the Python extension into build/Release. Only what changed is compiled again.
const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');

const root = join(__dirname, '..');

/** npm ships node-gyp, so the package need not depend on it. */
function findNodeGyp() {
  const beside = 'node_modules/npm/node_modules/node-gyp/bin/node-gyp.js';
  const bin = dirname(process.execPath);
  const found = [process.env.npm_config_node_gyp, join(bin, '../lib', beside), join(bin, beside)].find(
    (path) => path && existsSync(path),
  );
  if (!found) throw new Error('node-gyp was not found. Run this script through npm: npm run build');
  return found;
}

/** Most installs have the headers under Node's own prefix, which saves a download. */
function headerOptions() {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
}

execFileSync(
  process.execPath,
  [findNodeGyp(), 'configure', 'build', '--jobs=max', '--loglevel=error', ...headerOptions()],
  { cwd: root, stdio: 'inherit' },
);
