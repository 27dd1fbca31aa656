import assert from 'node:assert/strict';
import { runModule } from '../support/project.mjs';

// The sanitizer's quarantine holds on to freed memory by design.
const ASAN_OPTIONS = `${process.env.ASAN_OPTIONS ?? ''}:quarantine_size_mb=8`;
// It also pads every allocation, and never returns small ones to the system.
const LIMIT_MB = process.env.ASAN_OPTIONS ? 2000 : 500;

async function assertStaysSmall(setup, count, statement) {
  const source = `
    import { python } from 'pmc-bridge';
    ${setup};
    let peak = 0;
    for (let i = 0; i < ${count}; i++) {
      ${statement};
      if (i % ${Math.ceil(count / 2000)} === 0) peak = Math.max(peak, process.memoryUsage.rss());
    }
    console.log(peak / 1e6);`;
  const megabytes = Number(await runModule(source, { env: { ASAN_OPTIONS }, timeout: 280_000 }));
  assert.ok(megabytes > 0 && megabytes < LIMIT_MB, `${megabytes} MB resident`);
}

describe('memory frees itself in a loop that never yields', function () {
  this.timeout(300_000);
  const numpy = "const { ones, sum } = python.import('numpy')";

  it('for 2,000 results of 8 MB', () => assertStaysSmall(numpy, 2000, 'ones(1e6)'));

  it('for small views of large results', () =>
    assertStaysSmall(`const tail = python.exec('import numpy; f = lambda: numpy.ones(10**6)[-2:]').f`, 300, 'tail()'));

  it('for handles to large objects', () =>
    assertStaysSmall("const { ones } = python.ref(python.import('numpy'))", 300, 'ones(1e6)'));

  it('for arguments of 8 MB', () => assertStaysSmall(numpy, 300, 'sum(new Float64Array(1e6).fill(1))'));

  it('for five million handles', () => assertStaysSmall("const make = python.eval('object')", 5e6, 'make()'));

  it('for callbacks that each hold 8 kB', () =>
    assertStaysSmall(
      "const call = python.eval('lambda f: f()')",
      100_000,
      'const data = new Array(1000).fill(0.5); call(() => data.length)',
    ));
});
