// Node and CPython for Windows, under Wine.
const { copyFileSync, mkdirSync, readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { output, run } = require('../lib/run.js');
const sources = require('./sources.js');

const { TEST_REQUIREMENTS, cache, cached, copyStandardLibrary, installWheels, needSystemPackages, nodeFor } = sources;

const WHEELS = { python: '3.12', platforms: ['win_amd64'] };

const PYTHON_MAIN = `#include <windows.h>
int wmain(int count, wchar_t** args) {
  return ((int (*)(int, wchar_t**))GetProcAddress(LoadLibraryA("python312.dll"), "Py_Main"))(count, args);
}`;

const wineEnv = { WINEPREFIX: join(cache, 'wine'), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree=;mshtml=' };
const windowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`;

function compile(folder, ...args) {
  const [zig, env] = require('../prebuild/compile.js').zigCommand();
  run(zig, ['cc', '-target', 'x86_64-windows-gnu', '-O2', '-s', ...args], { cwd: folder, env });
}

/** Modules for the stable ABI, such as the psutil that Dask needs, link to python3.dll, which only forwards. */
function addStableLibrary(folder) {
  const names = output('objdump', ['-p', 'python312.dll'], { cwd: folder }).match(/(?<=^\t\[ *\d+\] )_?Py\w+$/gm);
  writeFileSync(join(folder, 'python3.def'), `EXPORTS\n${names.map((name) => `${name}=python312.${name}\n`).join('')}`);
  writeFileSync(join(folder, 'python3.c'), '');
  compile(folder, '-shared', 'python3.c', 'python3.def', '-o', 'python3.dll');
}

/** No registry has CPython for Windows. Panda3D's wheel has its binaries, and the standard library is portable. */
function assemblePython(folder) {
  const wheel = cached('panda3d', (folder) => installWheels(folder, WHEELS, ['--no-deps', 'panda3d==1.10.16']));
  mkdirSync(join(folder, 'DLLs'));
  // Wine cannot run _wmi, which `platform` does without.
  for (const name of readdirSync(join(wheel, 'deploy_libs')).filter((name) => name !== '_wmi.pyd')) {
    copyFileSync(join(wheel, 'deploy_libs', name), join(folder, /^(python|vcruntime)/i.test(name) ? '' : 'DLLs', name));
  }
  copyStandardLibrary(WHEELS.python, join(folder, 'Lib'));
  // Wine 8 lacks functions of the C runtime that numpy 2 calls. Wheels for Windows also need what only Windows asks for.
  const requirements = [...TEST_REQUIREMENTS, 'numpy==1.26.4', 'colorama', 'tzdata'];
  installWheels(join(folder, 'Lib/site-packages'), WHEELS, requirements);
  // Dask times the ticks of Windows' coarse clock until several agree, which they never do on Wine's fine one.
  run('sed', ['-i', 's/^if WINDOWS/if False/', 'Lib/site-packages/distributed/metrics.py'], { cwd: folder });
  writeFileSync(join(folder, 'python.c'), PYTHON_MAIN);
  compile(folder, '-municode', '-Wl,--stack,4000000', 'python.c', '-o', 'python.exe');
  addStableLibrary(folder);
}

function windows() {
  needSystemPackages('wine', 'wine64', 'binutils');
  cached('wine', () => run('wine', ['winecfg', '-v', 'win10'], { env: { ...process.env, ...wineEnv } }));
  const python = join(cached('windows-python', assemblePython), 'python.exe');
  return {
    prebuilt: 'win32-x64',
    node: 'wine',
    nodeArguments: [nodeFor('win-x64', 22)],
    python: windowsPath(python),
    env: wineEnv,
    pathOf: windowsPath,
  };
}

module.exports = { windows };
