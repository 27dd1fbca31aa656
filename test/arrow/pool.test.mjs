import assert from 'node:assert/strict';
import { makeTable, Table } from 'apache-arrow';
import { python } from 'pmc-bridge';
import { fromRows, toArrow, toRows } from 'pmc-bridge/arrow';
import { pool, sharedArray } from 'pmc-bridge/pool';
import { runModule } from '../support/project.mjs';

describe('tables in a pool', () => {
  let workers;
  let work;
  before(() => {
    workers = pool({ size: 1 });
    work = workers.import(new URL('pool_work.py', import.meta.url));
  });
  after(() => workers.close());

  it('go to a worker, and come from one as a Table', async () => {
    const rows = Array.from({ length: 100_000 }, (_, i) => ({ k: i % 2 ? 'odd' : 'a much longer key', x: 0.5 }));
    const totals = await work.total(fromRows(rows));
    assert.ok(totals instanceof Table);
    assert.deepEqual(toRows(totals), [
      { k: 'a much longer key', x: 25_000 },
      { k: 'odd', x: 25_000 },
    ]);
    assert.deepEqual(toRows(await work.identity(fromRows(rows).slice(3))), rows.slice(3));
  });

  it('come from any depth of a result, with an index, and once if they are there twice', async () => {
    const { frames, batch } = await work.frames();
    assert.deepEqual(toRows(frames[0]), [
      { index: 'p', x: 1.5 },
      { index: 'q', x: null },
    ]);
    assert.equal(frames[0], frames[1]);
    assert.deepEqual(toRows(batch), [{ n: 1 }]);
    await assert.rejects(work.mixed(), /in the column "odd".* at result\[0\]/s);
  });

  it('keep every type', async () => {
    const random = python.import(new URL('random_tables.py', import.meta.url));
    for (let seed = 0; seed < 40; seed++) {
      const table = random.table(seed, ['views', 'unions']);
      random.check_same(await work.through_pyarrow(toArrow(table)), table);
    }
  });

  it('pass a large column through shared memory', async function () {
    if (process.platform !== 'linux') this.skip();
    assert.match(await work.mapping_of(makeTable({ x: new Float64Array(100_000) })), /memfd:|\/dev\/shm/);
  });

  it('do not copy a column in a shared array, either way', async () => {
    const x = sharedArray('float64', 1000);
    await work.keep(makeTable({ x }));
    const back = await work.through_pyarrow(makeTable({ x }));
    x[0] = 7;
    assert.equal(await work.first_kept(), 7);
    assert.equal(back.getChild('x').get(0), 7);
    await work.keep(fromRows([]));
  });

  it('say what to import when one comes unasked for', async () => {
    const output = await runModule(`
      import { pool } from 'pmc-bridge/pool';
      const workers = pool({ size: 1 });
      await workers.call('pyarrow:table', [{ a: [1] }]).catch((error) => console.log(error.message));
      await workers.close();`);
    assert.match(output, /pmc-bridge\/arrow/);
  });
});
