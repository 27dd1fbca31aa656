// Runs when the package is installed: builds from source unless a prebuilt addon loads on this machine.
const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { platformName } = require('./platform-name.js');

const prebuilt = join(__dirname, '..', 'prebuilds', platformName, 'pmc.node');
// In another process, because a binary made for another C library may crash the one that loads it.
const loads = () => spawnSync(process.execPath, ['-e', 'require(process.argv[1])', prebuilt]).status === 0;

if (!existsSync(prebuilt) || !loads()) require('./build-addon.js').build(false);
