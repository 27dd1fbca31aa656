// Takes a fresh clone to a working one. Each step does nothing when its work is already done.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { npm, root, run } = require('./run.js');
const { Venv, readRequirements } = require('./venv.js');

// Progress goes to stderr, since programs read what `npm pack` prints.
const PROGRESS = { stdio: ['ignore', 2, 2] };

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function matchesLockFile(folder) {
  const locked = Object.entries(readJson(join(folder, 'package-lock.json')).packages);
  return locked.every(([path, { version, optional }]) => {
    if (path === '' || optional) return true;
    const manifest = join(folder, path, 'package.json');
    return existsSync(manifest) && readJson(manifest).version === version;
  });
}

function installPackages(folder = root) {
  if (matchesLockFile(folder)) return;
  run(...npm('install', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund'), { cwd: folder, ...PROGRESS });
}

function build() {
  run(...npm('run', '--silent', 'build'), PROGRESS);
}

/** Installs the npm packages and the given Python requirements, and returns the local environment. */
function installTools(requirementsFile = 'requirements-dev.txt') {
  installPackages();
  return new Venv().create().install(readRequirements(requirementsFile));
}

module.exports = { build, installPackages, installTools };
