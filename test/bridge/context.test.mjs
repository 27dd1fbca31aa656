// Each request keeps its own AsyncLocalStorage stores and its own context variables.
import { runScenario } from '../support/scenario.mjs';

const PYTHON = `
import asyncio, contextvars, decimal, threading, time
from concurrent.futures import ThreadPoolExecutor
threads = ThreadPoolExecutor(2)
stored = []
variable = contextvars.ContextVar('variable', default=None)
def call(f):
    time.sleep(0.001)
    return f()
def in_thread(f): return threads.submit(call, f).result()
def method(o): return in_thread(lambda: o.user())
async def coroutine(f):
    await asyncio.sleep(0.001)
    return f()
async def awaiting(f): return await f()
def generator(f):
    for _ in range(2): yield f()
async def async_generator(f):
    for _ in range(2): yield await coroutine(f)
def drain(items): return list(items)
def keep(f):
    stored.append(f)
    return len(stored) - 1
def fire(index, times=1): return [stored[index]() for _ in range(times)]
def fire_all(): return [f() for f in stored]
def state(): return [variable.get(), decimal.getcontext().prec]
def change(mark, f=None):
    before = state()
    variable.set(mark)
    decimal.getcontext().prec = mark
    return f() if f else before
async def change_later(mark):
    before = change(mark)
    await asyncio.sleep(0.001)
    return before + state()
def changing(mark):
    yield change(mark)
    yield state()
def global_user():
    from pmc import js
    global found
    found = globals().get('found') or js.globalThis.currentUser
    return found()
`;

const run = (source) =>
  runScenario(
    PYTHON,
    `const users = new AsyncLocalStorage();
    const user = () => users.getStore() ?? 'nobody';
    const background = python.async(py);
    const requests = (count, handle) => Promise.all(Array.from({ length: count }, (_, i) => users.run('user' + i, handle, 'user' + i, i)));
    const all = async (items) => { const list = []; for await (const item of items) list.push(item); return list; };
    ${source}`,
  );

describe('AsyncLocalStorage', () => {
  it('follows each request, when all pass the same function', () =>
    run(`
      const later = async () => { await sleep(1); return user(); };
      const service = new (class { user() { return user(); } })();
      function* items() { yield user(); yield user(); }
      await requests(40, async (name) => {
        for (const way of [
          () => py.call(user),
          () => py.in_thread(user),
          () => background.call(user),
          () => background.call(later),
          () => background.in_thread(user),
          () => background.method(service),
          () => python.async(py, { ordered: true }).call(user),
          () => background.call(() => background.call(user)),
          () => py.coroutine(user),
          () => py.awaiting(later),
        ]) assert.deepEqual([await way(), user()], [name, name], String(way));
        for (const way of [() => all(background.generator(user)), () => all(py.async_generator(user)), () => background.drain(items())]) {
          assert.deepEqual([await way(), user()], [[name, name], name], String(way));
        }
      });
      assert.equal(await background.call(user), 'nobody');`));

  it('is that in which a stored callback was passed', () =>
    run(`
      py.keep(user);
      await requests(10, () => py.keep(user));
      const names = ['nobody', ...Array.from({ length: 10 }, (_, i) => 'user' + i)];
      await users.run('user3', async () => {
        assert.deepEqual([py.fire_all(), py.in_thread(py.fire_all), await background.fire_all()], [names, names, names]);
        for (const [index, name] of names.entries()) assert.deepEqual(py.fire(index, 100), Array(100).fill(name));
        assert.equal(user(), 'user3');
      });`));

  it('leaves a function equal to itself, and identical within one request', () =>
    run(`
      await requests(3, () => [py.keep(user), py.keep(user)]);
      py.keep(() => 1);
      const facts = python.eval('[s[0] is s[1], s[0] == s[2], s[0] != s[6], len(set(s))]', { s: python.ref(py).stored });
      assert.deepEqual(facts, [true, true, true, 2]);
      assert.equal(py.stored[4], user);
      python.ref(py).stored.remove(user);
      python.ref(py).stored.clear();
      assert.equal(python.stats().callbacks, 0);`));

  it("is the caller's for what Python found through pmc.js", () =>
    run(`
      globalThis.currentUser = user;
      await requests(10, async (name) => assert.deepEqual([await background.global_user(), py.global_user()], [name, name]));
      assert.equal(await background.global_user(), 'nobody');
      await requests(3, async () => assert.equal(await background.in_thread(py.global_user), 'nobody'));`));

  it('survives a stack that callbacks have filled', () =>
    run(`
      const { call } = python.exec('import sys; sys.setrecursionlimit(10**5)\\ndef call(f): return f()');
      const down = () => users.run({}, call, down);
      await requests(3, async (name) => {
        assert.throws(down, /recursion|stack/i);
        assert.equal(await background.call(user), name);
      });`));
});

describe('context variables', () => {
  it('are new for each asynchronous call, coroutine and generator', () =>
    run(`
      const fresh = [null, 28];
      for (let round = 0; round < 3; round++) await requests(40, async (_, i) => {
        const mark = i + 1;
        assert.deepEqual(await background.change(mark), fresh);
        assert.deepEqual(await py.change_later(mark), [...fresh, mark, mark]);
        assert.deepEqual(await background.change_later(mark), [...fresh, mark, mark]);
        assert.deepEqual(await all(background.changing(mark)), [fresh, [mark, mark]]);
      });
      assert.deepEqual(py.state(), fresh);`));

  it('last from one ordered call to the next, as between synchronous ones', () =>
    run(`
      for (const module of [py, python.async(py, { ordered: true })]) {
        await module.change(5);
        assert.deepEqual(await module.state(), [5, 5]);
      }`));

  it("reach a callback's own calls", () =>
    run(`
      await requests(40, async (_, i) => {
        const mark = i + 1;
        for (const callback of [() => py.state(), () => background.state(), async () => { await sleep(1); return background.state(); }]) {
          assert.deepEqual(await background.change(mark, callback), [mark, mark], String(callback));
        }
      });`));
});
