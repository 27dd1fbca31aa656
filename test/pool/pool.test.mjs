import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { pool, sharedArray, WorkerExitError } from 'pmc-bridge/pool';
import { outcome, printed } from '../support/child.mjs';
import { describeConversions, PROBE } from '../support/conversions/suite.mjs';
import { childEnv, project, runModule } from '../support/project.mjs';
import { behavesAsAPool, isRunning, startSpinning, until, WORK } from './behaviour.mjs';

const segmentsOf = (pid) => readFileSync(`/proc/${pid}/maps`, 'utf8').split('memfd:pmc-bridge').length - 1;

describe('pool', () => {
  let workers;
  before(() => {
    workers = pool({ size: 2, init: `${WORK}:prepare` });
  });
  after(() => workers.close());

  behavesAsAPool(() => workers, 500);

  describe('conversions', () => {
    describeConversions((name, ...args) => workers.call(`${PROBE}:${name}`, args));
  });

  it('shares a sharedArray, and copies any other', async () => {
    const work = workers.import(WORK);
    const shared = sharedArray('float32', 1e5).fill(1);
    const back = await work.scale(shared.subarray(10));
    back[0] = 7;
    assert.deepEqual([shared[9], shared[10], shared[11]], [1, 7, 2]);
    const matrix = sharedArray('complex64', [2, 2]);
    matrix.set(1, 1, 3);
    await work.scale(matrix);
    assert.equal(matrix.get(1, 1).re, 6);
    const plain = new Float64Array(1e6).fill(1);
    const copy = await work.scale(plain);
    await work.scale(copy);
    assert.deepEqual([plain[5], copy[5], copy.length], [1, 2, 1e6]);
  });

  it('keeps a result whose worker hears other news before Node has read it', async () => {
    const source = `
      import { register } from 'pmc-bridge';
      import { pool } from 'pmc-bridge/pool';
      const workers = pool({ size: 1 });
      await workers.call('numpy:ones', [1]);
      const result = workers.call('numpy:ones', [1e6]);
      register(class Span {}, { name: 'Span', fields: {}, python: 'spans.Span' });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
      console.log((await result).reduce((sum, one) => sum + one));
      await workers.close();`;
    assert.deepEqual(await outcome(source), printed('1000000\n'));
  });

  it('fails only the call whose worker crashes or exits, and replaces it', async () => {
    const neighbour = workers.call(`${WORK}:slow_square`, [3]);
    const crashed = workers.call(`${WORK}:crash`);
    const queued = workers.call('os:_exit', [3]);
    await Promise.all([
      assert.rejects(crashed, (error) => error instanceof WorkerExitError && error.signal === 'SIGABRT'),
      assert.rejects(queued, { exitCode: 3, signal: null }),
    ]);
    assert.deepEqual([await neighbour, await workers.import(WORK).state], [9, ['prepared']]);
  });

  it('kills the worker of an aborted call, and never starts a queued one', async () => {
    const single = pool({ size: 1 });
    const controller = new AbortController();
    const { call, pid } = await startSpinning(single, { signal: controller.signal });
    const queued = single.call(`${WORK}:prepare`, [], { signal: controller.signal });
    const survivor = single.call(`${WORK}:echo`, [1]);
    controller.abort();
    await Promise.all([call, queued].map((aborted) => assert.rejects(aborted, { name: 'AbortError' })));
    assert.deepEqual([await survivor, await single.import(WORK).state], [1, []]);
    await single.close();
    assert.equal(isRunning(pid), false);
    await assert.rejects(single.call('os:getpid'), /closed/);
  });

  it('finishes a map that began before close, and iterates over a result', async () => {
    const single = pool({ size: 1 });
    for await (const item of single.import('builtins').list([7])) assert.equal(item, 7);
    const roots = single.map('math:isqrt', [1, 4, 9, 16, 25]);
    await single.close();
    assert.deepEqual(await roots, [1, 2, 3, 4, 5]);
  });

  it("gives every call init's failure", async () => {
    for (const [init, expected] of [
      [`${WORK}:fail`, { type: 'KeyError' }],
      [`${WORK}:crash`, WorkerExitError],
    ]) {
      const broken = pool({ size: 1, init });
      for (let attempt = 0; attempt < 2; attempt++) await assert.rejects(broken.call('os:getpid'), expected);
      await broken.close();
    }
  });

  it('is undisturbed by output, binds Python classes, and lets an idle program end', async () => {
    const source = `
      import { register } from 'pmc-bridge';
      import { pool } from 'pmc-bridge/pool';
      const workers = pool({ size: 1 });
      class Vec { x = 1 }
      register(Vec, { fields: { x: 'int' }, python: 'shapes.Vec' });
      await workers.call('builtins:print', ['a line']);
      await workers.call('os:write', [1, Buffer.from('raw\\n')]);
      console.log(await workers.call('shapes:name', [new Vec()]));`;
    const files = { 'shapes.py': 'class Vec: pass\ndef name(v): return f"{type(v).__name__} {v.x}"' };
    assert.equal(await runModule(source, { files }), 'a line\nraw\nVec 1\n');
  });

  it('keeps segments private, and unmaps them when they are dropped', async () => {
    const single = pool({ size: 1 });
    const pid = await single.call('os:getpid');
    await (async () => {
      const shared = sharedArray('uint8', 10);
      await single.call(`${WORK}:scale`, [shared]);
      await single.call(`${WORK}:scale`, [new Float64Array(1e6)]);
      const paths = readdirSync('/proc/self/fd').map((descriptor) => `/proc/self/fd/${descriptor}`);
      const ours = paths.filter(
        (path) => statSync(path, { throwIfNoEntry: false }) && readlinkSync(path).includes('pmc-bridge'),
      );
      assert.deepEqual([...new Set(ours.map((path) => statSync(path).mode & 0o777)), shared.length], [0o600, 10]);
    })();
    await until(() => globalThis.gc() ?? segmentsOf(pid) === 0);
    await single.close();
  });

  it('leaves no worker and no segment after SIGKILL, even in a C call that holds the GIL', async () => {
    const before = readdirSync('/dev/shm').filter((name) => name.includes('pmc'));
    const source = `
      import { pool, sharedArray } from 'pmc-bridge/pool';
      await pool({ size: 1 }).call('builtins:exec', ['import ctypes, os; print(os.getpid()); ctypes.PyDLL(None).sleep(600)', { a: sharedArray('uint8', 9) }]);`;
    const parent = spawn(process.execPath, ['main.mjs'], {
      cwd: project({ 'main.mjs': source }),
      env: childEnv,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const pid = Number(String(await once(parent.stdout, 'data')));
    assert.equal(segmentsOf(pid), 1);
    parent.kill('SIGKILL');
    await until(() => !isRunning(pid));
    assert.deepEqual(
      readdirSync('/dev/shm').filter((name) => name.includes('pmc')),
      before,
    );
  });
});
