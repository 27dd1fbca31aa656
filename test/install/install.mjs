// Installs the package as users do. It compiles the addon several times, so it runs apart: npm run test:install.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tool } from '../../scripts/lib/run.js';
import { platformName as PLATFORM } from '../../scripts/platform-name.js';
import { codeBlocks } from '../support/markdown.mjs';
import { execute, root, temporaryFolder, writeFiles } from '../support/project.mjs';
import { SLOW, snapshot } from './snapshot.mjs';
import { install, pack, userEnv } from './tarball.mjs';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => manifest.name + path.slice(1));

const checker = (name) => join(root, 'test/install/node_modules/.bin', name);
const installed = (folder, ...path) => join(folder, 'node_modules', manifest.name, ...path);

/** Runs the README's first example as an ES module and as CommonJS, with the files that come before it. */
async function assertReadmeRuns(cwd, env) {
  const blocks = codeBlocks(join(root, 'README.md'));
  const first = blocks.findIndex(({ program }) => /\.m[jt]s$/.test(program));
  for (const { file, code } of blocks.slice(0, first)) if (file) writeFiles(cwd, { [file]: code });
  const { transformSync } = await import('esbuild');
  const esm = transformSync(blocks[first].code, { loader: 'ts', target: 'node20' }).code;
  const required = esm.replace(/^import (\{[^}]*\}|\w+) from ("[^"]+");$/gm, 'const $1 = require($2);');
  writeFiles(cwd, { 'first.mjs': esm, 'first.cjs': `(async () => {\n${required}})();` });
  const printed = await execute(process.execPath, ['first.mjs'], { cwd, env });
  assert.match(printed, /\S/);
  assert.equal(await execute(process.execPath, ['first.cjs'], { cwd, env }), printed);
}

const SHARES_MEMORY = `
  const { python } = require('pmc-bridge');
  const samples = Float32Array.of(1, 2);
  python.exec('x *= 2', { x: samples });
  python.async(python.import('math')).hypot(3, 4).then((length) => console.log(samples.join(), length));`;

async function assertPoolWorks(cwd, env) {
  writeFiles(cwd, {
    'work.py': 'def scale(x, factor):\n    x *= factor\n    return {(1, 2)}',
    'pool.mjs': `
      import { pool, sharedArray } from 'pmc-bridge/pool';
      const workers = pool({ size: 1 });
      const samples = sharedArray('float32', 2).fill(1);
      const [pair] = await workers.call('./work.py:scale', [samples, 3]);
      console.log(samples.join(), pair.join());
      await workers.close();`,
  });
  assert.equal(await execute(process.execPath, ['pool.mjs'], { cwd, env }), '3,3 1,2\n');
}

describe('the tarball', () => {
  let tarball;
  let files;
  before(async () => {
    ({ tarball, files } = await pack());
  });

  it('holds the binaries, and nothing left over from development', () => {
    for (const name of ['pmc.node', 'pmc_extension.node']) assert.ok(files.includes(`prebuilds/${PLATFORM}/${name}`));
    const stray = files.filter((path) => /^(build|test|bench|ts|\.\w+)\/|__pycache__|\.(o|so|tgz)$/.test(path));
    assert.deepEqual(stray, []);
  });

  it('holds every page that the README links to', () => {
    const links = readFileSync(join(root, 'README.md'), 'utf8').matchAll(/\]\((?!\w+:)([^)#]+)[^)]*\)/g);
    const paths = Array.from(links, ([, path]) => path);
    assert.ok(paths.includes('docs/install.md'));
    assert.deepEqual(
      paths.filter((path) => !files.includes(path)),
      [],
    );
  });

  it('has stripped binaries that do not name the machine they were built on', () => {
    for (const name of readdirSync(join(root, 'prebuilds', PLATFORM))) {
      const binary = readFileSync(join(root, 'prebuilds', PLATFORM, name));
      for (const text of ['.symtab', root]) assert.ok(!binary.includes(text), `${name} contains ${text}`);
    }
  });

  it('satisfies publint', async () => {
    assert.match(await execute(checker('publint'), ['run', '--strict', tarball]), /All good/);
  });

  it('satisfies arethetypeswrong', async () => {
    assert.match(await execute(checker('attw'), ['--no-definitely-typed', tarball]), /No problems found/);
  });
});

describe('installed from the tarball with no scripts, compiler or network', () => {
  let cwd;
  let env;
  before(async () => {
    const bin = temporaryFolder();
    symlinkSync(process.execPath, join(bin, 'node'));
    env = { PATH: bin };
    const flags = ['--ignore-scripts', '--offline', '--cache', temporaryFolder()];
    cwd = await install((await pack()).tarball, { flags, env });
  });

  it("runs the README's first example through import and require", () => assertReadmeRuns(cwd, env));

  it('runs the pool', () => assertPoolWorks(cwd, env));

  /** The optional peer of pmc-bridge/arrow, which the tests before these do without. */
  function addArrow() {
    const link = join(cwd, 'node_modules/apache-arrow');
    if (!existsSync(link)) symlinkSync(join(root, 'node_modules/apache-arrow'), link, 'junction');
  }

  it('gives import and require the same exports, for every entry', async () => {
    addArrow();
    const source = `
      import assert from 'node:assert/strict';
      import { createRequire } from 'node:module';
      for (const entry of ${JSON.stringify(entries)}) {
        const [imported, required] = [await import(entry), createRequire(import.meta.url)(entry)];
        // That entry has a copy for each build of apache-arrow.
        const seen = (value) => (entry.endsWith('/arrow') ? typeof value : value);
        for (const name of Object.keys(required))
          assert.equal(seen(imported[name]), seen(required[name]), entry + ': ' + name);
        console.log(entry, Object.keys(required).length > 0);
      }`;
    writeFiles(cwd, { 'entries.mjs': source });
    const printed = await execute(process.execPath, ['entries.mjs'], { cwd, env });
    assert.equal(printed, entries.map((entry) => `${entry} true\n`).join(''));
  });

  it('has declarations that compile under strict, from both kinds of module', async () => {
    addArrow();
    const source = entries.map((entry, i) => `export * as entry${i} from '${entry}';\n`).join('');
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'node20',
      target: 'es2022',
      types: ['node'],
      typeRoots: [join(root, 'node_modules/@types')],
    };
    const tsconfig = JSON.stringify({ compilerOptions, files: ['typed.mts', 'typed.cts'] });
    writeFiles(cwd, { 'typed.mts': source, 'typed.cts': source, 'tsconfig.json': tsconfig });
    assert.equal(await execute(...tool('typescript', 'tsc'), { cwd }), '');
  });

  it('has declarations that TypeScript 5.0 compiles, but for two entries', async () => {
    // The service has always needed 5.4, and apache-arrow's own declarations decide for tables.
    const oldest = entries.filter((entry) => !/\/(service|arrow)$/.test(entry));
    const source = oldest.map((entry, i) => `export * as entry${i} from '${entry}';\n`).join('');
    writeFiles(cwd, { 'oldest.mts': source });
    const modules = join(root, 'test/install/node_modules');
    const options = '--strict --noEmit --module node16 --target es2022 --types node oldest.mts'.split(' ');
    const command = [join(modules, 'oldest-typescript/bin/tsc'), '--typeRoots', join(modules, '@types'), ...options];
    assert.equal(await execute(process.execPath, command, { cwd }), '');
  });

  it('has the pmc command', async () => {
    assert.match(await execute(join(cwd, 'node_modules/.bin/pmc'), ['doctor'], { cwd, env }), /numpy/);
  });

  for (const [format, extension] of Object.entries({ cjs: 'cjs', esm: 'mjs' })) {
    it(`works from an esbuild bundle in ${format} format, with the package external`, async () => {
      const source = SHARES_MEMORY.replace(
        "const { python } = require('pmc-bridge')",
        "import { python } from 'pmc-bridge'",
      );
      writeFiles(cwd, { 'app.ts': source });
      const options = ['--bundle', '--minify', '--platform=node', `--format=${format}`, '--external:pmc-bridge'];
      await execute(checker('esbuild'), ['app.ts', ...options, `--outfile=out/app.${extension}`], { cwd });
      assert.equal(await execute(process.execPath, [`out/app.${extension}`], { cwd, env }), '2,4 5\n');
    });
  }

  for (const mode of ['--runInBand', '--maxWorkers=2']) {
    it(`works under Jest with ${mode}`, async () => {
      // Each file gets a realm and a copy of the package of its own.
      const test = readFileSync(new URL('under-jest.cjs', import.meta.url));
      writeFiles(cwd, { 'jest/a.test.js': test, 'jest/b.test.js': test, 'jest/c.test.js': test });
      const report = JSON.parse(await execute(checker('jest'), ['--json', '--no-cache', mode], { cwd }));
      assert.deepEqual([report.numPassedTestSuites, report.numPassedTests > 0, report.numFailedTests], [3, true, 0]);
    });
  }
});

describe('installed with scripts', () => {
  /** The tarball, with its prebuilt binaries altered. */
  async function repack(alter) {
    const folder = temporaryFolder();
    await execute('tar', ['-xzf', (await pack()).tarball], { cwd: folder });
    alter(join(folder, 'package/prebuilds', PLATFORM));
    await execute('tar', ['-czf', 'altered.tgz', 'package'], { cwd: folder });
    return join(folder, 'altered.tgz');
  }

  it('compiles nothing where the prebuilt addon loads', async () => {
    const cwd = await install((await pack()).tarball);
    assert.equal(existsSync(installed(cwd, 'build')), false);
    await assertReadmeRuns(cwd);
  });

  it('builds from source where the prebuilt addon does not load', async () => {
    const tarball = await repack((prebuilds) => {
      for (const name of readdirSync(prebuilds)) writeFileSync(join(prebuilds, name), 'made for another C library');
    });
    const cwd = await install(tarball);
    await assertReadmeRuns(cwd);
    await assertPoolWorks(cwd);
  });

  it('names the command that builds it, on another platform where scripts were blocked', async () => {
    const tarball = await repack((prebuilds) => renameSync(prebuilds, `${prebuilds}-other`));
    const cwd = await install(tarball, { flags: ['--ignore-scripts'] });
    const attempt = () => execute(process.execPath, ['-e', SHARES_MEMORY], { cwd });
    const { message } = await attempt().catch((error) => error);
    const [, script] = /^Build it with: node (.+)/m.exec(message);
    await execute(process.execPath, [script], { cwd, env: userEnv, ...SLOW });
    assert.equal(await attempt(), '2,4 5\n');
  });

  it('builds from a git URL', async () => {
    const cwd = await install((await snapshot()).url, { flags: ['--allow-git=root'] });
    await assertReadmeRuns(cwd);
    await assertPoolWorks(cwd);
  });
});
