// These run on Bun and Deno too, where Python is lent a copy of the memory that JavaScript made.
import assert from 'node:assert/strict';
import { makeTable, Table } from 'apache-arrow';
import { python } from 'pmc-bridge';
import { arrowBatches, fromRows, toArrow, toRows } from 'pmc-bridge/arrow';
import { collectGarbage } from '../support/garbage.mjs';
import { runModule } from '../support/project.mjs';

const SOURCE = `
import threading, weakref
import numpy as np, pyarrow as pa

alive = {}

def watched(*names):
    columns = {name: np.arange(1000.0) for name in names}
    alive.update((name, weakref.ref(values)) for name, values in columns.items())
    return pa.table(columns)

def living():
    return [name for name, values in alive.items() if values() is not None]

def write(name, value):
    alive[name]()[0] = value

def first_address(source):
    return pa.table(source).column(0).chunk(0).buffers()[1].address

class Source:
    def __init__(self, count, failure=None):
        self.count, self.failure, self.made, self.closed = count, failure, 0, threading.Event()
        self.may_go = threading.Semaphore(count)

    def batches(self):
        try:
            while self.made < self.count:
                self.may_go.acquire()
                self.made += 1
                yield pa.record_batch({"n": [self.made], "d": pa.array([str(self.made)]).dictionary_encode()})
            if self.failure:
                raise ValueError(self.failure)
        finally:
            self.closed.set()

    def reader(self):
        schema = pa.schema({"n": pa.int64(), "d": pa.dictionary(pa.int32(), pa.string())})
        return pa.RecordBatchReader.from_batches(schema, self.batches())
`;

describe('tables', () => {
  let work;
  before(() => {
    work = python.exec(SOURCE);
  });

  describe('share memory', () => {
    it("with Python's, and keep each column for as long as it is used", async () => {
      const held = {};
      (() => {
        const source = work.watched('a', 'b');
        held.values = toArrow(source).getChild('a').toArray();
        python.release(source);
      })();
      await collectGarbage(() => work.living().length === 1, { rounds: 50 });
      assert.deepEqual(work.living(), ['a']);
      work.write('a', 7);
      assert.deepEqual([held.values[0], held.values[999]], [7, 999]);
      python.release(held.values);
      assert.deepEqual(work.living(), []);
    });

    it("with JavaScript's, which outlives its Table and any transfer", async () => {
      const held = {};
      (() => {
        const values = new Float64Array(100_000).fill(1);
        held.table = work.pa.table(makeTable({ x: values }));
        values[0] = 7;
        assert.equal(held.table.column(0)[0].as_py(), 7);
        structuredClone(values.buffer, { transfer: [values.buffer] });
      })();
      await collectGarbage();
      for (let i = 0; i < 8; i++) new Float64Array(100_000).fill(5);
      assert.equal(python.import('pyarrow.compute').sum(held.table.column(0)).as_py(), 100_006);
      assert.equal(toRows(held.table)[0].x, 7);
    });

    it('through a round trip, which comes back in the same buffer and builds no chain', () => {
      const values = new Float64Array(1000);
      let table = makeTable({ x: values });
      for (let trip = 0; trip < 20; trip++) table = toArrow(work.pa.table(table).slice(1));
      const back = table.getChild('x').data[0].values;
      assert.equal(back.buffer, values.buffer);
      assert.deepEqual([back.byteOffset, back.length], [160, 980]);
      const source = work.watched('c');
      assert.equal(work.first_address(toArrow(source)), work.first_address(source));
    });

    it('with pandas and polars', () => {
      const numbers = python.ref(work.np).arange(5.5);
      for (const library of ['pandas', 'polars']) {
        const make = library === 'pandas' ? 'm.DataFrame({"x": x}, copy=False)' : 'm.DataFrame({"x": x})';
        const table = toArrow(python.eval(make, { m: python.import(library), x: numbers }));
        assert.equal(work.first_address(table), numbers.ctypes.data);
      }
    });

    it('and refuse a column whose memory was released', () => {
      const table = toArrow(work.watched('d'));
      python.release(table.getChild('d').toArray());
      assert.throws(() => work.pa.table(table), /released or transferred at args\[0\]\.d/);
      assert.throws(() => toRows(table), /released or transferred/);
    });

    it('and cross a dictionary once for all its batches', () => {
      const source = python.eval('pa.table({"d": pa.array(list("abab")).dictionary_encode()})', { pa: work.pa });
      const [first, second] = toArrow(source.to_reader(2)).getChild('d').data;
      assert.equal(first.dictionary, second.dictionary);
    });
  });

  it('are freed in a loop that never yields, and may be held to the end of the process', async () => {
    // AddressSanitizer keeps freed memory for a while.
    const limit = process.env.PMC_ADDON ? 750 : 400;
    const output = await runModule(`
      import { python } from 'pmc-bridge';
      import { fromRows, toArrow } from 'pmc-bridge/arrow';
      const work = python.exec('import numpy as np, pyarrow as pa\\ndef make(): return pa.table({"x": np.ones(2_500_000)})');
      const before = process.memoryUsage.rss();
      let most = 0;
      for (let i = 0; i < 40; i++) {
        take(work.make());
        most = Math.max(most, process.memoryUsage.rss() - before);
      }
      function take(source) {
        globalThis.last = toArrow(source);
        python.release(source);
      }
      work.kept = work.pa.table(fromRows([{ a: 'text' }]));
      console.log(most / 1e6);`);
    assert.ok(Number(output) < limit, `grew by ${output} MB`);
  });

  describe('in batches', () => {
    it('are read as they are asked for, and closed when the loop is left', async () => {
      const source = work.Source(100);
      const reader = source.reader();
      const batches = [];
      for await (const batch of arrowBatches(reader)) if (batches.push(batch) === 2) break;
      assert.equal(source.made, 2);
      assert.deepEqual(toRows(new Table(batches)), [
        { n: 1, d: '1' },
        { n: 2, d: '2' },
      ]);
      python.release(reader);
      assert.equal(await python.async(source.closed).wait(60), true);
    });

    it('leave the event loop and the GIL free, and stop at an abort', async () => {
      const source = work.Source(2);
      source.may_go.acquire();
      const controller = new AbortController();
      const batches = arrowBatches(source.reader(), { signal: controller.signal });
      assert.equal((await batches.next()).value.numRows, 1);
      const waiting = batches.next();
      await new Promise(setImmediate);
      assert.equal(source.made, 1);
      controller.abort();
      await assert.rejects(waiting, { name: 'AbortError' });
      source.may_go.release();
    });

    it("end with the producer's error", async () => {
      let count = 0;
      await assert.rejects(async () => {
        for await (const batch of arrowBatches(work.Source(2, 'disk on fire').reader())) count += batch.numRows;
      }, /disk on fire/);
      assert.equal(count, 2);
      assert.throws(() => toArrow(work.Source(2, 'disk on fire').reader()), /disk on fire/);
    });

    it('also come from a generator, a Table, and a query that calls Python', async () => {
      const numbers = async (source) => {
        const found = [];
        for await (const batch of arrowBatches(source)) found.push(...toRows(batch).map(({ n }) => n));
        return found;
      };
      assert.deepEqual(await numbers(work.Source(3).batches()), [1, 2, 3]);
      assert.deepEqual(await numbers(fromRows([{ n: 4 }])), [4]);
      const query = python.exec(`
import duckdb
connection = duckdb.connect()
connection.create_function("twice", lambda n: 2 * n, ["BIGINT"], "BIGINT")
result = connection.sql("select twice(range) n from range(3)")
`);
      assert.deepEqual(await numbers(python.async(query.result, { ordered: true })), [0, 2, 4]);
      await assert.rejects(numbers(python.eval('iter([1])')), /expected a table.*found int/);
    });
  });
});
