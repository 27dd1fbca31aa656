import assert from 'node:assert/strict';
import { runModule } from '../support/project.mjs';

// The sanitizer's quarantine holds on to freed memory by design.
const ASAN_OPTIONS = `${process.env.ASAN_OPTIONS ?? ''}:quarantine_size_mb=8`;
// It also pads every allocation, and never returns small ones to the system.
const LIMIT_MB = process.env.ASAN_OPTIONS ? 2000 : 500;

async function assertStaysSmall(setup, count, statement, { inWorker = false } = {}) {
  const source = `
    import { readFileSync } from 'node:fs';
    import { python } from 'pmc-bridge';
    // qemu answers Node's own question with zero.
    const resident = () => process.memoryUsage.rss() || 4096 * readFileSync('/proc/self/statm', 'utf8').split(' ')[1];
    ${setup};
    let peak = 0;
    for (let i = 0; i < ${count}; i++) {
      ${statement};
      if (i % ${Math.ceil(count / 2000)} === 0) peak = Math.max(peak, resident());
    }
    console.log(peak / 1e6);`;
  const main = inWorker ? "new (await import('node:worker_threads')).Worker('./loop.mjs')" : source;
  const files = { 'loop.mjs': source };
  const megabytes = Number(await runModule(main, { files, env: { ASAN_OPTIONS }, timeout: 280_000 }));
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

describe('cycles free themselves', function () {
  this.timeout(300_000);
  const models = `const { Model, loop } = python.exec(\`
class Model:
    def __init__(self, f): self.f, self.weights = f, b"w" * 10**6
    def predict(self, x): return self.f(x)
def loop():
    model = Model(None)
    model.f = model
\`);
    function fit(rows) {
      const model = Model((p) => p);
      return rows.map((row) => model.predict(row));
    }`;

  it('for 5,000 of 1 MB through both heaps', () => assertStaysSmall(models, 5000, 'fit([1, 2])'));

  it('in a worker', () => assertStaysSmall(models, 2500, 'fit([1, 2])', { inWorker: true }));

  it('for 5,000 of 1 MB within Python, though no call returns anything', () =>
    assertStaysSmall(models, 5000, 'loop()'));

  it('for modules of python.exec that hold 8 MB', () =>
    assertStaysSmall('', 300, "python.exec('import numpy\\na = numpy.ones(10**6)\\ndef f(): return a')"));

  it('when every call is asynchronous', () =>
    assertStaysSmall(
      `${models}
      const later = python.async(Model);
      const make = async () => { const model = await later(() => model); }`,
      300,
      'await Promise.all(Array.from({ length: 8 }, make))',
    ));
});
