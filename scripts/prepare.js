// Runs before the package is packed, or installed from git: builds it and puts the binaries in prebuilds/.
const { copyFileSync, mkdirSync } = require('node:fs');
const { join } = require('node:path');
const { main, root, run } = require('./lib/run.js');
const { build, installPackages } = require('./lib/setup.js');

const STRIP_OPTIONS = { linux: ['--strip-unneeded'], darwin: ['-x'] }[process.platform];

main(() => {
  installPackages();
  build();

  const folder = join(root, 'prebuilds', `${process.platform}-${process.arch}`);
  mkdirSync(folder, { recursive: true });
  for (const name of ['pmc.node', 'pmc_extension.node']) {
    copyFileSync(join(root, 'build', 'Release', name), join(folder, name));
    if (STRIP_OPTIONS) run('strip', [...STRIP_OPTIONS, join(folder, name)]);
  }
});
