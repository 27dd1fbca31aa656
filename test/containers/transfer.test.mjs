import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { PMC, PMCC, PMCPool, python } from 'pmc-bridge';
import { runModule } from '../support/project.mjs';

function poolOf(size) {
  const pool = new PMCPool();
  while (pool.length < size) {
    const member = PMC.vector('float32', 4);
    pool.append(member);
    member[Symbol.dispose]();
  }
  return pool;
}

/** Runs `main` with `frames`, a pool of `size`, and `start()`, which makes a worker thread that runs `thread`. */
function withThread({ size, main, thread }) {
  const source = `
    import assert from 'node:assert/strict';
    import { once } from 'node:events';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    import { PMC, PMCPool } from 'pmc-bridge';
    if (isMainThread) {
      // What is kept cannot be collected.
      const [frames, kept] = [new PMCPool(), []];
      while (frames.length < ${size}) {
        const member = PMC.vector('float32', 1000);
        frames.append(member);
        member[Symbol.dispose]();
      }
      const start = () => new Worker(new URL(import.meta.url));
      ${main}
    } else {
      const kept = [];
      ${thread}
    }`;
  return runModule(source, { env: { PMC_PYTHON: 'no-such-python' } });
}

describe('transfer', () => {
  it('gives up the holder, and is received once', () => {
    const original = PMC.make({ a: 1 });
    const holder = new PMC(original);
    const sent = holder.transfer();
    assert.throws(() => holder.value(), /released/);
    assert.throws(() => holder.transfer(), /released/);
    assert.equal(original.useCount, 2);
    const received = PMC.receive(sent);
    assert.deepEqual([received.same(original), original.useCount], [true, 2]);
    assert.throws(() => PMC.receive(sent), /received already/);
    received[Symbol.dispose]();
    assert.equal(original.unique, true);
  });

  it('keeps a const holder const', () => {
    const received = PMC.receive(PMC.make([1]).asConst().transfer());
    assert.deepEqual([received instanceof PMCC, received instanceof PMC], [true, false]);
  });

  it("ends the arrays of a pool's member, at both ends", () => {
    const pool = poolOf(1);
    const frame = pool.get();
    const before = frame.as('float32[]').fill(3);
    const received = PMC.receive(frame.transfer());
    const after = received.as('float32[]');
    assert.deepEqual([before.length, after[3], pool.get()], [0, 3, undefined]);
    received[Symbol.dispose]();
    assert.equal(after.length, 0);
    assert.ok(pool.get());
  });

  it('does not keep a pool from finding a dropped holder long afterwards', async () => {
    const pool = poolOf(1);
    const kept = [];
    (() => kept.push(pool.get()))();
    const start = performance.now();
    assert.equal(pool.get(), undefined);
    const collection = performance.now() - start;
    PMC.receive(PMC.make(1).transfer());
    kept.pop();
    await sleep(120 + 20 * collection);
    assert.ok(pool.get());
  });

  it('says what it can receive', () => {
    for (const other of [undefined, {}, PMC.make(1), { pmcContainer: 1 }]) {
      assert.throws(() => PMC.receive(other), /expected what share\(\) or transfer\(\) returned, found/);
    }
    assert.throws(() => PMC.receive({ pmcContainer: new SharedArrayBuffer(8) }), /in this process/);
  });

  it('feeds a thread from a pool while nothing can be collected', async () => {
    const main = `
      const worker = start();
      let [sent, sum] = [0, 0];
      const feed = () => {
        for (let frame; sent < 2000 && (frame = frames.get()); ) {
          const samples = frame.as('float32[]').fill(++sent);
          const ticket = frame.transfer();
          kept.push(frame, samples, ticket);
          worker.postMessage(ticket);
        }
      };
      feed();
      let done = 0;
      worker.on('message', (last) => {
        sum += last;
        if (++done < 2000) return feed();
        console.log(sum);
        worker.terminate();
      });`;
    const thread = `
      parentPort.on('message', (ticket) => {
        const frame = PMC.receive(ticket);
        const samples = frame.as('float32[]');
        const last = samples[999];
        kept.push(frame, samples, ticket);
        frame[Symbol.dispose]();
        parentPort.postMessage(last);
      });`;
    assert.equal(await withThread({ size: 4, main, thread }), `${(2000 * 2001) / 2}\n`);
  });

  it('goes to one of several threads that ask at once', async () => {
    const main = `
      const workers = [start(), start()];
      const tickets = Array.from({ length: 500 }, (_, i) => PMC.make(i).transfer());
      for (const worker of workers) worker.postMessage(tickets);
      const taken = (await Promise.all(workers.map((worker) => once(worker, 'message')))).flat(2);
      console.log(taken.length, new Set(taken).size);`;
    const thread = `
      const [tickets] = await once(parentPort, 'message');
      for (const ticket of tickets) {
        try { kept.push(PMC.receive(ticket).value()); } catch {}
      }
      parentPort.postMessage(kept);`;
    assert.equal(await withThread({ size: 0, main, thread }), '500 500\n');
  });

  it('gives a member back when its thread ends', async () => {
    const main = `
      const worker = start();
      kept.push(frames.get().transfer());
      worker.postMessage(kept[0]);
      await once(worker, 'message');
      assert.equal(frames.get(), undefined);
      await worker.terminate();
      while (!frames.get()) await sleep(5);
      console.log('back');`;
    const thread = `
      parentPort.on('message', (ticket) => {
        const frame = PMC.receive(ticket);
        parentPort.postMessage(kept.push(frame, frame.as('float32[]')));
      });`;
    assert.equal(await withThread({ size: 1, main, thread }), 'back\n');
  });

  it('gives a member back whose message is never received', async () => {
    const main = `
      const worker = start();
      await once(worker, 'message');
      (() => worker.postMessage(frames.get().transfer()))();
      assert.equal(frames.get(), undefined);
      await worker.terminate();
      // This one is posted to a thread that has ended.
      await (async () => {
        let frame;
        while (!(frame = frames.get())) await sleep(5);
        worker.postMessage(frame.transfer());
      })();
      while (!frames.get()) await sleep(5);
      console.log('back');`;
    const thread = `parentPort.postMessage(0); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;
    assert.equal(await withThread({ size: 1, main, thread }), 'back\n');
  });
});

describe('cloning a container', () => {
  it('fails, wherever the container is', () => {
    const { port1 } = new MessageChannel();
    for (const value of [PMC.make(1), { inside: [PMC.make(1).asConst()] }, new PMCPool()]) {
      assert.throws(() => structuredClone(value), { name: 'DataCloneError' });
      assert.throws(() => port1.postMessage(value), { name: 'DataCloneError' });
    }
    port1.close();
  });

  it('names the way', () => {
    assert.throws(() => structuredClone(PMC.make(1)), /p\.transfer\(\) or p\.share\(\)/);
  });
});

describe('a shared vector', () => {
  it('is a vector of zeros like any other, from either language', () => {
    const fromPython = python.eval('__import__("pmc").PMC.vector("int16", 3, shared=True)');
    for (const vector of [PMC.vector('int16', 3, { shared: true }), fromPython]) {
      assert.ok(vector.eq(PMC.vector('int16', 3)) && vector.unique);
      assert.ok(PMC.deserialize(PMC.serialize(vector)).eq(vector.intern()));
    }
    assert.equal(PMC.vector('uint8', 0, { shared: true }).value().length, 0);
  });

  it('refuses bad arguments', () => {
    const shared = { shared: true };
    assert.throws(() => PMC.vector('float', 1, shared), /found/);
    assert.throws(() => PMC.vector('uint8', -1, shared), /expected a length from 0, found -1/);
    assert.throws(() => PMC.vector('float64', 2 ** 47, shared), RangeError);
    assert.throws(() => PMC.vector('uint8', 2n ** 80n, shared), RangeError);
    assert.throws(() => PMC.vector('uint8', 1, true), /expected options such as/);
    assert.throws(() => PMC.vector('uint8', 1, { share: true }), /expected the option shared, found share/);
    assert.throws(() => PMC.vector('uint8', 1, { shared: 'no' }), /true or false/);
  });
});

describe('a container in Python', () => {
  it('is false only when it is empty', () => {
    const truth = python.eval('lambda *containers: [bool(each) for each in containers]');
    assert.deepEqual(truth(new PMC(), new PMCC(), PMC.make(0), PMC.make([])), [false, false, true, true]);
  });
});
