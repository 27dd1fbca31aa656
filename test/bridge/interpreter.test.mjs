import assert from 'node:assert/strict';
import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Venv } from '../../scripts/lib/venv.js';
import { execute, project, pythonExecutable, runModule, temporaryFolder, writeFiles } from '../support/project.mjs';

const NO_PYTHON = { PMC_PYTHON: undefined, VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined, PATH: temporaryFolder() };
const IMPORTS = "import assert from 'node:assert/strict';\nimport { NDArray, python, tuple } from 'pmc-bridge';\n";

async function makeVenv(folder) {
  await execute(pythonExecutable, ['-m', 'venv', '--without-pip', folder]);
  return new Venv(folder);
}

describe('the choice of interpreter', () => {
  const venvs = {};
  let withVenv;
  before(async () => {
    withVenv = project();
    mkdirSync(join(withVenv, 'src/deep'), { recursive: true });
    venvs.nearest = await makeVenv(join(withVenv, '.venv'));
    for (const name of ['configured', 'PMC_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX', 'PATH']) {
      venvs[name] = await makeVenv(join(temporaryFolder(), `${name} é`));
    }
  });

  const order = ['configured', 'PMC_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX', 'nearest', 'PATH'];
  for (const [rank, name] of order.entries()) {
    it(`takes ${name} before ${order.slice(rank + 1).join(', ') || 'giving up'}`, async () => {
      const offered = (source, value) => (order.indexOf(source) >= rank ? value : undefined);
      const env = {
        PMC_PYTHON: offered('PMC_PYTHON', venvs.PMC_PYTHON.python),
        VIRTUAL_ENV: offered('VIRTUAL_ENV', venvs.VIRTUAL_ENV.folder),
        CONDA_PREFIX: offered('CONDA_PREFIX', venvs.CONDA_PREFIX.folder),
        PATH: venvs.PATH.bin,
      };
      const configure = offered(
        'configured',
        `python.configure(${JSON.stringify({ executable: venvs[name].python })});`,
      );
      const source = `${IMPORTS}${configure ?? ''}
        const { prefix, executable } = python.import('sys');
        console.log(JSON.stringify([prefix, executable.startsWith(prefix)]));`;
      const cwd = offered('nearest', join(withVenv, 'src/deep')) ?? project();
      writeFiles(cwd, { 'main.mjs': source });
      const printed = await execute(process.execPath, ['main.mjs'], { cwd, env });
      assert.deepEqual(JSON.parse(printed), [venvs[name].folder, true]);
    });
  }

  it('adds `path` to where modules are found', async () => {
    const source = `${IMPORTS}python.configure({ path: ['lib'] });\nconsole.log(python.import('answers').best);`;
    assert.equal(await runModule(source, { files: { 'lib/answers.py': "best = 'found'" } }), 'found\n');
  });

  it('refuses another executable once Python has started', async () => {
    const source = `${IMPORTS}python.eval('1');
      assert.throws(() => python.configure(${JSON.stringify({ executable: venvs.PATH.python })}), /before|already/);
      console.log(python.eval('"alive"'));`;
    assert.equal(await runModule(source), 'alive\n');
  });
});

describe('no usable Python', () => {
  const failure = (env, files) =>
    runModule(`${IMPORTS}try { python.eval('1'); } catch (error) { console.log(error.message); }`, { env, files });

  function fakePython(body) {
    const folder = temporaryFolder();
    writeFiles(folder, { python: `#!/bin/sh\n${body}\n` });
    chmodSync(join(folder, 'python'), 0o755);
    return join(folder, 'python');
  }

  it('still lets the package load and its values work', async () => {
    const source = `${IMPORTS}
      assert.deepEqual(python.stats(), { handles: 0, buffers: 0, callbacks: 0 });
      console.log(JSON.stringify([tuple(1, 2), NDArray.from([[1, 2]]).transpose().toArray()]));`;
    assert.equal(await runModule(source, { env: NO_PYTHON }), '[[1,2],[[1],[2]]]\n');
  });

  it('says what was tried and how to fix it', async () => {
    const message = await failure(NO_PYTHON);
    for (const part of [/python3/, /3\.11/, /PMC_PYTHON/]) assert.match(message, part);
  });

  it('does not pass over a PMC_PYTHON that is missing', async () => {
    assert.match(await failure({ PMC_PYTHON: '/no/such/python' }), /\/no\/such\/python/);
  });

  for (const [name, body] of Object.entries({ fails: 'exit 3', 'is no Python': 'echo hello', 'is silent': 'true' })) {
    it(`names an executable that ${name}`, async () => {
      const executable = fakePython(body);
      assert.ok((await failure({ PMC_PYTHON: executable })).includes(executable));
    });
  }

  it('throws when Python fails to start', async () => {
    assert.match(await failure({ PYTHONIOENCODING: 'no-such-codec' }), /failed to start.*encoding/);
  });

  it('can be configured after the failure', async () => {
    const source = `${IMPORTS}assert.throws(() => python.eval('1'));
      python.configure(${JSON.stringify({ executable: pythonExecutable })});
      console.log(python.eval('"started"'));`;
    assert.equal(await runModule(source, { env: NO_PYTHON }), 'started\n');
  });
});
