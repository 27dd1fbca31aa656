import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { python, tuple } from 'pmc-bridge';

const callers = () =>
  python.exec(`
    import asyncio, threading, pmc
    from concurrent.futures import ThreadPoolExecutor
    def call(f, *args): return f(*args)
    def caught(f):
        try: f()
        except pmc.JsError as error: return error.name, str(error), error.value
        except KeyError: return 'the KeyError itself'
    def in_thread(f, *args):
        with ThreadPoolExecutor(1) as threads: return threads.submit(f, *args).result()
    def mapped(f, count):
        with ThreadPoolExecutor(4) as threads: return list(threads.map(f, range(count)))
    def later(f, count): threading.Timer(0.02, lambda: [f(i) for i in range(count)]).start()
    async def awaited(x): return await x
    def run_now(x): return asyncio.run(awaited(x))
  `);

describe('callbacks', () => {
  it('convert arguments and results, with keywords as a last object', () => {
    assert.deepEqual(
      python.eval('f((1, 2), scale=3)', { f: (pair, { scale }) => new Set(pair.map((x) => x * scale)) }),
      new Set([3, 6]),
    );
  });

  it('nest 150 deep, and fail cleanly without end', () => {
    const { call } = callers();
    const down = (n) => (n === 0 ? 0 : call(down, n - 1) + 1);
    assert.equal(down(150), 150);
    assert.throws(() => down(-1), /recursion|stack/i);
    assert.equal(down(3), 3);
  });

  it('nest 230 deep in Node', () => {
    const { call } = callers();
    const down = (n) => (n === 0 ? 0 : call(down, n - 1) + 1);
    assert.deepEqual([down(230), down(230)], [230, 230]);
  });

  it('pass whatever was thrown to the outer caller', async () => {
    const { call, in_thread } = callers();
    for (const value of [null, undefined, 0, 'text', Symbol('s'), { plain: true }, new RangeError('x')]) {
      const thrower = () => {
        throw value;
      };
      for (const run of [call, in_thread, python.async(call), python.async(in_thread)]) {
        const outcome = await (async () => run(thrower))().then(
          () => 'returned',
          (error) => [error],
        );
        assert.ok(Object.is(outcome[0], value), String(value));
      }
    }
  });

  it('let Python catch what was thrown, and its own exceptions as themselves', () => {
    const { call, caught } = callers();
    const error = new RangeError('too far');
    assert.deepEqual(
      caught(() => {
        throw error;
      }),
      tuple('RangeError', 'too far', error),
    );
    assert.equal(
      caught(() => python.eval('{}[1]')),
      'the KeyError itself',
    );
    let inner;
    const rethrow = () => {
      try {
        python.eval('1 / 0');
      } catch (thrown) {
        inner = thrown;
        throw thrown;
      }
    };
    assert.throws(
      () => call(rethrow),
      (outer) => outer === inner,
    );
  });

  it('report a result that cannot cross', () => {
    assert.throws(() => callers().call(() => ({ a: Symbol('s') })), /at result\.a/);
  });

  it('see an instance as a live proxy that comes back identical', () => {
    class Account {
      balance = 1;
      add(amount) {
        this.balance += amount;
      }
      *[Symbol.iterator]() {
        yield* [1, 2];
      }
    }
    const account = new Account();
    const module = python.exec(
      'import copy\na.add(2)\na.owner = "me"\nfacts = [a is b, hasattr(a, "x"), list(a), callable(a), copy.deepcopy(a)]',
      { a: account, b: account },
    );
    assert.deepEqual([account.balance, account.owner], [3, 'me']);
    assert.deepEqual(module.facts.slice(0, 4), [true, false, [1, 2], false]);
    assert.equal(module.facts[4], account);
  });

  it('run from a thread that a synchronous call is waiting for', () => {
    const doubled = callers().mapped((i) => 2 * i, 200);
    assert.deepEqual(
      doubled,
      doubled.map((_, i) => 2 * i),
    );
  });

  it('arrive in order when stored and called later', async () => {
    const seen = [];
    await new Promise((resolve) => callers().later((i) => seen.push(i) === 100 && resolve(), 100));
    assert.deepEqual(seen, [...Array(100).keys()]);
  });

  it('are waited for when async, from a background thread, and awaitable in a coroutine', async () => {
    const module = python.async(callers());
    const slow = (x) => sleep(5, x + 1);
    assert.equal(await module.call(slow, 1), 2);
    assert.equal(await python.exec('async def go(f): return await f(2)').go(slow), 3);
    const error = new Error('late');
    await assert.rejects(
      module.call(() => sleep(1).then(() => Promise.reject(error))),
      (thrown) => thrown === error,
    );
  });

  it('raise where waiting could never end', () => {
    const { run_now, in_thread } = callers();
    assert.throws(() => run_now(sleep(1)), /RuntimeError: deadlock/);
    assert.throws(() => in_thread(() => sleep(1)), /RuntimeError: deadlock/);
    assert.throws(() => in_thread(run_now, sleep(1)), /RuntimeError: deadlock/);
  });
});
