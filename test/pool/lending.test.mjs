import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { PMC, PMCPool, python } from 'pmc-bridge';
import { pool, sharedArray, WorkerExitError } from 'pmc-bridge/pool';
import { execute, project } from '../support/project.mjs';
import { until } from './behaviour.mjs';

const WORK = fileURLToPath(new URL('lending.py', import.meta.url));
/** Deno takes Node's flags only when it is started directly, not through a shell. */
const COLLECTING = process.versions.deno ? ['run', '-A', '--no-lock', '--v8-flags=--expose-gc'] : ['--expose-gc'];

const vector = (length = 2) => PMC.vector('int32', length, { shared: true });

function poolOfOne() {
  const [frames, member] = [new PMCPool(), vector()];
  frames.append(member);
  member[Symbol.dispose]();
  return frames;
}

describe('shared vectors', () => {
  let workers;
  let work;
  before(() => {
    workers = pool({ size: 1 });
    work = workers.import(WORK);
  });
  afterEach(() => work.drop());
  after(() => workers.close());

  it("show a worker's writes, however they are passed", async () => {
    const shared = vector();
    await work.add_one(shared);
    await work.add_one(shared.as('int32[]').subarray(1));
    await work.add_one([shared], 0);
    await work.add_one(PMC.make({ frames: [shared] }), 'frames', 0);
    assert.deepEqual([...shared.value()], [3, 4]);
    const fromPython = python.eval('__import__("pmc").PMC.vector("int32", 1, shared=True)');
    await work.add_one(fromPython);
    assert.equal(fromPython.value()[0], 1);
  });

  it('are what a container makes of a whole shared array, which it still copies', async () => {
    const source = sharedArray('int32', 2).fill(1);
    const [made, inside, set] = [PMC.make(source), PMC.make({ samples: source }), new PMC()];
    set.set(source);
    await Promise.all([work.add_one(made), work.add_one(inside, 'samples'), work.add_one(set)]);
    assert.deepEqual([made.value()[1], inside.value().samples[1], set.value()[1], source[1]], [2, 2, 2, 1]);
    const again = PMC.make(made);
    await work.add_one(again);
    assert.deepEqual([again.value()[0], made.value()[0]], [3, 2]);
  });

  it('cannot be written through a PMCC, nor once interned', async () => {
    const shared = vector();
    await assert.rejects(work.add_one(shared.asConst()), /read-only/);
    await assert.rejects(work.add_one(PMC.make([shared.asConst()]), 0), /read-only/);
    assert.equal(await work.address_of(shared.asConst()), await work.address_of(shared));
    const frozen = shared.intern();
    await work.add_one(shared);
    assert.deepEqual([...frozen.value()], [0, 0]);
  });

  it('come from a worker as a copy', async () => {
    assert.deepEqual(await work.own_vector(), new Int8Array([5, 5, 5]));
  });

  it('are held from the call until its reply, whatever that is', async () => {
    const shared = vector();
    for (const name of ['add_one', 'fail', 'no_such_function']) {
      const call = work[name](shared);
      assert.equal(shared.unique, false);
      await call.catch(() => {});
      assert.equal(shared.unique, true, name);
    }
    await assert.rejects(work.add_one(shared, new WeakMap()));
    assert.equal(shared.unique, true);
  });

  it('hold the container that they are in', async () => {
    const outer = PMC.make({ samples: vector() });
    await work.keep(outer);
    assert.equal(outer.unique, false);
    await work.drop();
    assert.equal(outer.unique, true);
  });

  it('are held one by one, for as long as the worker keeps each', async () => {
    const [first, second] = [vector(), vector()];
    await work.keep_second(first, second);
    assert.deepEqual([first.unique, second.unique], [true, false]);
    await work.drop();
    assert.equal(second.unique, true);
  });

  it('are held by a generator and by an object until it is freed, and by a callback for its call', async () => {
    const shared = vector();
    for await (const count of workers.iterate(`${WORK}:count_in`, [shared])) {
      assert.equal(shared.unique, false);
      if (count === 2) break;
    }
    assert.equal(shared.unique, true);
    await work.fill_from(() => shared);
    assert.equal(shared.unique, true);
    const keeper = await workers.create(`${WORK}:Keeper`, [shared]);
    await keeper.add_one();
    assert.equal(shared.unique, false);
    await keeper[Symbol.asyncDispose]();
    assert.deepEqual([shared.unique, ...shared.value()], [true, 10, 10]);
  });

  it('come back from an idle worker: from its thread, and from a reference cycle', async () => {
    const frames = poolOfOne();
    const shared = vector();
    await work.leave_in_cycle(shared);
    await until(() => shared.unique);
    const member = frames.get();
    await work.drop_when_told(member);
    member.as('int32[]')[0] = 1;
    member[Symbol.dispose]();
    await until(() => frames.get());
  });

  it('are not handed out by a PMCPool until the worker that has one dies', async () => {
    const frames = poolOfOne();
    const member = frames.get();
    await work.keep(member);
    member[Symbol.dispose]();
    assert.equal(frames.get(), undefined);
    await assert.rejects(workers.call('os:_exit', [1]), WorkerExitError);
    assert.ok(frames.get());
  });

  it('stay held after an abort, until the worker can no longer write', async () => {
    const [shared, queued, controller] = [vector(), vector(), new AbortController()];
    const calls = [shared, queued].map((each) =>
      workers.call(`${WORK}:write_for_ever`, [each], { signal: controller.signal }),
    );
    await until(() => shared.safeAs('list')[0] !== 0);
    const [pid] = shared.safeAs('list');
    controller.abort();
    assert.equal(shared.unique, false);
    await Promise.all(calls.map((call) => assert.rejects(call, { name: 'AbortError' })));
    await until(() => shared.unique && queued.unique);
    assert.throws(() => process.kill(pid, 0), { code: 'ESRCH' });
  });

  it('stay held after an abort, until the processes that the call forked have ended too', async function () {
    if (process.platform === 'win32') this.skip();
    const [shared, controller] = [vector(), new AbortController()];
    const count = () => shared.safeAs('list')[0];
    const call = workers.call(`${WORK}:fork_a_writer`, [shared], { signal: controller.signal });
    await until(() => count() > 0);
    controller.abort();
    await assert.rejects(call, { name: 'AbortError' });
    await until(() => shared.unique);
    await sleep(20);
    const last = count();
    await sleep(100);
    assert.equal(count(), last);
  });
});

describe('ownership of shared memory', () => {
  for (const seed of [1, 2]) {
    it(`holds in random orders of call, reply, abort, crash and collection, seed ${seed}`, async () => {
      const program = fileURLToPath(new URL('ownership.mjs', import.meta.url));
      assert.equal(await execute(process.execPath, ['--expose-gc', program, String(seed), '200']), 'ok\n');
    });
  }
});

describe('segments, as Linux lists them', () => {
  before(function () {
    if (process.platform !== 'linux') this.skip();
  });

  /** Runs `body` with 1,024 descriptors. It has `work`, in two workers. */
  async function withFewDescriptors(body) {
    const source = `
      import assert from 'node:assert/strict';
      import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
      import { setTimeout as sleep } from 'node:timers/promises';
      import { PMC } from 'pmc-bridge';
      import { pool, sharedArray } from 'pmc-bridge/pool';
      const workers = pool({ size: 2 });
      const work = workers.import(${JSON.stringify(WORK)});
      const mappings = () => readFileSync('/proc/self/maps', 'utf8').split('memfd:pmc-bridge').length - 1;
      ${body}
      await workers.close();`;
    const command = [process.execPath, ...COLLECTING, 'main.mjs'];
    await execute('sh', ['-c', 'ulimit -n 1024 && exec "$@"', 'sh', ...command], {
      cwd: project({ 'main.mjs': source }),
    });
  }

  it('serve 1,500 queued calls with large arrays, and with a new shared array each', () =>
    withFewDescriptors(`
      for (const make of [() => new Float64Array(35_000), () => sharedArray('float64', 35_000)]) {
        await Promise.all(Array.from({ length: 1500 }, async (_, i) => {
          const array = make();
          array[34_999] = i;
          assert.equal((await work.doubled(array))[34_999], 2 * i);
        }));
      }`));

  it('lose no result while new shared arrays come and go', () =>
    withFewDescriptors(`
      for (let i = 0; i < 300; i++) {
        const result = work.doubled(sharedArray('float64', 131_072).fill(i));
        if (i % 20 === 0) gc();
        assert.equal((await result)[131_071], 2 * i);
      }`));

  it('keep 3,000 shared arrays apart, and give back the memory of those that are dropped', () =>
    withFewDescriptors(`
      const bytesTaken = () => readdirSync('/proc/self/fd').reduce((sum, descriptor) => {
        const status = statSync('/proc/self/fd/' + descriptor, { throwIfNoEntry: false });
        return sum + (status && readlinkSync('/proc/self/fd/' + descriptor).includes('pmc-bridge') ? status.blocks * 512 : 0);
      }, 0);
      let arrays = Array.from({ length: 3000 }, (_, i) => sharedArray('int32', 2000).fill(i));
      await Promise.all(arrays.map((array) => work.add_one(array)));
      const whole = bytesTaken();
      arrays = arrays.filter((_, i) => i % 100 === 99);
      while (bytesTaken() > whole / 20) await sleep(10, gc());
      arrays.forEach((array, i) => assert.deepEqual([array[0], array[1999]], [100 * i + 100, 100 * i + 100]));`));

  it('are collected when only dropped containers hold them', () =>
    withFewDescriptors(`
      let most = 0;
      for (let i = 0; i < 600; i++) {
        await work.address_of(PMC.vector('uint8', 8 << 20, { shared: true }));
        if (i % 10 === 0) most = Math.max(most, mappings());
      }
      assert.ok(most < 200, most + ' at once');`));

  it('are mapped once for a pool of any size, and unmapped by an idle worker when dropped', async () => {
    const single = pool({ size: 1 });
    const work = single.import(WORK);
    const vectors = Array.from({ length: 300 }, () => vector());
    const addresses = () => Promise.all(vectors.map((each) => work.address_of(each)));
    assert.deepEqual(await addresses(), await addresses());
    assert.equal(await work.mappings(), 300);
    const maps = `/proc/${await single.call('os:getpid')}/maps`;
    for (const each of vectors) each[Symbol.dispose]();
    await until(() => !readFileSync(maps, 'utf8').includes('memfd:pmc-bridge'));
    await single.close();
  });
});
