// Finding Python's library in the folders that each installer makes. The files are stand-ins, so the library that was
// chosen shows in the error from loading it.
import assert from 'node:assert/strict';
import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execute, pythonExecutable, root, runModule, temporaryFolder, writeFiles } from '../support/project.mjs';

const UNSET = { PMC_PYTHON: undefined, VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined };
const MULTIARCH = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;

/** A value that starts with `->` is a link, and any other is the body of a script. `$ROOT` is the new folder. */
function tree(entries) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(entries)) {
    const [path, content] = [join(folder, name), text.replaceAll('$ROOT', folder)];
    mkdirSync(dirname(path), { recursive: true });
    if (content.startsWith('->')) {
      symlinkSync(content.slice(2), path);
    } else {
      writeFiles(folder, { [name]: `#!/bin/sh\n${content}\n` });
      chmodSync(path, 0o755);
    }
  }
  return folder;
}

/** The error from starting Python in `folder`, on a system that claims to be `platform`. */
async function failure(folder, platform, variables) {
  const source = `
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    // So that the addon is still found.
    const { platform } = process;
    Object.defineProperty(process, 'platform', { value: '${platform}' });
    const { python } = require('pmc-bridge');
    Object.defineProperty(process, 'platform', { value: platform });
    process.chdir(${JSON.stringify(folder)});
    try { python.eval('1'); } catch (error) { console.log(error.message); }`;
  const env = Object.entries(variables).map(([name, path]) => [name, join(folder, path)]);
  return (await runModule(source, { env: { ...UNSET, ...Object.fromEntries(env) } })).replaceAll(`${folder}/`, '');
}

const answers = (...lines) => `printf '%s\\n' ${lines.map((line) => `'${line}'`).join(' ')}`;
const UV = 'uv/python/cpython-3.12.8-linux-x86_64-gnu';
const POETRY = 'pypoetry/virtualenvs/app-Zx81aQ3c-py3.12';
const BREW = 'Cellar/python@3.12/3.12.8/Frameworks/Python.framework/Versions/3.12';
const FRAMEWORK = 'Library/Frameworks/Python.framework/Versions/3.12';
const framework = (at) => ({
  [`${at}/bin/python3`]: '->python3.12',
  [`${at}/bin/python3.12`]: '',
  [`${at}/Python`]: '',
  [`${at}/lib/libpython3.12.dylib`]: '->../Python',
});

const LAYOUTS = {
  uv: {
    files: {
      '.venv/pyvenv.cfg': '',
      '.venv/bin/python': `->$ROOT/${UV}/bin/python3.12`,
      [`${UV}/bin/python3.12`]: '',
      [`${UV}/lib/libpython3.12.so.1.0`]: '',
    },
    found: ['.venv/bin/python', 'the nearest .venv', `${UV}/lib/libpython3.12.so.1.0`],
  },
  conda: {
    files: { 'env/bin/python': '->python3.12', 'env/bin/python3.12': '', 'env/lib/libpython3.12.so.1.0': '' },
    env: { CONDA_PREFIX: 'env' },
    found: ['env/bin/python', 'CONDA_PREFIX', 'env/lib/libpython3.12.so.1.0'],
  },
  "Poetry, on Debian's Python": {
    files: {
      [`${POETRY}/bin/python`]: '->$ROOT/usr/bin/python3.12',
      'usr/bin/python3.12': '',
      [`usr/lib/${MULTIARCH}/libpython3.12.so.1.0`]: '',
    },
    env: { VIRTUAL_ENV: POETRY },
    found: [`${POETRY}/bin/python`, 'VIRTUAL_ENV', `usr/lib/${MULTIARCH}/libpython3.12.so.1.0`],
  },
  Homebrew: {
    platform: 'darwin',
    files: { 'bin/python3': `->../${BREW}/bin/python3`, ...framework(BREW) },
    env: { PATH: 'bin' },
    found: ['bin/python3', 'PATH', `${BREW}/lib/libpython3.12.dylib`],
  },
  'python.org on macOS': {
    platform: 'darwin',
    files: { 'usr/local/bin/python3': `->../../../${FRAMEWORK}/bin/python3`, ...framework(FRAMEWORK) },
    env: { PATH: 'usr/local/bin' },
    found: ['usr/local/bin/python3', 'PATH', `${FRAMEWORK}/lib/libpython3.12.dylib`],
  },
  "a venv's launcher on Windows": {
    platform: 'win32',
    files: {
      '.venv/pyvenv.cfg': '',
      '.venv/Scripts/python.exe': answers('$ROOT/.venv/Scripts/python.exe', '3.12.8', 'cpython', '$ROOT/python312.dll'),
    },
    found: ['.venv/Scripts/python.exe', 'the nearest .venv', 'python312.dll'],
  },
  'conda on Windows': {
    platform: 'win32',
    files: { 'env/python.exe': answers('$ROOT/env/python.exe', '3.12.8', 'cpython', '$ROOT/env/python312.dll') },
    env: { CONDA_PREFIX: 'env' },
    found: ['env/python.exe', 'CONDA_PREFIX', 'env/python312.dll'],
  },
  "python.org on Windows, behind the store's stub": {
    platform: 'win32',
    files: {
      'WindowsApps/python.exe': 'exit 49',
      'WindowsApps/py.exe': answers('$ROOT/Python312/python.exe', '3.12.8', 'cpython', '$ROOT/Python312/python312.dll'),
    },
    env: { PATH: 'WindowsApps' },
    found: ['Python312/python.exe', 'PATH', 'Python312/python312.dll'],
  },
};

describe('the layout of an install', () => {
  for (const [name, { files, platform = 'linux', env = {}, found }] of Object.entries(LAYOUTS)) {
    it(`is read for ${name}`, async () => {
      const [executable, reason, library] = found;
      const message = await failure(tree(files), platform, env);
      assert.ok(message.startsWith(`The Python at ${executable} (from ${reason}) cannot be embedded`), message);
      assert.ok(message.includes(library), message);
    });
  }

  /** What probe.py prints for a Python whose `sys` has these attributes. */
  async function probed(attributes) {
    const source = `import json, runpy, sys; vars(sys).update(json.loads(sys.argv[2]))
runpy.run_path(sys.argv[1], run_name="__main__")`;
    const probe = join(root, 'python/pmc/_bridge/probe.py');
    return (await execute(pythonExecutable, ['-c', source, probe, JSON.stringify(attributes)])).split('\n');
  }

  it("is read by the probe for a Windows venv, whose library is in its base's folder", async () => {
    const folder = tree({ 'python312.dll': '' });
    const [, , , library] = await probed({ platform: 'win32', base_prefix: folder, version_info: [3, 12, 8] });
    assert.equal(library, join(folder, 'python312.dll'));
  });

  it('is refused, with the fix, for a free-threaded build', async () => {
    const lines = await probed({ version: '3.13.1 experimental free-threading build' });
    const folder = tree({ 'bin/python3': '->python3.13t', 'bin/python3.13t': answers(...lines.slice(0, 4)) });
    assert.match(await failure(folder, 'linux', { PATH: 'bin' }), /free-threaded build.*Use the ordinary build/);
  });
});

describe('a missing module', () => {
  const source = `import { python } from 'pmc-bridge';
    try { python.import('not_installed'); } catch (error) { console.log(JSON.stringify([error.message, error.stack])); }`;

  it('names the Python, why it was chosen, and the fix', async () => {
    const [message, stack] = JSON.parse(await runModule(source, { env: { PMC_PYTHON: pythonExecutable } }));
    assert.equal(message, "No module named 'not_installed'");
    for (const part of [`${pythonExecutable}, from PMC_PYTHON`, '-m pip install'])
      assert.ok(stack.includes(part), stack);
  });

  it("points to Poetry's environment in a project that has one", async () => {
    const env = { ...UNSET, PATH: dirname(pythonExecutable) };
    const [, stack] = JSON.parse(await runModule(source, { env, files: { 'poetry.lock': '' } }));
    assert.match(stack, /from PATH\.\n.*poetry run node/);
  });
});
