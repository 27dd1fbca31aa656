// Mixed operations over the main thread and two workers. Fails if a result or a request's context is wrong, if nothing
// moves for a minute, if memory grows, or if anything is left alive.
// Usage: npm run soak [-- OPERATIONS], a million by default
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { python } from 'pmc-bridge';

const THREADS = 3;
const ROUNDS = 10;
const IN_FLIGHT = 20;
const ALLOWED_GROWTH_MB = 30;
const ALLOWED_PEAK_MB = 1000;
const STALL_MS = 60_000;
const SIDE = 200;

const SOURCE = `
import asyncio, contextvars, ctypes, numpy, subprocess, threading
request = contextvars.ContextVar("request", default=None)
class Thing: pass
class Model:
    def __init__(self, f, size): self.f, self.weights = f, b"w" * size
    def predict(self, x): return self.f(x)
def own_cycle(size):
    model = Model(None, size)
    model.f = model
def product(x):
    a = numpy.full((${SIDE}, ${SIDE}), float(x))
    return float((a @ a)[-1, -1])
def child(text): return subprocess.check_output(["echo", text], text=True)
def in_request(id, f):
    found = request.get()
    request.set(id)
    return [found, f(), request.get()]
async def in_task(id, f):
    found = request.get()
    request.set(id)
    await asyncio.sleep(0)
    return [found, f(), request.get()]
def on_python_thread(f):
    results = []
    thread = threading.Thread(target=lambda: results.append(f()))
    thread.start()
    thread.join()
    return results[0]
libc = ctypes.CDLL(None)
Body = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p)
def on_native_thread(f):
    thread, results = ctypes.c_void_p(), []
    body = Body(lambda _: results.append(f()))
    assert libc.pthread_create(ctypes.byref(thread), None, body, None) == 0
    libc.pthread_join(thread, None)
    return results[0]
def echo(x): return x
def call(f, x): return f(x)
def fail(x): raise KeyError(x)
def doubled(array): return array * 2
async def awaited(x): return await x
def count(n): yield from range(n)
def spin(started):
    started()
    while True: pass
`;

const requests = new AsyncLocalStorage();
const currentRequest = () => requests.getStore();

function operationsOn(module) {
  const later = python.async(module);
  const thrower = (i) => {
    throw i;
  };
  const aborted = (start) => {
    const controller = new AbortController();
    return assert.rejects(start(python.async(module, { signal: controller.signal }), controller), {
      name: 'AbortError',
    });
  };
  const common = [
    (i) => assert.deepEqual(module.echo({ i, tags: new Set([`é${i}`]) }), { i, tags: new Set([`é${i}`]) }),
    (i) => assert.equal(module.doubled(new Float64Array(64).fill(i))[63], 2 * i),
    () => assert.equal(typeof module.echo(module.Thing()), 'object'),
    (i) =>
      assert.equal(
        module.call((x) => module.echo(x) + 1, i),
        i + 1,
      ),
    async (i) => assert.deepEqual(await later.echo([i, BigInt(i) << 64n]), [i, i ? BigInt(i) << 64n : 0]),
    async (i) => assert.equal((await later.doubled(new Int32Array([i])))[0], 2 * i),
  ];
  const cycle = (i, size) => {
    const model = module.Model((x) => model && x, size);
    assert.equal(model.predict(i), i);
  };
  let stored = [-1, requests.run(-1, () => module.Model(currentRequest, 0))];
  const rare = [
    (i) =>
      assert.throws(
        () => module.call(thrower, i),
        (thrown) => thrown === i,
      ),
    async (i) => assert.equal(await later.call(async (x) => x + 1, i), i + 1),
    (i) => cycle(i, 1000),
    () => module.own_cycle(1000),
    async (i) => assert.deepEqual(await later.in_request(i, currentRequest), [null, i, i]),
    async (i) => assert.deepEqual(await later.in_task(i, currentRequest), [null, i, i]),
    (i) => {
      const [passedIn, model] = stored;
      stored = [i, module.Model(currentRequest, 0)];
      assert.equal(model.predict(0), passedIn);
    },
    (i) => assert.throws(() => module.fail(i), { type: 'KeyError' }),
    (i) => assert.rejects(later.fail(i), { type: 'KeyError' }),
    async (i) => assert.equal(await module.awaited(Promise.resolve(i)), i),
    async () => {
      for await (const item of later.count(5)) if (item === 1) break;
    },
    (i) => aborted((abortable, controller) => [abortable.echo(i), controller.abort()][0]),
  ];
  const slow = [
    () => aborted((abortable, controller) => abortable.spin(() => controller.abort())),
    (i) => cycle(i, 1e6),
    () => module.own_cycle(1e6),
    async (i) => assert.equal(await later.product(i % 100), SIDE * (i % 100) ** 2),
    (i) => assert.equal(module.product(i % 100), SIDE * (i % 100) ** 2),
    (i) => assert.equal(module.on_native_thread(currentRequest), i),
    async (i) => assert.equal(await later.on_native_thread(currentRequest), i),
    (i) => assert.equal(module.on_python_thread(currentRequest), i),
  ];
  // Each starts while a matrix product is under way.
  const children = [
    (text) => execFileSync('echo', [text], { encoding: 'utf8' }),
    async (text) => (await promisify(execFile)('echo', [text])).stdout,
    (text) => later.child(text),
  ];
  const startChild = async (i, start) => {
    assert.deepEqual(await Promise.all([later.product(1), start(String(i))]), [SIDE, `${i}\n`]);
  };
  const inTurn = (list, i, every) => list[Math.floor(i / every) % list.length];
  return (i) => {
    if (i % 10_000 === 2500) return startChild(i, inTurn(children, i, 10_000));
    if (i % 500 === 248) return inTurn(slow, i, 500)(i);
    return i % 11 === 9 ? inTurn(rare, i, 11)(i) : inTurn(common, i, 1)(i);
  };
}

/** Counts operations. A thread that has hung cannot report it, so one that makes no calls watches the count. */
const progress = isMainThread ? new Int32Array(new SharedArrayBuffer(4)) : workerData.progress;

async function watch() {
  for (let last = -1; last !== Atomics.load(progress, 0); await sleep(STALL_MS)) last = Atomics.load(progress, 0);
  writeSync(2, `no operation has ended for ${STALL_MS} ms\n`);
  process.kill(process.pid, 'SIGKILL');
}

async function collect() {
  for (let pass = 0; pass < 4; pass++) {
    await sleep(50);
    python.stats({ collect: true });
  }
}

async function runRound(total) {
  const operate = operationsOn(python.exec(SOURCE));
  const serve = async (i) => {
    await operate(i);
    assert.equal(currentRequest(), i);
    Atomics.add(progress, 0, 1);
  };
  let next = 0;
  const keepGoing = async () => {
    for (let i = next++; i < total; i = next++) await requests.run(i, serve, i);
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, keepGoing));
}

/** Returns what is left alive afterwards. */
async function round(total) {
  await runRound(total);
  await collect();
  return python.stats();
}

async function main() {
  const total = Number(process.argv[2] ?? 1e6);
  assert.ok(Number.isSafeInteger(total) && total > 0, `expected a number of operations, found ${process.argv[2]}`);
  const share = Math.ceil(total / ROUNDS / THREADS);
  const startWorker = (data) => new Worker(new URL(import.meta.url), { workerData: { progress, ...data } });
  const workers = Array.from({ length: THREADS - 1 }, () => startWorker({ share }));
  const watcher = startWorker({ watches: true });
  const megabytes = [];
  const start = performance.now();
  for (let number = 1; number <= ROUNDS; number++) {
    for (const worker of workers) worker.postMessage('go');
    const left = await Promise.all([
      round(share),
      ...workers.map(async (worker) => (await once(worker, 'message'))[0]),
    ]);
    for (const stats of left) assert.deepEqual(stats, { handles: 0, buffers: 0, callbacks: 0 });
    megabytes.push(Math.round(process.memoryUsage.rss() / 2 ** 20));
    console.log(`${number * share * THREADS} operations: ${megabytes.at(-1)} MB resident, nothing left alive`);
  }
  await Promise.all([...workers, watcher].map((worker) => worker.terminate()));
  // The first rounds fill caches and start threads.
  const growth = megabytes.at(-1) - Math.max(...megabytes.slice(0, ROUNDS / 2));
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  const seconds = Math.round((performance.now() - start) / 1000);
  console.log(`${seconds} s; peak: ${peak} MB; growth in the second half: ${growth} MB`);
  assert.ok(peak <= ALLOWED_PEAK_MB, `memory peaked at ${peak} MB`);
  assert.ok(growth <= ALLOWED_GROWTH_MB, `memory grew by ${growth} MB`);
}

if (isMainThread) await main();
else if (workerData.watches) await watch();
else parentPort.on('message', async () => parentPort.postMessage(await round(workerData.share)));
