// Biome says nothing about a rule that matches no file, so each one is shown to refuse what it should.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path/posix';
import { tool } from '../../scripts/lib/run.js';
import { root, temporaryFolder, writeFiles } from '../support/project.mjs';

/** The files of a made-up ts/ that break `rule`. */
function refused(rule, sources) {
  const cwd = temporaryFolder();
  const settings = ['biome.json', 'ts/biome.jsonc', '.gitignore'].map((name) => [name, readFileSync(join(root, name))]);
  writeFiles(cwd, Object.fromEntries(settings));
  writeFiles(join(cwd, 'ts'), sources);
  const command = tool('@biomejs/biome', 'biome', 'lint', '--reporter=github', '--max-diagnostics=none');
  const { stdout } = spawnSync(...command, { cwd, encoding: 'utf8' });
  return Array.from(stdout.matchAll(new RegExp(`${rule},file=.*?/ts/(.*?),`, 'g')), ([, file]) => file).sort();
}

/** Tries an import from each folder into each other one. Those on one level are joined by a comma. */
function assertOrder(order) {
  const folders = order.split(' ').flatMap((names, level) => names.split(',').map((name) => ({ name, level })));
  const sources = {};
  const upwards = [];
  for (const from of folders) {
    for (const to of folders.filter((other) => other !== from)) {
      const file = `${from.name}/to-${to.name.replace('/', '-')}.ts`;
      sources[file] = `export type { A } from '${relative(dirname(file), to.name)}/a.js';`;
      if (to.level >= from.level) upwards.push(file);
    }
  }
  assert.deepEqual(refused('noRestrictedImports', sources), upwards.sort());
}

describe('the linter', () => {
  it('holds the folders of ts/ to their order', () => {
    assertOrder('protocol values types registry tape,xml formats containers bridge,params pool,service pythonia,cli');
    assertOrder('containers bridge arrow');
    assertOrder('containers bridge cli/commands');
  });

  it('holds the folders of ts/xml to their order', () => {
    assertOrder('registry xml/traverse xml/libxml2,xml/query xml/tree xml/reader xml/mapping formats');
  });

  it('keeps single files and new folders in their place', () => {
    const sources = {
      'atomic.ts': "import './formats/a.js';",
      'native.ts': "import './tape/a.js';",
      'new/a.ts': "import '../values/a.js';",
      'pool/a.ts': "import '../index.js';",
      'values/a.ts': "import '../native.js';",
      'xml/names.ts': "import './tree/a.js';",
      'xml/tree/a.ts': "import '../value-events.js';",
    };
    assert.deepEqual(refused('noRestrictedImports', sources), Object.keys(sources));
  });

  it('refuses a circle, even of types alone', () => {
    const sources = {
      'tape/a.ts': "import type { B } from './b.js'; export type A = B[];",
      'tape/b.ts': "import type { A } from './a.js'; export type B = A[];",
    };
    assert.deepEqual(refused('noImportCycles', sources), Object.keys(sources));
  });
});
