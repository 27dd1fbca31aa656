import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { temporaryFolder } from '../support/project.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const SOURCES = [
  'test/platforms/named_memory.cc',
  'native/os/named_shared_memory.cc',
  'native/os/posix_shared_memory.cc',
  'native/core/error.cc',
  'native/core/unicode.cc',
];

describe("macOS's shared memory, run on Linux", () => {
  it('takes no descriptors, and leaves no name however a process ends', function () {
    if (process.platform !== 'linux') this.skip();
    const program = join(temporaryFolder(), 'named_memory');
    const flags = ['-std=c++20', '-pthread', '-Inative', '-DPMC_NAMED_SHARED_MEMORY'];
    const env = { ...process.env, LD_PRELOAD: '' };
    execFileSync('c++', [...flags, ...SOURCES, '-o', program], { cwd: root, env });
    assert.deepEqual(execFileSync(program, { encoding: 'utf8', env }).trim().split('\n'), [
      "after a fork's child x",
      'still mapped x',
      'expected shared memory that its process still keeps, found it gone',
      'new address 1',
      'exited 0',
      'killed 1 then 0',
      'killed with a worker 0',
    ]);
  });
});
