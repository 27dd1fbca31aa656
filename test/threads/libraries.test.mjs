// Libraries that call back from threads of their own, or that keep state on the thread that calls back.
import { runInWorker, runScenario } from '../support/scenario.mjs';

describe('polars', () => {
  const PYTHON = `
import polars as pl
def both(f, g):
    frame = pl.DataFrame({'a': range(200), 'b': range(200)})
    mapped = [pl.col(name).map_elements(h, return_dtype=pl.Int64) for name, h in (('a', f), ('b', g))]
    return list(frame.select(mapped).sum().row(0))
`;
  const source = `
    for (let i = 0; i < 20; i++) {
      assert.deepEqual(py.both((x) => x + i, (x) => python.eval('2 * x', { x })), [19900 + 200 * i, 39800]);
    }`;

  it('maps two columns in one synchronous select', () => runScenario(PYTHON, source));
  it('does so in a worker', () => runInWorker(PYTHON, source));
});

describe('DuckDB', () => {
  it('calls a function in JavaScript from all its threads', () =>
    runScenario(
      `
import duckdb
def connect(f):
    connection = duckdb.connect(config={'threads': 4})
    connection.create_function('twice', lambda x: f(x), ['BIGINT'], 'BIGINT')
    connection.execute('create table t as select range x from range(2000)')
    return connection
`,
      `const connection = py.connect((x) => 2 * x);
      const query = 'select sum(y) from (' + Array(4).fill('select twice(x) y from t').join(' union all ') + ')';
      for (let i = 0; i < 10; i++) assert.equal(connection.execute(query).fetchone()[0], 4 * 1999 * 2000);
      assert.equal((await python.async(connection).execute(query)).fetchone()[0], 4 * 1999 * 2000);`,
    ));
});

describe('h5py', () => {
  // It holds its global lock while it calls back.
  it("lets a visitor use the file's objects, also after an await", () =>
    runScenario(
      `
import h5py
def make():
    file = h5py.File('data.h5', 'w')
    for size in range(1, 6): file.create_dataset(f'd{size}', (size,), 'f8')
    return file
`,
      `const file = py.make();
      for (let i = 0; i < 20; i++) {
        const sizes = [];
        const note = (_, dataset) => { sizes.push(dataset.shape[0]); };
        file.visititems(note);
        await python.async(file).visititems(note);
        await python.async(file).visititems(async (name, dataset) => { await sleep(0); note(name, dataset); });
        assert.equal(sizes.join(''), '12345'.repeat(3));
      }
      file.close();`,
    ));
});
