// Each library's own threads are kept at work while the process does something that could catch them midway.
import assert from 'node:assert/strict';
import { outcome, printed, startWorker } from '../support/child.mjs';

const LIBRARIES = {
  "numpy's OpenBLAS": 'import numpy\na = numpy.ones((700, 700))\ndef step(): a @ a',
  "scipy's OpenBLAS": `import numpy, scipy.linalg.blas
a = numpy.ones((700, 700))
def step(): scipy.linalg.blas.dgemm(1, a, a)`,
  "scikit-learn's OpenMP": `import numpy, sklearn.cluster
points = numpy.random.default_rng(0).random((20000, 20))
def step(): sklearn.cluster.KMeans(30, init="random", n_init=1, max_iter=5).fit(points)`,
  polars: `import polars
table = polars.select(x=polars.int_range(1000000).hash())
def step(): table.sort("x")`,
  DuckDB: `import duckdb
connection = duckdb.connect()
connection.execute("set enable_progress_bar = false; create table t as select hash(range) x from range(1000000)")
def step(): connection.execute("select count(distinct x) from t").fetchall()`,
};

const LOOP = `
import os
wanted = True
def work(started):
    step()
    started()
    while wanted: step()
def fork():
    child = os.fork()
    return os.waitpid(child, 0)[1] if child else os._exit(0)`;

const AT_WORK = `
  const library = python.import('./library.py'), stop = new AbortController();
  let working;
  await new Promise((started) => { working = python.async(library, { signal: stop.signal }).work(started); });
  working.catch(() => {});
  await new Promise((resolve) => setTimeout(resolve, 20));`;
const IN_WORKER = startWorker(`(async () => { ${AT_WORK} parentPort.postMessage(0); })()`);

const CASES = {
  'starts children': [
    `import { execFileSync, fork, spawn } from 'node:child_process';
    import { once } from 'node:events';
    import { pool } from 'pmc-bridge/pool';
    ${AT_WORK}
    for (let i = 0; i < 20; i++) {
      execFileSync('true');
      await once(spawn('true', { uid: process.getuid() }), 'exit');
    }
    await once(fork('empty.cjs'), 'exit');
    for (let i = 0; i < 10; i++) library.fork();
    python.import('subprocess').check_call(['true']);
    const workers = pool({ size: 1 });
    console.log(await workers.call('math:sqrt', [4]));
    await workers.close();
    library.wanted = false;
    await working;`,
    printed('2\n'),
  ],
  exits: [`${AT_WORK} python.exec('print("end", end="")'); process.exit(3);`, printed('end', 3)],
  'ends after an abort': [`${AT_WORK} stop.abort(); process.exitCode = 4;`, printed('', 4)],
  "ends after a worker's end": [`${IN_WORKER} await worker.terminate();`, printed('')],
};

describe('native thread pools', () => {
  for (const [library, source] of Object.entries(LIBRARIES)) {
    // Threads are asked for by number, so that there are some on a machine with one core.
    const env = { OPENBLAS_NUM_THREADS: '2', OMP_NUM_THREADS: '2', PYTHONWARNINGS: 'ignore::DeprecationWarning' };
    const options = { env, files: { 'library.py': source + LOOP, 'empty.cjs': '' } };
    for (const [name, [program, expected]] of Object.entries(CASES)) {
      // The endings race once per process. PMC_RACES asks for more rounds.
      const rounds = Number(process.env.PMC_RACES ?? (library.startsWith('numpy') && !/children/.test(name) ? 4 : 1));
      it(`${name} during ${library}`, async () => {
        for (let round = 0; round < rounds; round++) assert.deepEqual(await outcome(program, options), expected);
      }).timeout(rounds * 70_000);
    }
  }
});
