// Builds users' C++ against the installed packages. Part of npm run test:install.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, copyExample } from '../support/examples.mjs';
import { compileTypeScript, execute, root, writeFiles } from '../support/project.mjs';
import { cleanVenv, distribution, pip } from './distributions.mjs';
import { SLOW } from './snapshot.mjs';
import { install, pack } from './tarball.mjs';

// The package is built by GCC with libstdc++, and this has another standard library too.
const CLANG = { CXX: 'clang++', CXXFLAGS: '-stdlib=libc++ -Wall -Wextra -Werror', LDFLAGS: '-stdlib=libc++' };

const IN_PLAIN_PYTHON = `
import pathlib, sys, exposures, pmc
assert pathlib.Path(pmc.get_include()).is_relative_to(sys.prefix)
frame = exposures.blank()
exposures.relabel(frame, 7)
print(frame)`;

const IN_NODE = `
  const { PMC, prepareAddons, python } = require('pmc-bridge');
  prepareAddons();
  const camera = require('./build/Release/camera.node'), frame = camera.newFrame();
  python.exec('import sys; sys.path.append("."); import exposures; exposures.relabel(frame, 7)', { frame });
  console.log(frame.value().raw.data[0], camera.noiseLeft(frame));
  try { camera.capture(PMC.make({ exposure: 1 })); } catch (error) { console.log(String(error)); }`;

describe("users' C++, against the installed packages", () => {
  let cwd;
  before(async () => {
    cwd = copyExample('frames', await install((await pack()).tarball, { flags: ['--ignore-scripts'] }));
    symlinkSync(join(root, 'node_modules/@types'), join(cwd, 'node_modules/@types'));
    await buildAddon(cwd, CLANG);
  });

  it('runs examples/frames with an addon that clang built', async () => {
    assert.ok(readFileSync(join(cwd, 'build/Release/camera.node')).includes('libc++'));
    await compileTypeScript(cwd, 'index.mts');
    assert.match(await execute(process.execPath, ['index.mjs'], { cwd }), /^100 frames through 4 buffers/);
  });

  it('gives that addon to each test file under Jest', async () => {
    const test = `
      const { PMC, prepareAddons } = require('pmc-bridge');
      prepareAddons();
      const camera = require('../build/Release/camera.node');
      test('frames', () => {
        const frame = camera.newFrame();
        expect(frame).toBeInstanceOf(PMC);
        expect(camera.noiseLeft(frame)).toBe(0);
      });`;
    writeFiles(cwd, { 'jest/a.test.js': test, 'jest/b.test.js': test });
    const jest = join(root, 'test/install/node_modules/.bin/jest');
    const report = JSON.parse(await execute(jest, ['--json', '--no-cache', '--runInBand'], { cwd }));
    assert.equal(report.numPassedTests, 2);
  });

  describe('a pybind11 module that is built against the wheel', () => {
    let venv;
    before(async () => {
      venv = cleanVenv();
      await pip(venv, 'install', await distribution(/\.whl$/), 'pybind11');
      const ask = async (...args) => (await execute(venv.python, ['-I', ...args])).trim();
      const headers = await ask('-c', 'import pmc; print(pmc.get_include())');
      const others = (await ask('-m', 'pybind11', '--includes')).split(' ');
      const flags = ['-std=c++17', '-O1', '-shared', '-fPIC', '-fvisibility=hidden', '-I.', `-I${headers}`, ...others];
      await execute('c++', [...flags, join(root, 'test/install/exposures.cc'), '-o', 'exposures.so'], { cwd, ...SLOW });
    });

    it('works in plain Python', async () => {
      const printed = await execute(venv.python, ['-c', IN_PLAIN_PYTHON], { cwd, env: { PATH: venv.bin } });
      assert.match(printed, /"raw": float32\(\[7(\.0)?, 0(\.0)?\]\), "exposure": Exposure\(index=7, noise=0\.0\)/);
    });

    it("shares a frame and a struct with clang's addon, in the Python inside Node", async () => {
      const printed = await execute(process.execPath, ['-e', IN_NODE], { cwd, env: { PMC_PYTHON: venv.python } });
      assert.equal(printed, '7 7\nTypeError: expected a container of Exposure, found one of int\n');
    });
  });
});
