// npm run test:install: packs the package and installs it in the ways that users do. Arguments go to mocha.
const { join } = require('node:path');
const { main, root, run, tool } = require('./lib/run.js');
const { installPackages, installTools } = require('./lib/setup.js');

main(() => {
  const { env } = installTools();
  installPackages(join(root, 'test/install'));
  const options = ['--no-config', '--timeout', '15m', ...process.argv.slice(2)];
  const files = ['install', 'python-package', 'modules'].map((name) => `test/install/${name}.mjs`);
  run(...tool('mocha', 'mocha', ...options, ...files), { env });
});
