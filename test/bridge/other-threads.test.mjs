// Callbacks from other threads, in child processes, where a hang is the failure.
import { runInWorker, runScenario } from '../support/scenario.mjs';

const PYTHON = `
import contextvars, ctypes, os, threading, time
from concurrent.futures import ThreadPoolExecutor
lock = threading.Lock()
local = threading.local()
variable = contextvars.ContextVar('variable', default=None)
ident = threading.get_ident
def call(f, *args): return f(*args)
def in_thread(f, *args):
    with ThreadPoolExecutor(1) as threads: return threads.submit(f, *args).result()
def mapped(f, count):
    with ThreadPoolExecutor(4) as threads: return list(threads.map(f, range(count)))
def in_native_thread(f):
    """Both the thread and the wait for it are C's own."""
    thread, results = ctypes.c_void_p(), []
    body = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p)(lambda _: results.append(f()))
    if os.name == 'nt':
        c = ctypes.windll.kernel32
        thread.value = c.CreateThread(None, None, body, None, 0, None)
        c.WaitForSingleObject(thread, -1)
    else:
        c = ctypes.CDLL(None)
        c.pthread_create(ctypes.byref(thread), None, body, None)
        c.pthread_join(thread, None)
    return results[0]
def later(f, seconds): threading.Timer(seconds, f).start()
def hold(seconds, f=None):
    with lock:
        time.sleep(seconds)
        return f and f()
def take():
    with lock: return 'taken'
def marked(f, mark):
    local.mark = mark
    variable.set(mark)
    return f(ident())
def marks(): return [ident(), getattr(local, 'mark', None), variable.get()]
`;

const run = (source, options) => runScenario(PYTHON, source, options);

describe('a callback from another thread', () => {
  const duringACall = `
    for (let i = 0; i < 50; i++) {
      assert.equal(py.in_thread((x) => x + 1, i), i + 1);
      assert.equal(py.in_native_thread(() => i), i);
      assert.equal(py.in_thread(() => py.in_native_thread(() => py.call(() => i))), i);
    }`;

  it('runs during a synchronous call, with every signal blocked', () =>
    run(
      `python.exec('import signal; signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())');${duringACall}`,
    ));

  it('runs during a synchronous call in a worker', () => runInWorker(PYTHON, duringACall));

  const strain = `
    const store = new AsyncLocalStorage();
    const endless = () => endless() + 1;
    const depth = (n = 0) => { try { return depth(n + 1); } catch { return n; } };
    for (let round = 0; round < 12; round++) {
      const kept = { round };
      const sums = store.run(kept, () => py.mapped((i) => store.run({ i }, () => {
        const garbage = Array.from({ length: 20000 }, (_, j) => ({ j }));
        if (i === 0) gc();
        if (i === 1) assert.throws(endless, RangeError);
        return store.getStore().i + garbage.length + py.call(() => 1);
      }), 8));
      assert.deepEqual([sums[7], kept.round], [20008, round]);
      assert.ok(depth() > 5000);
    }`;

  it('may collect garbage and fill its stack', () => run(strain));
  it('may do so in a worker', () => runInWorker(PYTHON, strain));

  it('shares JavaScript with the callbacks of the call itself', () =>
    run(`
      const { both, poll } = python.exec(\`
        import threading
        def both(f, count):
            theirs = []
            thread = threading.Thread(target=lambda: theirs.extend(map(f, range(count))))
            thread.start()
            ours = list(map(f, range(count)))
            thread.join()
            return ours, theirs
        def poll(f, g):
            threading.Thread(target=g).start()
            while not f(): pass
      \`);
      const expected = Array.from({ length: 300 }, (_, i) => 2 * i);
      for (let i = 0; i < 30; i++) assert.deepEqual([...both((x) => py.call(() => 2 * x), 300)], [expected, expected]);
      let done = false;
      poll(() => done, () => { done = true; });`));

  it('waits for a lock that the synchronous call holds', () =>
    run(`
      for (let i = 0; i < 30; i++) {
        const taken = new Promise((resolve) => py.later(() => resolve(py.take()), 0.001));
        assert.equal(py.hold(i ? 0.01 : 0.3, i % 2 ? () => py.call(() => 'own') : null), i % 2 ? 'own' : null);
        assert.equal(await taken, 'taken');
      }`));

  it("stays out of a callback's own call if that is short, since the call around it may hold a lock", () =>
    run(`
      const { briefly } = python.exec(\`
        import threading, time
        def briefly(other, f):
            threading.Thread(target=other).start()
            time.sleep(0.005)
            f()
      \`);
      let intrusions = 0;
      for (let i = 0; i < 30; i++) {
        let isInside = false;
        intrusions += await new Promise((resolve) => py.call(() => {
          isInside = true;
          briefly(() => resolve(Number(isInside)), () => {});
          isInside = false;
        }));
      }
      // A busy machine can make a few of them long.
      assert.ok(intrusions < 20, String(intrusions));`));

  it('runs while a callback makes one short call after another', () =>
    run(`
      const time = python.import('time');
      py.call(() => {
        let isDone = false;
        py.later(() => { isDone = true; }, 0.001);
        while (!isDone) time.sleep(0.001);
      });`));

  it('fails, rather than hangs, if the lock is held until after that call', () =>
    run(`
      const outcome = await python.with(py.lock, () => {
        const taken = new Promise((resolve) => py.later(() => { try { py.take(); } catch (error) { resolve(error); } }, 0.001));
        python.import('time').sleep(0.5);
        return taken;
      });
      assert.match(outcome.message, /deadlock/);
      assert.equal(py.take(), 'taken');`));

  it("leaves a C library's blocking read undisturbed", () =>
    run(`
      const { read } = python.exec(\`
        import ctypes, os, threading
        def read(f):
            reading, writing = os.pipe()
            threading.Timer(0.01, lambda: os.write(writing, f().encode())).start()
            return ctypes.CDLL(None).read(reading, ctypes.create_string_buffer(8), 8)
      \`);
      for (let i = 0; i < 20; i++) assert.equal(read(() => 'four'), 4);`));

  it('can wait for a thread whose callback is queued behind it', () =>
    run(`
      const pair = python.exec(\`
        import threading
        def start(first, second):
            global threads
            threads = [threading.Thread(target=first), threading.Timer(0.002, second)]
            for thread in reversed(threads): thread.start()
        def join(which): threads[which].join()
      \`);
      for (let i = 0; i < 30; i++) {
        const order = [];
        pair.start(() => { pair.join(1); order.push('first'); }, () => { order.push('second'); });
        // Both are queued before the event loop turns.
        for (const until = Date.now() + 10; Date.now() < until; );
        if (i % 2) pair.join(0);
        await python.async(pair).join(0);
        assert.deepEqual(order, ['second', 'first']);
      }`));

  it('makes its own calls on the thread that waits, also after an await', () =>
    run(`
      const same = (mark) => (thread) => assert.deepEqual(py.marks(), [thread, mark, mark]);
      await Promise.all(Array.from({ length: 100 }, async (_, i) => {
        py.in_thread(py.marked, same(i), i);
        await python.async(py).marked(same(i), i);
        await python.async(py).marked(async (thread) => {
          same(i)(thread);
          await sleep(i % 3);
          same(i)(thread);
          py.call(() => same(i)(thread));
        }, i);
      }));
      assert.deepEqual(py.marks().slice(1), [null, null]);`));

  it('lets timers run while a thread calls without a pause', () =>
    run(`
      const { until } = python.exec('def until(f):\\n  while not f(): pass');
      let ticks = 0;
      const timer = setInterval(() => ticks++, 1);
      await python.async(until)(() => ticks > 20);
      clearInterval(timer);`));
});

describe('objects tied to a thread', () => {
  it('stay with the synchronous calls, whatever callbacks Python has', () =>
    run(`
      const tied = python.exec(\`
        import contextvars, decimal, sqlite3, threading
        class Tied:
            def __init__(self, mark):
                self.connection = sqlite3.connect(':memory:')
                self.lock = threading.RLock()
                self.lock.acquire()
                self.local = threading.local()
                self.local.mark = mark
                self.variable = contextvars.ContextVar('variable')
                self.variable.set(mark)
                decimal.getcontext().prec = 7
            def use(self):
                self.lock.release()
                self.lock.acquire()
                return [self.connection.execute('select 1').fetchone()[0], self.local.mark, self.variable.get(),
                        decimal.getcontext().prec, threading.current_thread() is threading.main_thread()]
      \`);
      const before = tied.Tied('before');
      tied.listener = () => 1;
      py.in_thread(() => 1);
      const after = tied.Tied('after');
      py.in_thread(() => 1);
      assert.deepEqual([before.use(), py.call(() => after.use())], [[1, 'before', 'before', 7, true], [1, 'after', 'after', 7, true]]);`));
});

describe('asynchronous calls that wait for each other', () => {
  it('end when the one that they wait for is queued behind them', () =>
    run(`
      for (const count of [32, 100]) {
        const event = python.async(python.import('threading').Event());
        const waits = Array.from({ length: count }, () => event.wait());
        await event.set();
        assert.deepEqual(await Promise.all(waits), Array(count).fill(true));
      }`));

  it('fail when an ordered one is re-entered through a further callback', () =>
    run(`
      const ordered = (name) => python.async(py, { ordered: name });
      const stored = python.exec('def fire(): return listener()\\nasync def relay(f): return await f()');
      stored.listener = () => ordered('stored').take();
      await Promise.all([
        ordered('pool').call(() => python.async(py).call(() => ordered('pool').take())),
        ordered('a').call(() => ordered('b').call(async () => { await sleep(1); return ordered('a').take(); })),
        ordered('stored').call(() => python.async(stored).fire()),
        ordered('coroutine').call(() => stored.relay(() => ordered('coroutine').take())),
      ].map((call) => assert.rejects(call, /deadlock/)));
      assert.equal(await ordered('a').take(), 'taken');`));
});
