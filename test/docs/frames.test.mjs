// examples/frames promises that no frame is copied or allocated. This counts both, below all three languages.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, copyExample } from '../support/examples.mjs';
import { compileTypeScript, execute, project, root } from '../support/project.mjs';

const IMAGE_BYTES = 480 * 640 * 4;
const IMAGES = 4 * 2;

describe('examples/frames', () => {
  let cwd;
  before(async function () {
    this.timeout(600_000);
    cwd = copyExample('frames', project());
    await Promise.all([buildAddon(cwd), compileTypeScript(cwd, 'index.mts')]);
  });

  /** What the program printed, and how often it and its child processes handled an image's worth of memory. */
  async function counted(...args) {
    const env = { LD_PRELOAD: join(cwd, 'count.so'), COUNT_LOG: join(cwd, 'count.log') };
    writeFileSync(env.COUNT_LOG, '');
    const printed = await execute(process.execPath, args, { cwd, env });
    const counts = { allocation: 0, copy: 0, mapping: 0 };
    for (const line of readFileSync(env.COUNT_LOG, 'utf8').split('\n').slice(0, -1)) counts[line]++;
    return { printed, counts };
  }

  it('filters 100 frames with no copy and no allocation for any', async () => {
    const result = /^100 frames through 4 buffers, with noise of at most 0\.000 left$/m;
    // The counting takes glibc.
    if (!process.report.getReport().header.glibcVersionRuntime) {
      return assert.match(await execute(process.execPath, ['index.mjs'], { cwd }), result);
    }
    const flags = ['-O1', '-fno-builtin', '-U_FORTIFY_SOURCE', '-shared', '-fPIC', `-DCOUNT_SIZE=${IMAGE_BYTES}`];
    await execute('cc', [...flags, join(root, 'test/docs/count_sizes.c'), '-o', 'count.so', '-ldl'], { cwd });

    const copying = `require('pmc-bridge').PMC.make(new Uint8Array(${IMAGE_BYTES}))`;
    assert.deepEqual((await counted('-e', copying)).counts, { allocation: 2, copy: 1, mapping: 0 });

    const { printed, counts } = await counted('index.mjs');
    assert.match(printed, result);
    // Each image is made, copied into its frame's dict, and mapped by the Python process: all once.
    assert.deepEqual(counts, { allocation: 0, copy: IMAGES, mapping: 3 * IMAGES });
  });
});
