// Each cross-compiled folder of prebuilds/ records the sources that it was built from, so that no old one is packed.
const { createHash } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { root } = require('../lib/run.js');

const stampOf = (name) => join(root, 'prebuilds', name, 'sources.sha256');

function hashOfSources() {
  const hash = createHash('sha256');
  for (const folder of ['native', 'scripts/prebuild']) {
    const names = readdirSync(join(root, folder), { recursive: true }).filter((name) => /\.(cc|h|js)$/.test(name));
    for (const name of names.map((name) => name.replaceAll('\\', '/')).sort()) {
      hash.update(`${name}\n${readFileSync(join(root, folder, name), 'utf8').replaceAll('\r', '')}`);
    }
  }
  return hash.digest('hex');
}

const isCurrent = (name) => existsSync(stampOf(name)) && readFileSync(stampOf(name), 'utf8') === hashOfSources();

function stalePrebuilds() {
  const names = existsSync(join(root, 'prebuilds')) ? readdirSync(join(root, 'prebuilds')) : [];
  return names.filter((name) => existsSync(stampOf(name)) && !isCurrent(name));
}

const stamp = (name, hash) => writeFileSync(stampOf(name), hash);

module.exports = { hashOfSources, isCurrent, stalePrebuilds, stamp };
