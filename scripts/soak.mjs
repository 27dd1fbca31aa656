// A million mixed operations over the main thread and two workers. Fails if memory grows or anything is left alive.
// Usage: npm run soak [-- OPERATIONS]
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { python } from 'pmc-bridge';

const THREADS = 3;
const ROUNDS = 10;
const IN_FLIGHT = 20;
const ALLOWED_GROWTH_MB = 30;

const SOURCE = `
import asyncio, numpy
class Thing: pass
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
    (i) =>
      assert.throws(
        () => module.call(thrower, i),
        (thrown) => thrown === i,
      ),
    async (i) => assert.deepEqual(await later.echo([i, BigInt(i) << 64n]), [i, i ? BigInt(i) << 64n : 0]),
    async (i) => assert.equal((await later.doubled(new Int32Array([i])))[0], 2 * i),
    async (i) => assert.equal(await later.call(async (x) => x + 1, i), i + 1),
  ];
  const rare = [
    (i) => assert.throws(() => module.fail(i), { type: 'KeyError' }),
    (i) => assert.rejects(later.fail(i), { type: 'KeyError' }),
    async (i) => assert.equal(await module.awaited(Promise.resolve(i)), i),
    async () => {
      for await (const item of later.count(5)) if (item === 1) break;
    },
    (i) => aborted((abortable, controller) => [abortable.echo(i), controller.abort()][0]),
  ];
  const interrupted = () => aborted((abortable, controller) => abortable.spin(() => controller.abort()));
  return (i) => {
    if (i % 1000 === 999) return interrupted();
    return i % 10 === 9 ? rare[Math.floor(i / 10) % rare.length](i) : common[(i % 11) % common.length](i);
  };
}

async function collect() {
  for (let pass = 0; pass < 4; pass++) {
    python.eval('__import__("gc").collect()');
    globalThis.gc();
    await sleep(50);
    python.stats();
  }
}

async function runRound(total) {
  const operate = operationsOn(python.exec(SOURCE));
  let next = 0;
  const keepGoing = async () => {
    while (next < total) await operate(next++);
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
  const share = Math.ceil(total / ROUNDS / THREADS);
  const workers = Array.from(
    { length: THREADS - 1 },
    () => new Worker(new URL(import.meta.url), { workerData: share }),
  );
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
  await Promise.all(workers.map((worker) => worker.terminate()));
  // The first rounds fill caches and start threads.
  const growth = megabytes.at(-1) - Math.max(...megabytes.slice(0, ROUNDS / 2));
  console.log(`${Math.round((performance.now() - start) / 1000)} s; growth in the second half: ${growth} MB`);
  assert.ok(growth <= ALLOWED_GROWTH_MB, `memory grew by ${growth} MB`);
}

if (isMainThread) await main();
else parentPort.on('message', async () => parentPort.postMessage(await round(workerData)));
