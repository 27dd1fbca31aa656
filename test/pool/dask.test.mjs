import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PMC } from 'pmc-bridge';
import { pool, sharedArray } from 'pmc-bridge/pool';
import {
  childEnv,
  execute,
  project,
  pythonExecutable,
  root,
  runFile,
  runModule,
  temporaryFolder,
  writeFiles,
} from '../support/project.mjs';
import { behavesAsAPool, startSpinning, until, WORK } from './behaviour.mjs';

describe('pool on Dask', () => {
  const processes = [];
  let address;
  let workers;

  before(async () => {
    const cwd = temporaryFolder();
    const file = join(cwd, 'scheduler.json');
    const loopback = [
      '--host',
      '127.0.0.1',
      '--no-dashboard',
      '--dashboard-address',
      '127.0.0.1:0',
      '--scheduler-file',
      file,
    ];
    const dask = (...args) =>
      processes.push(
        spawn(pythonExecutable, ['-m', 'dask', ...args, ...loopback], { cwd, env: childEnv, stdio: 'ignore' }),
      );
    dask('scheduler', '--port', '0');
    for (const name of ['a', 'b'])
      dask('worker', '--nthreads', '1', '--no-nanny', '--local-directory', join(cwd, name));
    await until(() => existsSync(file) && readFileSync(file, 'utf8').trim().endsWith('}'));
    address = JSON.parse(readFileSync(file, 'utf8')).address;
    await execute(pythonExecutable, [
      '-c',
      'import distributed, sys; distributed.Client(sys.argv[1]).wait_for_workers(2)',
      address,
    ]);
    workers = pool({ dask: address, init: `${WORK}:prepare` });
  });

  after(async () => {
    await workers?.close();
    await Promise.all(processes.filter((child) => child.kill('SIGKILL')).map((child) => once(child, 'exit')));
  });

  behavesAsAPool(() => workers, 40);

  it('copies a shared array', async () => {
    const shared = sharedArray('float64', 1e5).fill(1);
    assert.deepEqual([(await workers.import(WORK).scale(shared))[0], shared[0]], [2, 1]);
  });

  it('refuses a shared vector, unless it is const or made of a shared array', async () => {
    const [work, vector] = [workers.import(WORK), PMC.vector('int8', 2, { shared: true })];
    await assert.rejects(work.scale({ vector }), /found a shared vector.*asConst.* at args\[0\]\.vector/);
    for (const copied of [vector.asConst(), PMC.make(sharedArray('int8', 2))]) {
      assert.deepEqual(await work.echo(copied), new Int8Array(2));
    }
  });

  it('interrupts an aborted call', async () => {
    const controller = new AbortController();
    const { call, marker } = await startSpinning(workers, { signal: controller.signal });
    controller.abort();
    await assert.rejects(call, { name: 'AbortError' });
    await until(() => !existsSync(marker));
  });

  it('cancels an aborted coroutine', async () => {
    const controller = new AbortController();
    const { marker } = await startSpinning(workers, { signal: controller.signal }, `${WORK}:wait_for_ever`);
    controller.abort();
    await until(() => !existsSync(marker));
  });

  it('serves other calls while the worker of an aborted one holds the GIL', async () => {
    const controller = new AbortController();
    const { marker, pid } = await startSpinning(workers, { signal: controller.signal }, `${WORK}:hold_the_gil`);
    controller.abort();
    for (let call = 0; call < 20; call++) assert.notEqual(await workers.call('os:getpid'), pid);
    writeFileSync(`${marker}.fifo`, '');
    await until(() => !existsSync(marker));
  });

  it('ends running calls on a forced close', async () => {
    const own = pool({ dask: address });
    const { call, marker } = await startSpinning(own);
    await own.close({ force: true });
    await assert.rejects(call, /closed/);
    await until(() => !existsSync(marker));
  });

  it('tries a failed init again', async () => {
    const folder = temporaryFolder();
    const file = join(folder, 'model');
    writeFiles(folder, { 'loader.py': `def load(): open(${JSON.stringify(file)}).close()` });
    const own = pool({ dask: address, init: `${join(folder, 'loader.py')}:load` });
    await assert.rejects(own.ready(), { type: 'FileNotFoundError' });
    await assert.rejects(own.call('os:getpid'), { type: 'FileNotFoundError' });
    writeFileSync(file, '');
    await until(() =>
      own.ready().then(
        () => true,
        () => false,
      ),
    );
    assert.equal(await own.call('math.sqrt', [4]), 2);
    await own.close();
  });

  it('refuses what only local workers can do, and names another way', async () => {
    assert.throws(() => workers.iterate('builtins:range', [1]), /iterate, found one on Dask. Return a list/);
    await assert.rejects(workers.create('builtins:dict'), /create, found one on Dask/);
    await assert.rejects(workers.call('builtins:id', [() => {}]), /callback at args\[0\].*onProgress/);
    for (const name of ['maxCalls', 'maxMemory', 'maxQueue', 'maxCoroutines']) {
      assert.throws(() => pool({ dask: address, [name]: 1 }), new RegExp(`no ${name} for a pool on Dask`));
    }
  });

  it("sends each pool's own version of a module and its neighbours", async () => {
    const folder = temporaryFolder();
    for (const version of [1, 2]) {
      writeFiles(folder, {
        'entry.py': 'from parts.inner import value',
        'parts/__init__.py': '',
        'parts/inner.py': `value = ${version}`,
      });
      const fresh = pool({ dask: address });
      assert.deepEqual(
        await Promise.all([1, 2, 3].map(() => fresh.import(join(folder, 'entry.py')).value)),
        Array(3).fill(version),
      );
      await fresh.close();
    }
  });

  it('keeps the modules of two live pools apart, and sends a package with no __init__.py', async () => {
    const pools = [1, 2].map((version) => {
      const folder = temporaryFolder();
      writeFiles(folder, {
        'lazy.py': 'def f():\n  import late\n  return late.value',
        'late.py': `value = ${version}`,
      });
      const own = pool({ dask: address });
      return { own, read: () => Promise.all([1, 2, 3, 4].map(() => own.call(`${join(folder, 'lazy.py')}:f`))) };
    });
    for (const index of [0, 1, 0, 1]) assert.deepEqual(await pools[index].read(), Array(4).fill(index + 1));
    await Promise.all(pools.map(({ own }) => own.close()));
    const source = `import { pool } from 'pmc-bridge/pool';
      console.log(await pool({ dask: '${address}' }).call('bare.part:f'));`;
    assert.equal(await runModule(source, { files: { 'bare/part.py': 'def f(): return "found"' } }), 'found\n');
  });

  it('runs the example with one option changed', async () => {
    const folder = project();
    cpSync(join(root, 'examples/pool'), folder, { recursive: true });
    // scripts/test-platforms.js compiles it beforehand.
    const local = await runFile(folder, existsSync(join(folder, 'index.mjs')) ? 'index.mjs' : 'index.mts');
    assert.equal(await execute(process.execPath, ['index.mjs', address], { cwd: folder }), local);
  });

  it('loses no result when a worker is killed during a map', async () => {
    const onProgress = ({ done }) => done === 10 && processes[1].kill('SIGKILL');
    const items = [...Array(80).keys()];
    assert.deepEqual(
      await workers.map(`${WORK}:slow_square`, items, { onProgress }),
      items.map((x) => x * x),
    );
    assert.equal(processes[1].signalCode, 'SIGKILL');
  });
});
