// Runs before the package is packed, or installed from git: builds it and puts the binaries in prebuilds/.
const { copyFileSync, mkdirSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { main, root, run } = require('./lib/run.js');
const { build, installPackages } = require('./lib/setup.js');
const { platformName } = require('./platform-name.js');
const { isCurrent, stalePrebuilds } = require('./prebuild/stamp.js');

const STRIP_OPTIONS = { linux: ['--strip-unneeded'], darwin: ['-x'] }[process.platform];

main(() => {
  installPackages();
  build();

  // What `npm run prebuilds` made runs on older systems than this one, so it stays if it is of these sources.
  for (const name of stalePrebuilds()) {
    console.error(`Removing prebuilds/${name}, which other sources built. \`npm run prebuilds\` makes it again.`);
    rmSync(join(root, 'prebuilds', name), { recursive: true });
  }
  if (isCurrent(platformName)) return;
  const folder = join(root, 'prebuilds', platformName);
  mkdirSync(folder, { recursive: true });
  for (const name of ['pmc.node', 'pmc_extension.node']) {
    copyFileSync(join(root, 'build', 'Release', name), join(folder, name));
    if (STRIP_OPTIONS) run('strip', [...STRIP_OPTIONS, join(folder, name)]);
  }
});
