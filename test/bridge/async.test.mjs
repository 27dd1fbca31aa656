import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { kw, python } from 'pmc-bridge';

const work = () =>
  python.exec(`
    import asyncio, threading, time
    log = []
    limit = 3
    def echo(x): return x
    def fail(): raise KeyError('k')
    def spin(started):
        try:
            started()
            while True: pass
        finally:
            log.append('interrupted')
    async def nap(seconds, started=lambda: None):
        try:
            started()
            await asyncio.sleep(seconds)
        except asyncio.CancelledError:
            log.append('cancelled')
            raise
        return id(asyncio.get_running_loop())
    async def awaited(x): return await x
    async def leave(): raise SystemExit(2)
    def numbers():
        try:
            for i in range(5):
                log.append(i)
                yield i
        finally:
            log.append('closed')
    async def async_numbers():
        try:
            for i in range(5):
                await asyncio.sleep(0)
                log.append(i)
                yield i
        finally:
            log.append('closed')
    class Session:
        async def __aenter__(self): return 'open'
        async def __aexit__(self, *error): log.append('left')
  `);

async function until(condition) {
  while (!condition()) await sleep(2);
}

describe('python.async', () => {
  it('overlaps calls that release the GIL', async () => {
    // The barrier opens only if all eight wait at once.
    const barrier = python.async(python.import('threading').Barrier(8));
    const places = await Promise.all(Array.from({ length: 8 }, () => barrier.wait(kw({ timeout: 60 }))));
    assert.deepEqual(places.sort(), [0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it('gives each of many calls its own result', async () => {
    const module = python.async(work());
    const values = Array.from({ length: 2000 }, (_, i) => ({ i, text: 'x'.repeat(i) }));
    assert.deepEqual(await Promise.all(values.map((value) => module.echo(value))), values);
  });

  it('reads the arguments when the call is made', async () => {
    const list = [1, Buffer.from('a')];
    const result = python.async(work()).echo(list);
    list[1][0] = 0;
    list.push(3);
    assert.deepEqual(await result, [1, Buffer.from('a')]);
    await assert.rejects(python.async(work()).echo([Symbol('s')]), /at args\[0\]\[0\]/);
  });

  it('reads attributes and imports off the loop', async () => {
    const module = python.async(work());
    assert.deepEqual([await module.limit, await module.absent], [3, undefined]);
    await assert.rejects(module.absent(), { type: 'AttributeError' });
    assert.equal(await (await python.importAsync('os')).path.basename('a/b'), 'b');
    await assert.rejects(python.importAsync('no_such_module'), { type: 'ModuleNotFoundError' });
  });

  it('rejects with the frames of both languages', async () => {
    async function awaitingCaller() {
      await python.async(work()).fail();
    }
    await assert.rejects(awaitingCaller, { type: 'KeyError', stack: /at fail [\s\S]*awaitingCaller/ });
  });

  it('keeps ordered calls, and their results, on one thread', async () => {
    const connection = await python.async(python.import('sqlite3'), { ordered: true }).connect(':memory:');
    connection.execute('create table t (x)');
    for (let x = 0; x < 50; x++) connection.execute('insert into t values (?)', [x]);
    const rows = [];
    for await (const [x] of connection.execute('select x from t')) rows.push(x);
    assert.deepEqual(rows, [...Array(50).keys()]);
    await connection.close();
  });

  it('never waits for the GIL to queue a call, fetch a method or collect garbage', async () => {
    // A C call that keeps the GIL until this thread writes to the pipe.
    const holder = python.exec(`
      import ctypes, os
      reading, writing = os.pipe()
      def hold(flag):
          flag[0] = 1
          ctypes.PyDLL(None).read(reading, ctypes.create_string_buffer(1), 1)
    `);
    const { writeSync } = await import('node:fs');
    const { writing } = holder;
    const module = python.async(work());
    const garbage = [python.eval('object()'), python.eval('memoryview(bytearray(8))')];
    const released = python.eval('object()');
    const flag = new Int32Array(1);
    const held = python.async(holder).hold(flag);
    await until(() => flag[0] === 1);
    await sleep(20);
    const queued = module.echo(new Float32Array(2));
    python.release(released);
    garbage.length = 0;
    globalThis.gc();
    await sleep(10);
    writeSync(writing, 'x');
    await held;
    assert.equal((await queued).length, 2);
  });
});

describe('coroutines', () => {
  it('become promises on one lasting loop', async () => {
    const module = work();
    const promise = module.nap(0.001);
    assert.ok(promise instanceof Promise);
    assert.equal(await promise, await python.async(module).nap(0));
    await assert.rejects(module.leave(), { type: 'SystemExit' });
    assert.equal(await promise, await module.nap(0));
  });

  it('await promises', async () => {
    const { awaited } = work();
    assert.deepEqual(await awaited(sleep(2, new Set([1]))), new Set([1]));
    await assert.rejects(awaited(Promise.reject(null)), (thrown) => thrown === null);
    await assert.rejects(awaited(Promise.resolve(Symbol('s'))), /symbol/);
  });

  it('run async context managers', async () => {
    const module = work();
    assert.equal(await python.with(module.Session(), (value) => `${value}!`), 'open!');
    assert.deepEqual(module.log, ['left']);
  });

  for (const name of ['numbers', 'async_numbers']) {
    it(`${name} steps only when asked, and closes on break`, async () => {
      for (const wrap of [(module) => module, python.async]) {
        const module = work();
        for await (const i of wrap(module)[name]()) {
          await sleep(3);
          assert.equal(module.log.at(-1), i);
          if (i === 1) break;
        }
        assert.deepEqual(module.log, [0, 1, 'closed']);
        const all = [];
        for await (const i of wrap(module)[name]()) all.push(i);
        assert.deepEqual(all, [0, 1, 2, 3, 4]);
      }
    });
  }
});

describe('AbortSignal', () => {
  it('interrupts running code, never starts queued calls, and leaves the thread usable', async () => {
    const module = work();
    const controller = new AbortController();
    const abortable = python.async(python.ref(module), { signal: controller.signal, ordered: 'aborts' });
    const reason = new Error('enough');
    const calls = [abortable.spin(() => void setTimeout(() => controller.abort(reason), 5))];
    for (let i = 0; i < 20; i++) calls.push(abortable.log.append('started'));
    for (const outcome of await Promise.allSettled(calls)) assert.equal(outcome.reason, reason);
    await assert.rejects(abortable.echo(1), (thrown) => thrown === reason);
    assert.deepEqual(await python.async(module, { ordered: 'aborts' }).log, ['interrupted']);
  });

  it('cancels a coroutine', async () => {
    const module = work();
    const controller = new AbortController();
    const call = python.async(module, { signal: controller.signal }).nap(600, () => controller.abort());
    await assert.rejects(call, { name: 'AbortError' });
    await until(() => module.log.includes('cancelled'));
  });

  it('frees a thread that waits for a callback which never settles', async () => {
    const module = work();
    const controller = new AbortController();
    const never = () => new Promise(() => controller.abort());
    await assert.rejects(python.async(module, { signal: controller.signal }).spin(never), { name: 'AbortError' });
    await until(() => module.log.includes('interrupted'));
  });

  it('stops and closes an iteration', async () => {
    const module = work();
    const controller = new AbortController();
    await assert.rejects(
      async () => {
        for await (const _ of python.async(module, { signal: controller.signal }).numbers()) controller.abort();
      },
      { name: 'AbortError' },
    );
    await until(() => module.log.includes('closed'));
    assert.deepEqual(module.log, [0, 'closed']);
  });
});

describe('a series of awaited calls', () => {
  it('leaves the event loop its turns', async () => {
    const add = python.async(python.eval('lambda a: a + 1'));
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    let [calls, total] = [0, 0];
    for (; turns < 20; calls++) total = await add(total);
    clearInterval(timer);
    assert.equal(total, calls);
  });
});
