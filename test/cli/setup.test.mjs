// Installs a wheel that is made here, so no registry is asked.
import assert from 'node:assert/strict';
import { existsSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pmc } from '../support/command.mjs';
import { execute, project, pythonExecutable, temporaryFolder, writeFiles } from '../support/project.mjs';

const WHEEL = {
  'greeting.py': 'text = "hello"',
  'greeting-1.0.dist-info/METADATA': 'Metadata-Version: 2.1\nName: greeting\nVersion: 1.0\n',
  'greeting-1.0.dist-info/WHEEL': 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
  'greeting-1.0.dist-info/RECORD': '',
};

describe('pmc setup', () => {
  let withUv;
  let withPip;
  before(async () => {
    const wheels = temporaryFolder();
    writeFiles(wheels, WHEEL);
    const zip = ['-m', 'zipfile', '-c', 'greeting-1.0-py3-none-any.whl', 'greeting.py', 'greeting-1.0.dist-info'];
    await execute(pythonExecutable, zip, { cwd: wheels });
    const offline = { PIP_NO_INDEX: '1', PIP_FIND_LINKS: wheels, UV_OFFLINE: '1', UV_FIND_LINKS: wheels };
    const unset = { PMC_PYTHON: undefined, VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined };
    const bin = temporaryFolder();
    symlinkSync(join(dirname(pythonExecutable), 'uv'), join(bin, 'uv'));
    symlinkSync(realpathSync(pythonExecutable), join(bin, 'python3'));
    withUv = { ...offline, ...unset, UV_NO_CACHE: '1', PATH: bin };
    withPip = { ...withUv, PATH: temporaryFolder(), PMC_PYTHON: pythonExecutable };
  });

  function greeting(cwd) {
    const source = "console.log(require('pmc-bridge').python.import('greeting').text)";
    return execute(process.execPath, ['--input-type=commonjs', '-e', source], { cwd, env: withUv });
  }

  it('installs requirements.txt with pip, and says that another Python is set', async () => {
    const cwd = project({ 'requirements.txt': 'greeting\n', 'pyproject.toml': '[tool.ruff]\n' });
    const { status, stdout, stderr } = pmc(['setup'], { cwd, env: withPip });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /-m pip install[\s\S]*is ready, but PMC_PYTHON is set/);
    assert.equal(await greeting(cwd), 'hello\n');
  });

  it("installs pyproject.toml's dependencies with uv, and keeps an environment that is there", async () => {
    const cwd = project();
    assert.match(pmc(['setup'], { cwd, env: withUv }).stdout, /uv venv[\s\S]*Nothing to install/);
    const pyproject = '[project]\nname = "app"\nversion = "1"\ndependencies = ["greeting>=1"]';
    writeFiles(cwd, { '.venv/kept': '', 'pyproject.toml': pyproject });
    const { status, stdout, stderr } = pmc(['setup'], { cwd, env: withUv });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /uv pip install[\s\S]*is ready\./);
    assert.ok(existsSync(join(cwd, '.venv/kept')));
    assert.equal(await greeting(cwd), 'hello\n');
  });

  for (const [name, [files, message]] of Object.entries({
    'a package that does not exist': [{ 'requirements.txt': 'no-such-greeting' }, /uv failed/],
    'a damaged pyproject.toml': [{ 'pyproject.toml': '[project' }, /pyproject\.toml/],
    'a .venv that is something else': [{ '.venv/notes.txt': 'mine' }, /found no pyvenv\.cfg/],
  })) {
    it(`fails for ${name}, and removes nothing of the user's`, () => {
      const cwd = project(files);
      const { status, stderr } = pmc(['setup'], { cwd, env: withUv });
      assert.equal(status, 1);
      assert.match(stderr, message);
      for (const file of Object.keys(files)) assert.ok(existsSync(join(cwd, file)));
    });
  }
});
