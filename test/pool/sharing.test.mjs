// What shares a worker: coroutines, generators, callbacks and objects.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { kw } from 'pmc-bridge';
import { pool, sharedArray, WorkerExitError } from 'pmc-bridge/pool';
import { runModule, temporaryFolder } from '../support/project.mjs';
import { isRunning, startSpinning, until, WORK } from './behaviour.mjs';

const SERVER = fileURLToPath(new URL('server.py', import.meta.url));
const ABORTED = { name: 'AbortError' };

async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

describe('one worker of a pool', () => {
  let workers;
  let server;
  let pid;
  const assertSameWorker = async () => assert.equal(await workers.call('os:getpid'), pid);
  const untilLogged = (entry) => until(async () => (await server.take_log()).includes(entry));

  before(() => {
    workers = pool({ size: 1 });
    server = workers.import(SERVER);
  });
  beforeEach(async () => {
    pid = await workers.call('os:getpid');
    await server.take_log();
  });
  after(() => workers.close({ force: true }));

  describe('with coroutines', () => {
    it('runs many at once, on the thread of its plain calls', async () => {
      const names = Array.from({ length: 50 }, (_, index) => `many ${index}`);
      const waiting = names.map((name) => server.wait(name));
      await server.release(...names);
      assert.deepEqual(await Promise.all(waiting), names);
      assert.deepEqual([await server.is_on_main_thread(), await server.runs_own_loop()], [true, true]);
    });

    it('keeps a plain call, which might crash, until they have ended', async () => {
      const waiting = workers.call('asyncio:sleep', [0.2, 'slept']);
      await assert.rejects(workers.call('os:_exit', [1]), WorkerExitError);
      assert.equal(await waiting, 'slept');
    });

    for (const target of [`${WORK}:wait_for_ever`, `${SERVER}:spin_later`, `${SERVER}:sleep_later`]) {
      const name = target.split(':').at(-1);
      it(`stops an aborted ${name}, and loses no other's result`, async () => {
        const other = server.wait(name);
        const controller = new AbortController();
        const { call, marker } = await startSpinning(workers, { signal: controller.signal }, target);
        controller.abort();
        await assert.rejects(call, ABORTED);
        await server.release(name);
        assert.deepEqual([await other, existsSync(marker)], [name, false]);
        await assertSameWorker();
      });
    }

    it('is replaced when one will not stop, and killed after the others have ended', async () => {
      const file = join(temporaryFolder(), 'go');
      const other = server.wait_for_file(file);
      const controller = new AbortController();
      await startSpinning(workers, { signal: controller.signal }, `${SERVER}:ignore_aborts`);
      controller.abort();
      assert.notEqual(await workers.call('os:getpid'), pid);
      writeFileSync(file, '');
      assert.equal(await other, 'found');
      await until(() => !isRunning(pid));
    });

    it('survives a SystemExit in a task', async () => {
      await assert.rejects(server.exit_in_a_task(), { type: 'SystemExit' });
      await assertSameWorker();
    });
  });

  for (const suffix of ['', '_async']) {
    describe(`with ${suffix ? 'an async' : 'a'} generator`, () => {
      const count = `${SERVER}:count${suffix}`;

      it('makes each item when it is asked for, serves calls in between, and closes on break', async () => {
        for await (const item of workers.iterate(count)) {
          assert.deepEqual(await server.take_log(), [item]);
          if (item === 2) break;
        }
        assert.deepEqual(await server.take_log(), ['closed']);
      });

      it('gives the items before an exception, and counts as one call', async () => {
        const { completed, failed } = workers.stats();
        assert.deepEqual(await all(workers.iterate(count, [3])), [0, 1, 2]);
        const items = workers.iterate(count, [1, kw({ fails: true })]);
        assert.deepEqual(await items.next(), { value: 0, done: false });
        await assert.rejects(items.next(), { type: 'KeyError' });
        assert.deepEqual([workers.stats().completed - completed, workers.stats().failed - failed], [1, 1]);
      });

      it('closes it on an abort, between items or in the middle of one', async () => {
        const marker = join(temporaryFolder(), 'running');
        const controller = new AbortController();
        const paused = workers.iterate(count, [], { signal: controller.signal });
        const stalled = workers.iterate(`${SERVER}:stall${suffix}`, [marker], { signal: controller.signal });
        await Promise.all([paused.next(), stalled.next()]);
        const step = stalled.next();
        await until(() => existsSync(marker));
        controller.abort();
        await assert.rejects(step, ABORTED);
        await untilLogged('closed');
        await assert.rejects(paused.next(), ABORTED);
        assert.equal(existsSync(marker), false);
        await assertSameWorker();
      });

      it('closes one that is dropped', async () => {
        await (() => workers.iterate(count).next())();
        await until(async () => void globalThis.gc() || (await server.take_log()).includes('closed'));
      });

      it('closes one that is open when the pool closes', async () => {
        const source = `
          import { pool } from 'pmc-bridge/pool';
          const workers = pool({ size: 1 });
          const items = workers.iterate('lines:lines');
          await items.next();
          await workers.close();
          await items.next().catch((error) => console.log(error.message));`;
        const files = { 'lines.py': `${suffix && 'async '}def lines():\n  try: yield 1\n  finally: print("closed")` };
        assert.equal(await runModule(source, { files }), 'closed\nThe pool is closed\n');
      });
    });
  }

  describe('with generators', () => {
    it('keeps the context of each to itself', async () => {
      for await (const own of workers.iterate(server.precisions))
        assert.deepEqual([own, await server.precision()], [3, 28]);
    });

    it('gives one the timeout that ran out between its items', async () => {
      const items = workers.iterate(server.time_out);
      await items.next();
      await workers.call('asyncio:sleep', [0.05]);
      await assert.rejects(items.next(), { type: 'TimeoutError' });
    });

    for (const [how, leave] of Object.entries({
      aborted: (_, controller) => controller.abort(),
      dropped: (held) => held.pop() && undefined,
      'aborted as it closes': ([items], controller) => {
        const closing = assert.rejects(items.return(), ABORTED);
        return until(() => workers.stats().busy).then(() => controller.abort() ?? closing);
      },
    })) {
      it(`ends the subprocess that its \`finally\` waits for, when one is ${how}`, async () => {
        const marker = join(temporaryFolder(), 'running');
        const controller = new AbortController();
        const held = [workers.iterate(server.watch_subprocess, [marker], { signal: controller.signal })];
        await held[0].next();
        await until(() => existsSync(marker) && readFileSync(marker).length > 0);
        await leave(held, controller);
        await until(() => void globalThis.gc() || !isRunning(Number(readFileSync(marker, 'utf8'))));
        // In the last case the worker has nothing else to lose, and is killed.
        assert.equal((await workers.call('os:getpid')) === pid, how !== 'aborted as it closes');
      });
    }

    it('takes any iterable, and names the right method otherwise', async () => {
      assert.deepEqual(await all(workers.iterate('builtins:list', [[1, null]])), [1, null]);
      await assert.rejects(all(workers.iterate('os:getpid')), /expected a generator or another iterable.*found int/);
      await assert.rejects(server.count(), /found a generator.*iterate/);
    });

    it('says that one is lost with its worker', async () => {
      const items = workers.iterate(server.count);
      await items.next();
      await assert.rejects(workers.call('os:_exit', [1]));
      await assert.rejects(items.next(), { name: 'WorkerExitError', message: /generator that it held is lost/ });
    });
  });

  describe('with callbacks', () => {
    it("calls them in order, in the caller's context, and waits for their results", async () => {
      const storage = new AsyncLocalStorage();
      const progress = async (done, { total }) => `${storage.getStore()} ${done}/${total}`;
      assert.deepEqual(await storage.run('a', () => server.report(2, kw({ progress }))), ['a 0/2', 'a 1/2']);
      const doubles = Array.from({ length: 20 }, (_, index) => 2 * index);
      assert.deepEqual(await server.report_from_threads((x) => 2 * x), doubles);
    });

    it('lets a coroutine await an async one, which may use the same worker', async () => {
      assert.equal(await server.report_async(async () => server.is_on_main_thread()), true);
    });

    it('fails a call that a callback awaits and no worker can run, and no other', async () => {
      const nested = async () => {
        await null;
        return workers.call('os:getpid');
      };
      const stuck = workers.call('operator:call', [nested]);
      const unrelated = workers.call('os:getpid');
      await assert.rejects(stuck, /made in a callback/);
      assert.equal(await unrelated, pid);
      await assert.rejects(server.report_async(nested), /made in a callback/);
      const later = [];
      await workers.call('operator:call', [() => later.push(workers.call('os:getpid'))]);
      assert.equal(await later[0], pid);
    });

    it('shares memory with them', async () => {
      const shared = sharedArray('float64', 10);
      await workers.call('operator:call', [(array) => array.fill(3), shared]);
      assert.equal(shared[9], 3);
    });

    it('raises what they throw, and gives that back if Python does not handle it', async () => {
      const thrown = new RangeError('enough');
      const stop = () => {
        throw thrown;
      };
      assert.equal(await server.catch(stop), 'JsError: enough');
      await assert.rejects(server.report(1, stop), (error) => error === thrown);
    });

    it('fails on a result that cannot cross only if it is used, and on a call that comes too late', async () => {
      assert.match(await server.catch(() => new WeakMap()), /TypeError.*WeakMap.*callback's result/);
      assert.equal(await server.ignore(() => new WeakMap()), null);
      await server.keep(() => assert.fail());
      assert.match(await server.call_kept(), /RuntimeError.*call that has ended/);
    });

    it('stops a call that is aborted while it waits for one', async () => {
      const model = await workers.create(server.Model);
      const controller = new AbortController();
      const hang = () => new Promise(() => controller.abort());
      await assert.rejects(workers.call(server.report, [1, hang], { signal: controller.signal }), ABORTED);
      assert.equal(await model(), pid);
      await model[Symbol.asyncDispose]();
    });
  });

  describe('with an object', () => {
    it('calls its methods in order, reads its attributes, and frees it', async () => {
      const seen = [];
      const model = await workers.create(`${SERVER}:Model`, [1, (total) => seen.push(total)]);
      const next = model.next_total();
      assert.deepEqual([await model.add(1), await next], [2, 2]);
      assert.deepEqual(await Promise.all([model.add(1), model.add(2), model.total]), [3, 5, 5]);
      assert.deepEqual(
        [await all(workers.iterate(model.multiples, [3])), seen],
        [
          [0, 5, 10],
          [2, 3, 5],
        ],
      );
      assert.throws(() => Object.assign(model, { total: 0 }), /function that sets total/);
      await assert.rejects(server.keep(model), /stays in a worker at args\[0\]/);
      await model[Symbol.asyncDispose]();
      assert.deepEqual(await server.take_log(), ['freed']);
      await assert.rejects(model.add(1), /freed/);
      await assert.rejects(workers.create('builtins:int', ['x']), { type: 'ValueError' });
    });

    it('frees one that is dropped, but not while a method of it is held', async () => {
      const held = await (async () => ({ add: (await workers.create(server.Model)).add }))();
      for (let round = 1; round < 4; round++) assert.equal(void globalThis.gc() || (await held.add(1)), round);
      held.add = undefined;
      await until(async () => void globalThis.gc() || (await server.take_log()).includes('freed'));
    });

    it('keeps it when another call is aborted, whose subprocesses end', async () => {
      const model = await workers.create(server.Model);
      for (const name of ['spin', 'run_subprocess']) {
        const controller = new AbortController();
        const started = await startSpinning(workers, { signal: controller.signal }, `${WORK}:${name}`);
        controller.abort();
        assert.equal(await model(), pid);
        if (started.pid !== pid) await until(() => !isRunning(started.pid));
      }
      await model[Symbol.asyncDispose]();
    });

    it('says that it is lost with its worker', async () => {
      const model = await workers.create(server.Model);
      const lost = { name: 'WorkerExitError', message: /the object that it held is lost/ };
      const waiting = assert.rejects(model.next_total(), lost);
      await assert.rejects(workers.call('os:_exit', [1]));
      await waiting;
      await assert.rejects(model.add(1), lost);
      await model[Symbol.asyncDispose]();
    });
  });
});
