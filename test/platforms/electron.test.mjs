// Electron cannot be installed for tests. Node, told that it is Electron, takes the same paths through the package.
import assert from 'node:assert/strict';
import { runModule } from '../support/project.mjs';

const asElectron = (source) =>
  runModule(`process.versions.electron = '40.0.0';
    const { python } = await import('pmc-bridge');
    const { sharedArray } = await import('pmc-bridge/pool');
    ${source}`);

describe('the paths for Electron', () => {
  it('write into lent arrays, and copy results', async () => {
    const source = `const x = Float32Array.of(1, 2);
      const made = python.exec('import numpy\\nx *= 2\\nown = numpy.zeros(2)', { x });
      made.own[0] = 1;
      console.log(x.join(), made.own.join());`;
    assert.equal(await asElectron(source), '2,4 0,0\n');
  });

  it('refuse a sharedArray, which would be a copy', async () => {
    await assert.rejects(asElectron("sharedArray('uint8', 1)"), /sharedArray needs memory .* which Electron refuses/);
  });
});
