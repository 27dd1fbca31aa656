// What spans several async calls: iteration, `with` blocks, and callbacks that call back.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { python } from 'pmc-bridge';
import { runModule } from '../support/project.mjs';

const work = () =>
  python.exec(`
    import asyncio, contextlib, contextvars, threading, time
    variable = contextvars.ContextVar('variable', default=0)
    log = []
    def read():
        time.sleep(0.01)
        return variable.get()
    def repeat(value):
        variable.set(value)
        for _ in range(50): yield read()
    async def repeat_later(value):
        variable.set(value)
        for _ in range(2): yield variable.get()
    async def timed():
        async with asyncio.timeout(0.05):
            yield 1
            await asyncio.sleep(60)
    @contextlib.asynccontextmanager
    async def in_one_task():
        task = asyncio.current_task()
        yield 'entered'
        log.append(asyncio.current_task() is task)
    @contextlib.asynccontextmanager
    async def never():
        try:
            log.append('waiting')
            await asyncio.sleep(600)
            yield
        finally:
            log.append('cancelled')
    @contextlib.contextmanager
    def gated(gate):
        log.append('waiting')
        gate.wait()
        try: yield
        finally: log.append('left')
    def call(function, *args): return function(*args)
    def call_in_loop(function, *args):
        async def main(): return await function(*args)
        return asyncio.run(main())
    lock = threading.Lock()
    @contextlib.asynccontextmanager
    async def limited():
        async with asyncio.timeout(0.01):
            try: yield
            finally:
                await asyncio.sleep(0)
                log.append('released')
    async def blocked(started):
        try:
            started()
            for _ in range(6000): time.sleep(0.01)
        finally:
            await asyncio.sleep(0)
            log.append('cleaned up')
    async def blocked_in_child(started): await asyncio.gather(blocked(started))
    async def blocked_in_step(started): yield await blocked(started)
  `);

async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

async function until(condition) {
  while (!condition()) await sleep(5);
}

describe('steps of an iteration or a block', () => {
  it("keep a generator's context variables, and leave none to other calls", async () => {
    const module = work();
    const seen = await Promise.all([1, 2].map((value) => all(module.repeat(value))));
    assert.deepEqual(seen, [Array(50).fill(1), Array(50).fill(2)]);
    assert.deepEqual(await Promise.all([1, 2, 3].map(() => python.async(module).read())), [0, 0, 0]);
    assert.deepEqual(await all(module.repeat_later(3)), [3, 3]);
  });

  it('let a timeout span a yield, also one that expires between steps', async () => {
    for (const pause of [0, 150]) {
      const consume = async () => {
        for await (const _ of work().timed()) await sleep(pause);
      };
      await assert.rejects(consume, { type: 'TimeoutError' });
    }
  });

  it('enter and leave an async manager in one task, which may come from an async call', async () => {
    const module = work();
    assert.equal(await python.with(module.in_one_task(), (value) => value), 'entered');
    assert.equal(await python.with(python.async(module).in_one_task(), (value) => value), 'entered');
    assert.deepEqual(module.log, [true, true]);
  });

  it('let a manager see the cancellation that it asked for', async () => {
    const module = work();
    await assert.rejects(
      python.with(module.limited(), () => sleep(300)),
      { type: 'TimeoutError' },
    );
    assert.deepEqual(module.log, ['released']);
  });

  it('take turns at a lock, however many wait for it', async () => {
    const later = python.async(work());
    const turns = Array.from({ length: 50 }, (_, turn) => python.with(later.lock, () => later.call(Number, turn)));
    assert.deepEqual(await Promise.all(turns), [...turns.keys()]);
  });

  it('undo an entry that was aborted', async () => {
    const gate = python.import('threading').Event();
    for (const [make, ending] of [
      [(module) => module.never(), 'cancelled'],
      [(module) => module.gated(gate), 'left'],
    ]) {
      const [module, controller] = [work(), new AbortController()];
      const block = python.with(python.async(make(module), { signal: controller.signal }), assert.fail);
      await until(() => module.log.length === 1);
      controller.abort();
      await assert.rejects(block, { name: 'AbortError' });
      if (ending === 'left') gate.set();
      await until(() => module.log.at(-1) === ending);
    }
  });
});

describe('callbacks that await further calls', () => {
  it('finish when there are more of them than threads', async () => {
    const later = python.async(work());
    const numbers = [...Array(100).keys()];
    const inner = (number) => later.call((same) => same, number);
    for (const name of ['call', 'call_in_loop']) {
      assert.deepEqual(await Promise.all(numbers.map((number) => later[name](inner, number))), numbers);
    }
  });

  it('get an error on their own ordered thread, unless they do not wait', async () => {
    const later = python.async(work(), { ordered: 'steps' });
    await assert.rejects(
      later.call(async () => {
        await sleep(1);
        return later.read();
      }),
      /deadlock/,
    );
    let queued;
    await later.call(async () => {
      queued = later.read();
    });
    assert.equal(await queued, 0);
  });
});

describe('an aborted coroutine that never awaits', () => {
  for (const name of ['blocked', 'blocked_in_child', 'blocked_in_step']) {
    it(`can still clean up: ${name}`, async () => {
      const [module, controller] = [work(), new AbortController()];
      const call = python.async(module, { signal: controller.signal })[name](() => controller.abort());
      await assert.rejects(name.endsWith('step') ? all(call) : call, { name: 'AbortError' });
      await until(() => module.log.length > 0);
    });
  }

  it('is interrupted, and the loop goes on', async () => {
    const source = `
      import { python } from 'pmc-bridge';
      const module = python.exec('async def spin(started):\\n  started()\\n  while True: pass\\nasync def one(): return 1');
      const controller = new AbortController();
      const spinning = python.async(module, { signal: controller.signal }).spin(() => controller.abort());
      console.log((await spinning.catch((error) => error)).name, await module.one());`;
    assert.equal(await runModule(source), 'AbortError 1\n');
  });
});
