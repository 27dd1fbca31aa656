// What must hold for lent arrays both where their memory is shared and where Python gets a copy that is kept in step.
import assert from 'node:assert/strict';
import { kw, NDArray, python } from 'pmc-bridge';
import { outcome, printed, startWorker } from '../../support/child.mjs';
import { collectGarbage } from '../../support/garbage.mjs';

describe('a lent array, in any runtime', () => {
  let np;
  let tools;
  before(() => {
    np = python.import('numpy');
    tools = python.exec(`
      import threading
      class Keeper:
          def __init__(self, x): self.x = x
          def get(self, i): return self.x[i].item()
          def put(self, i, value): self.x[i] = value
          def total(self): return self.x.sum().item()
      def around(x, f):
          x[0] = 1
          f()
          return x[1].item()
      go = threading.Event()
      def later(x):
          go.wait()
          x[0] = 7
      def fail(x):
          x[0] = 3
          raise ValueError`);
  });

  it("shows Python's writes, also after an exception", () => {
    const samples = Float32Array.of(1, 2, 3);
    np.multiply(samples, 2, kw({ out: samples }));
    assert.deepEqual([...samples], [2, 4, 6]);
    assert.throws(() => tools.fail(samples));
    assert.equal(samples[0], 3);
  });

  it('stays in step for as long as Python keeps it', () => {
    const samples = new Int32Array(4);
    const keeper = tools.Keeper(samples);
    samples[1] = 5;
    assert.equal(keeper.get(1), 5);
    keeper.put(2, 6);
    assert.deepEqual([...samples], [0, 5, 6, 0]);
  });

  it('is in step inside a callback', () => {
    const samples = new Float64Array(2);
    const answer = tools.around(samples, () => {
      samples[1] = samples[0] + 1;
    });
    assert.equal(answer, 2);
  });

  it('keeps the writes of both sides during an asynchronous call', async () => {
    const bytes = new Int8Array(3);
    const done = python.async(tools).later(bytes);
    bytes[1] = 8;
    tools.go.set();
    bytes[2] = 9;
    await done;
    assert.deepEqual([...bytes], [7, 8, 9]);
  });

  it('is one memory through overlapping, distant and strided views', () => {
    const all = Int32Array.from({ length: 5000 }, (_, i) => i);
    const [a, b, far] = [all.subarray(10, 14), all.subarray(12, 16), all.subarray(4998)];
    python.exec('a[2] = -1\nfar[0] = b[0] + b[3] + far[1]', { a, b, far });
    assert.deepEqual([all[12], all[4998], all[100]], [-1, 5013, 100]);
    const columns = new NDArray(Float64Array.of(1, 2, 3, 4), [2, 2]).transpose();
    python.exec('m[0] = 0', { m: columns });
    assert.deepEqual([...columns.data], [0, 2, 0, 4]);
  });

  it('outlives the transfer of its buffer', async () => {
    const samples = new Float64Array(1 << 20).fill(1);
    const keeper = tools.Keeper(samples);
    structuredClone(samples.buffer, { transfer: [samples.buffer] });
    await collectGarbage();
    new Float64Array(1 << 20).fill(2);
    assert.equal(keeper.total(), 1 << 20);
  });

  it('outlives the worker thread that lent it', async () => {
    const lend = `python.import('sys').kept = new Float64Array(1 << 20).fill(1); parentPort.postMessage(0);`;
    const source = `python.eval('1'); ${startWorker(lend)}
      await worker.terminate();
      console.log(String(python.eval('__import__("sys").kept.sum().item()')));`;
    assert.deepEqual(await outcome(source), printed('1048576\n'));
  });

  it('is truly shared when Python made it, or it is over a SharedArrayBuffer', () => {
    const made = python.exec('import numpy\nx = numpy.zeros(4)');
    assert.equal(np.shares_memory(made.x, python.ref(made).x), true);
    const flags = new Int32Array(new SharedArrayBuffer(4));
    python.exec('import threading\nthreading.Timer(0.05, x.fill, [1]).start()', { x: flags });
    for (const deadline = Date.now() + 20_000; Atomics.load(flags, 0) === 0 && Date.now() < deadline; );
    assert.equal(flags[0], 1);
  });
});
