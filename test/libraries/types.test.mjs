// The programs of numpy, pandas, polars and scikit-learn against the types that `pmc stubs` writes for them. Nothing
// here runs native code, so scripts/test-sanitize.js leaves this file out.
import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tool } from '../../scripts/lib/run.js';
import { PMC } from '../support/command.mjs';
import { execute, project, root, writeFiles } from '../support/project.mjs';

const LIBRARIES = ['numpy', 'pandas', 'polars', 'sklearn'];
const PATIENCE_MS = 400_000;

const read = (path) => readFileSync(join(root, path), 'utf8');

/** Gives each import of one of the libraries, or of a submodule, its type. */
function typed(source) {
  const imports = LIBRARIES.map((name) => `import type { Module as $${name} } from './${name}.mjs';\n`);
  const call = new RegExp(`python\\.import\\('((${LIBRARIES.join('|')})[\\w.]*)'\\)`, 'g');
  assert.match(source, call);
  const withType = (_, name, top) =>
    `python.import<$${top}${name.slice(top.length).replace(/\.(\w+)/g, "['$1']")}>('${name}')`;
  return source.replace(call, withType) + imports.join('');
}

describe('the types of real libraries', function () {
  this.timeout(PATIENCE_MS);
  const sources = {
    'readme.mts': /```js\n([\s\S]*?)```/.exec(read('README.md'))[1],
    ...Object.fromEntries(
      LIBRARIES.map((name) => [`programs/${name}.mts`, read(`test/libraries/programs/${name}.mts`)]),
    ),
    ...Object.fromEntries(LIBRARIES.map((name) => [`chains/${name}.mts`, read(`test/libraries/chains/${name}.mts`)])),
  };
  const fileFor = (name) => `uses-${name.replace('/', '-')}`;
  let cwd;
  let errors;

  before(async () => {
    cwd = project({
      'tsconfig.json': JSON.stringify({ ...JSON.parse(read('test/libraries/tsconfig.json')), include: ['.'] }),
    });
    const options = { cwd, timeout: PATIENCE_MS };
    await Promise.all(
      LIBRARIES.map((name) => execute(process.execPath, [PMC, 'stubs', name, '-o', `${name}.d.mts`], options)),
    );
    writeFiles(cwd, Object.fromEntries(Object.entries(sources).map(([name, text]) => [fileFor(name), typed(text)])));
    const output = await execute(...tool('typescript', 'tsc', '--pretty', 'false'), options).catch(
      (error) => error.message,
    );
    errors = output.split(/\n(?! )/).filter((line) => /error TS/.test(line));
    assert.ok(errors.length > 0 || output === '', output);
  });

  for (const name of Object.keys(sources)) {
    it(`compiles ${name} under strict, but for the lines that must not`, () => {
      assert.deepEqual(
        errors.filter((line) => line.startsWith(fileFor(name))),
        [],
      );
    });
  }

  it('has no error elsewhere', () =>
    assert.deepEqual(
      errors.filter((line) => !line.startsWith('uses-')),
      [],
    ));

  it('keeps each file small enough for an editor', () => {
    for (const name of LIBRARIES) assert.ok(statSync(join(cwd, `${name}.d.mts`)).size < 1.5e6, name);
  });
});
