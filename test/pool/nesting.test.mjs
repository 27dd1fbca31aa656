// Calls that a callback makes on its own pool: each ends, with its result where a worker can run it.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { pool } from 'pmc-bridge/pool';
import { until } from './behaviour.mjs';

const NESTING = fileURLToPath(new URL('nesting.py', import.meta.url));
const DEADLOCK = /made in a callback/;

function useWorkers(options) {
  const used = {};
  before(async () => {
    used.workers = pool(options);
    used.work = used.workers.import(NESTING);
    used.create = (...args) => used.workers.create(`${NESTING}:Holder`, args);
    await used.workers.ready();
  });
  after(() => used.workers.close({ force: true }));
  return used;
}

describe('callbacks that use their pool of one', () => {
  const one = useWorkers({ size: 1 });

  it('fail under a coroutine that does not await them, whatever they call', async () => {
    const { work, workers } = one;
    const holder = await one.create();
    for (const call of [() => work.pid(), () => workers.call('os:getpid'), () => holder.pid()]) {
      await assert.rejects(work.blocking(call), DEADLOCK);
    }
    assert.equal(await work.pid(), await holder.pid());
    await holder[Symbol.asyncDispose]();
  });

  it('succeed if a thread of the coroutine waits in its place', async () => {
    const { work } = one;
    assert.equal(await work.in_thread(() => work.pid()), await work.pid());
  });

  it('run later what they do not await', async () => {
    const { work } = one;
    let later;
    await work.blocking(() => {
      later = work.pid();
    });
    assert.equal(await later, await work.pid());
  });

  it('fail behind a method that a coroutine awaits', async () => {
    const { work, workers } = one;
    const holder = await one.create();
    const inner = async () => workers.call('os:getpid');
    const outer = async () => holder.awaiting(inner);
    await assert.rejects(work.awaiting(outer), DEADLOCK);
    await holder[Symbol.asyncDispose]();
  });

  it("fail when an object's thread or task calls them after the call that made it", async () => {
    const holder = await one.create(() => one.work.pid());
    await assert.rejects(holder.from_thread(), DEADLOCK);
    await holder.start_task();
    await assert.rejects(holder.task_result(), DEADLOCK);
    await holder[Symbol.asyncDispose]();
  });

  it("wait while another call's callback has the worker", async () => {
    const { work } = one;
    const pid = await work.pid();
    let resolve;
    const isBlocked = new Promise((settle) => (resolve = settle));
    const nested = work.awaiting(async () => isBlocked.then(() => work.pid()));
    const slow = work.blocking(() => sleep(2200, resolve()));
    assert.deepEqual(await Promise.all([nested, slow]), [pid, null]);
  });

  it('fail to wait for an object to be freed, which it still is', async () => {
    const { work } = one;
    const holder = await one.create();
    const before = (await work.freed).length;
    const free = () => holder[Symbol.asyncDispose]();
    await assert.rejects(work.plain(free), DEADLOCK);
    await until(async () => (await work.freed).length === before + 1);
  });

  it('leave the worker free once their call is aborted, though they never return', async () => {
    const { work, workers } = one;
    const [holder, controller] = [await one.create(), new AbortController()];
    const never = () => new Promise(() => controller.abort());
    const { signal } = controller;
    await assert.rejects(workers.call(`${NESTING}:blocking`, [never], { signal }), { name: 'AbortError' });
    assert.equal(await work.pid(), await holder.pid());
    await holder[Symbol.asyncDispose]();
  });
});

describe('callbacks that use their pool of two', () => {
  const two = useWorkers({ size: 2 });

  it('get the other worker', async () => {
    const { work } = two;
    const pids = await Promise.all([work.pid(), work.pid()]);
    for (const wait of [work.plain, work.blocking]) assert.ok(pids.includes(await wait(() => work.pid())));
  });

  for (const kind of ['plain', 'blocking']) {
    it(`fail when ${kind} ones nest deeper than that`, async () => {
      const nest = (depth) => (depth === 0 ? two.work.pid() : two.work[kind](() => nest(depth - 1)));
      await assert.rejects(nest(2), DEADLOCK);
    });
  }

  it('nest to any depth if they are awaited', async () => {
    const nest = (depth) => (depth === 0 ? 'end' : two.work.awaiting(async () => nest(depth - 1)));
    assert.equal(await nest(6), 'end');
  });

  it('wait for a worker that is only slow', async () => {
    const { work, workers } = two;
    const slow = workers.call('time:sleep', [1.3]);
    assert.equal(await work.blocking(() => workers.call('math:sqrt', [4])), 2);
    await slow;
  });
});

describe('callbacks that use a pool with room for two coroutines', () => {
  const small = useWorkers({ size: 1, maxCoroutines: 2 });

  it('wait for room that another call will leave', async () => {
    const { work, workers } = small;
    const slow = workers.call('asyncio:sleep', [2.2]);
    assert.equal(await work.awaiting(async () => work.pid()), await work.pid());
    await slow;
  });

  it('fail once their own waiters fill it', async () => {
    const holder = await small.create();
    const nest = (depth) => (depth === 0 ? 'end' : holder.awaiting(async () => nest(depth - 1)));
    assert.equal(await nest(2), 'end');
    await assert.rejects(nest(3), DEADLOCK);
    await holder[Symbol.asyncDispose]();
  });
});
