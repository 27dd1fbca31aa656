// Runs every program in examples/ from a copy, as a user who has installed the package would.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { copyExample } from '../support/examples.mjs';
import { project, root, runFile } from '../support/project.mjs';

const examples = join(root, 'examples');
// In order of preference: a TypeScript source comes before the JavaScript compiled from it.
const EXTENSIONS = ['mts', 'ts', 'mjs', 'js', 'cjs', 'py'];
const ENTRY_POINTS = EXTENSIONS.flatMap((extension) => [`index.${extension}`, `main.${extension}`]);

function runExample(name) {
  const files = readdirSync(join(examples, name));
  const entry = ENTRY_POINTS.find((candidate) => files.includes(candidate));
  assert.ok(entry, `examples/${name} needs an index or main file that runs to its end`);
  return runFile(copyExample(name, project()), entry);
}

const expectedOutput = {
  parquet: [/'Perth' +│ 30000/, /30000 trips in Oslo, at 1\.77 a kilometre/, /\d+ trips over 20 km/],
  quickstart: [/after filtering: 0\.0\d+/, /same buffer: true/, /accuracy on 450 unseen digits: 9\d\.\d%/],
};

describe('examples', () => {
  for (const { name } of readdirSync(examples, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
    // It has a test file of its own.
    if (existsSync(join(root, 'test/docs', `${name}.test.mjs`))) continue;
    it(`runs ${name}`, async () => {
      const printed = await runExample(name);
      for (const pattern of expectedOutput[name] ?? [/\S/]) assert.match(printed, pattern);
    });
  }
});
