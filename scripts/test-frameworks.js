// npm run test:frameworks: tries the packed package with Next.js, webpack, Vite, pnpm and Yarn. Arguments go to mocha.
const { join } = require('node:path');
const { main, root, run, tool } = require('./lib/run.js');
const { installPackages, installTools } = require('./lib/setup.js');

main(() => {
  const { env } = installTools();
  installPackages(join(root, 'test/install/frameworks'));
  const options = ['--no-config', '--timeout', '15m', ...process.argv.slice(2)];
  run(...tool('mocha', 'mocha', ...options, 'test/install/frameworks.mjs'), { env });
});
