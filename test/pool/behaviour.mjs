// What the local pool and Dask must both do.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { kw, PythonError, register, Tagged } from 'pmc-bridge';
import { temporaryFolder } from '../support/project.mjs';
import { anyValue } from '../support/values.mjs';

export const WORK = fileURLToPath(new URL('work.py', import.meta.url));

export class Point {
  constructor(x) {
    this.x = x;
  }
}
register(Point, { name: 'p.Point', fields: { x: 'float64' } });

export async function until(condition) {
  while (!(await condition())) await sleep(10);
}

export function isRunning(pid) {
  try {
    // Nothing may reap an orphan.
    if (process.platform === 'linux') return !/^\d+ \(.*\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Starts a call that never ends, and gives the id of a process that it writes to its file once it runs. */
export async function startSpinning(workers, options, target = `${WORK}:spin`) {
  const marker = join(temporaryFolder(), 'running');
  const call = workers.call(target, [marker], options);
  call.catch(() => {});
  await until(() => existsSync(marker) && readFileSync(marker).length > 0);
  return { call, marker, pid: Number(readFileSync(marker, 'utf8')) };
}

/** `current()` is a pool whose `init` is work.py's `prepare`. */
export function behavesAsAPool(current, numRuns) {
  it('says when it is ready, and counts its calls', async () => {
    await current().ready();
    const { completed, failed, restarts } = current().stats();
    await Promise.allSettled([4, 9, -1].map((x) => current().call('math.sqrt', [x])));
    const expected = { workers: 2, busy: 0, queued: 0, completed: completed + 2, failed: failed + 1, restarts };
    assert.deepEqual([current().state, current().stats()], ['ready', expected]);
  });

  for (const name of ['run_subprocess', 'await_subprocess']) {
    it(`ends what an aborted ${name} started, with its own children`, async () => {
      const controller = new AbortController();
      const { call, pid } = await startSpinning(current(), { signal: controller.signal }, `${WORK}:${name}`);
      controller.abort();
      await assert.rejects(call, { name: 'AbortError' });
      await until(() => !isRunning(pid) && current().stats().busy === 0);
      await current().ready();
    });
  }

  it('carries any value there and back', () =>
    fc.assert(
      fc.asyncProperty(anyValue, async (value) =>
        assert.deepEqual(await current().call(`${WORK}:echo`, [value]), value),
      ),
      { seed: 1, numRuns },
    ));

  it('gives Python what the embedded bridge would', async () => {
    const work = current().import(WORK);
    const shared = [1];
    assert.equal(
      await work.describe(new Point(1), 2n ** 70n, kw({ a: new Float32Array(1) })),
      "((Point(x=1.0), 1180591620717411303424), {'a': array([0.], dtype=float32)})",
    );
    assert.match(await work.describe(new ArrayBuffer(2)), /memory at/);
    assert.equal(await current().call('operator:is_', [shared, shared]), true);
    assert.deepEqual(await work.echo(new Set([new Point(2)])), new Set([new Point(2)]));
    assert.equal((await work.later(5)).left, 5);
    assert.equal(await current().call('math.sqrt', [4]), 2);
  });

  it('runs init once in each worker, and keeps its modules', async () => {
    const states = await Promise.all([1, 2, 3, 4].map(() => current().import(WORK).state));
    assert.deepEqual(states, Array(4).fill(['prepared']));
  });

  it('reports exceptions, and what could only be a handle', async () => {
    const work = current().import(WORK);
    await assert.rejects(
      work.fail(),
      (error) => error instanceof PythonError && /KeyError[\s\S]*at fail .*work\.py/.test(error.stack),
    );
    await assert.rejects(
      current().call('builtins:eval', ['[object()]']),
      /Python object object.*handle.* at result\[0\]/,
    );
    await assert.rejects(work.echo({ f() {} }), /JavaScript function.* at args\[0\]\.f/);
    await assert.rejects(work.echo([new Tagged('p.Point', { x: 'a' })]), /float64.* at args\[0\]\[0\]\.x/);
    await assert.rejects(work.echo(new Tagged('pmc.hint', 1)), /reserved/);
    await assert.rejects(current().call('./absent.py:f'), { type: 'ModuleNotFoundError' });
    await assert.rejects(current().call('sys:exit', [1]), { type: 'SystemExit' });
  });

  it('maps in order, with bounded work in flight, and reports progress', async () => {
    let [taken, done] = [0, 0];
    async function* items() {
      for (; taken < 20; taken++) {
        assert.ok(taken - done <= 3);
        yield taken;
      }
    }
    const onProgress = (progress) => assert.equal(progress.done, ++done);
    const squares = await current().map(`${WORK}:slow_square`, items(), { concurrency: 3, onProgress });
    assert.deepEqual(
      squares,
      Array.from({ length: 20 }, (_, i) => i * i),
    );
    assert.deepEqual([done, await current().map('math.sqrt', [])], [20, []]);
    await assert.rejects(current().map('math.sqrt', [1, -1, 4]), { type: 'ValueError', index: 1 });
    await assert.rejects(current().map('math.sqrt', [1, 4, Symbol()]), { name: 'TypeError', index: 2 });
  });

  it('streams results while the source waits, and closes the source on break', async () => {
    let closed = false;
    let release;
    async function* items() {
      try {
        yield 9;
        await new Promise((resolve) => (release = resolve));
        yield 16;
      } finally {
        closed = true;
      }
    }
    for await (const result of current().stream('math.sqrt', items())) {
      assert.deepEqual(result, { index: 0, value: 3 });
      break;
    }
    release();
    await until(() => closed);
  });
}
