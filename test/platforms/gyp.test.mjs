// What node-gyp makes of binding.gyp on each system, once Node's own settings have been merged over it.
import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { findNodeGyp } from '../../scripts/build-addon.js';
import { execute, pythonExecutable, root } from '../support/project.mjs';

async function targetsFor(system) {
  const args = [join(findNodeGyp(), '../..'), dirname(dirname(process.execPath)), system];
  const json = await execute(pythonExecutable, ['test/platforms/gyp_settings.py', ...args], { cwd: root });
  const targets = JSON.parse(json);
  assert.deepEqual(Object.keys(targets).sort(), ['pmc', 'pmc_common', 'pmc_extension']);
  return Object.values(targets);
}

describe('the settings of a build from source', () => {
  it('have exceptions, RTTI and C++20 on Linux', async () => {
    for (const { flags } of await targetsFor('linux')) {
      assert.ok(!flags.includes('-fno-exceptions') && !flags.includes('-fno-rtti'));
      assert.match(
        flags.findLast((flag) => flag.startsWith('-std=')),
        /\+\+20$/,
      );
    }
  });

  it('have them on macOS', async () => {
    for (const { xcode } of await targetsFor('mac')) {
      assert.equal(xcode.GCC_ENABLE_CPP_EXCEPTIONS, 'YES');
      assert.equal(xcode.GCC_ENABLE_CPP_RTTI, 'YES');
      assert.equal(xcode.CLANG_CXX_LANGUAGE_STANDARD, 'c++20');
      assert.equal(xcode.MACOSX_DEPLOYMENT_TARGET, '13.3');
    }
  });

  it('have them on Windows', async () => {
    for (const { msvc, defines } of await targetsFor('win')) {
      assert.equal(String(msvc.ExceptionHandling), '1');
      assert.equal(msvc.RuntimeTypeInfo, 'true');
      assert.match(
        msvc.AdditionalOptions.findLast((option) => /^.std:/.test(option)),
        /\+\+20$/,
      );
      assert.ok(defines.includes('NOMINMAX') && !defines.includes('_HAS_EXCEPTIONS=0'));
    }
  });
});
