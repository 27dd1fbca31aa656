import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { NDArray, PMC, PMC_M, PMCC, PMCPool, python, register, t, tuple } from 'pmc-bridge';
import { runModule } from '../support/project.mjs';
import { anyValue } from '../support/values.mjs';

describe('containers', () => {
  class Spot {
    constructor(x, tags) {
      Object.assign(this, { x, tags });
    }
    twice() {
      return 2 * this.x;
    }
  }
  before(() => register(Spot, { name: 'c.Spot', fields: { x: 'float64', tags: t.list('string') } }));

  it('hold any value, and compare, hash, intern and store it', () => {
    fc.assert(
      fc.property(anyValue, fc.constantFrom('BINARY', 'TEXT', 'XML'), (value, format) => {
        const [a, b] = [PMC.make(value), PMC_M(value)];
        assert.deepEqual(a.value(), value);
        assert.ok(a.eq(b) && !a.same(b) && a.hash() === b.hash() && a.intern().same(b.intern()));
        assert.ok(PMC.deserialize(PMC.serialize(a, format)).eq(a));
        assert.ok(PMC.deserialize(PMC.serialize(a.intern(), format)).same(a.intern()));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('know their type, and refuse another by both names', () => {
    const p = PMC.make(42, 'int32');
    assert.deepEqual(
      [p.type, p.is('int32'), p.is('int'), p.as('int32'), PMC.make(42).type],
      ['int32', true, false, 42, 'int'],
    );
    assert.throws(() => p.as('string'), /of string, found one of int32/);
    assert.throws(() => PMC.make(2 ** 31, 'int32'), RangeError);
    assert.ok(new PMC().isEmpty && !p.eq(PMC.make(42)) && !PMC.make(0, 'float64').eq(PMC.make(-0)));
    const list = PMC.make([1], t.list('uint8'));
    assert.deepEqual([list.is('list'), list.is(t.list('uint8')), list.is(t.list('int'))], [true, true, false]);
    assert.equal(inspect(list), 'PMC([uint8(1)])');
    assert.deepEqual(PMC.make([1, 2], 'float32[]').as('ndarray').shape, [2]);
    assert.ok(PMC.make(new Date()).is(Date) && PMC.make(NDArray.zeros([1, 1])).is('ndarray'));
  });

  it('give JSON their value', () => {
    const p = PMC.make([{ a: [1] }]);
    assert.equal(JSON.stringify([p, p.as('list')]), '[[{"a":[1]}],[{"a":[1]}]]');
  });

  it('copy their argument, and then show each write to every holder in both languages', () => {
    const source = [3, { inner: [1] }];
    const p = PMC.make(source);
    const list = p.as('list');
    source.push('lost');
    list[1].get('inner').push(2);
    list.push(new Set([[1, 2]]));
    python.exec('items = p.as_("list")\nitems[0] += 1\nitems[2].add((3,))\nitems[1]["new"] = None', { p });
    assert.deepEqual(p.value(), [4, { inner: [1, 2], new: null }, new Set([tuple(1, 2), tuple(3)])]);
    assert.ok(list[2].has(tuple(3)) && Array.isArray(list) && python.eval('p', { p }).same(p));
    assert.deepEqual(python.eval('[x, y]', { x: list[1], y: list[1].get('inner') }), [
      { inner: [1, 2], new: null },
      [1, 2],
    ]);
  });

  it('act as an Array does', () => {
    const change = fc.oneof(
      fc.tuple(fc.constantFrom('push', 'unshift', 'fill'), fc.nat(20)),
      fc.tuple(fc.constantFrom('pop', 'shift', 'reverse', 'sort', 'join', 'slice')),
      fc.tuple(fc.constant('splice'), fc.integer({ min: -4, max: 4 }), fc.nat(2), fc.nat(20)),
    );
    fc.assert(
      fc.property(fc.array(change, { maxLength: 20 }), (changes) => {
        const [view, model] = [PMC.make([]).as('list'), []];
        for (const [method, ...args] of changes) assert.deepEqual(view[method](...args), model[method](...args));
        assert.equal(inspect(view), inspect(model));
      }),
      { seed: 1 },
    );
  });

  it('view a registered type by its fields, with its methods', () => {
    const p = PMC.make(new Spot(1, []));
    const spot = p.as(Spot);
    spot.x = 4;
    spot.tags.push('a');
    assert.deepEqual([spot instanceof Spot, spot.twice(), p.value()], [true, 8, new Spot(4, ['a'])]);
    assert.ok(p.eq(PMC.make(spot)));
    assert.throws(() => Object.assign(spot, { x: 'text' }), /expected float64.* at \.x/);
  });

  it('view stored data of another layout or version as it converts, and refuse to lose a write to it', () => {
    class Rod {
      constructor(length) {
        this.length = length;
      }
    }
    const rod = { name: 'c.Rod', fields: { length: 'int' } };
    register(Rod, { ...rod, version: 1 });
    const old = PMC.make(new Rod(2));
    register(Rod, { ...rod, version: 2, replace: true, migrate: ({ length }) => ({ length: 100 * length }) });
    for (const p of [old, PMC.deserialize('c.Rod(200)')]) {
      assert.equal(p.as(Rod).length, 200);
      assert.throws(() => p.as(Rod).length++, /const one/);
      p.set(p.value());
      p.as(Rod).length++;
      assert.deepEqual(p.value(), new Rod(201));
    }
    assert.throws(() => PMC.deserialize('c.Spot(width=1)').as(Spot), /width is unknown/);
  });

  it('check writes against the declared type at every depth', () => {
    const type = t.dict('string', t.tuple(t.optional(t.list('uint8', { max: 2 })), t.set('float32')));
    const p = PMC.make({ a: tuple([1], new Set()) }, type);
    const [list, set] = p.as(type).get('a');
    assert.throws(() => list.push(300), /uint8/);
    list.push(2);
    set.add(1);
    assert.throws(() => list.push(3), /at most 2 items/);
    assert.ok(p.is(type) && p.eq(PMC.make({ a: tuple([1, 2], new Set([1])) }, type)));

    const spots = PMC.make([new Spot(1, [])]);
    assert.throws(() => spots.as('list')[0].tags.push(5), /expected string/);
    assert.deepEqual(spots.value(), [new Spot(1, [])]);
    assert.throws(() => Object.assign(p.as('dict'), { b: 1 }), TypeError);
  });

  it('find a key of any width by the plain number that it reads as', () => {
    const set = PMC.make(new Set([1, 2]), t.set('int32')).as('set');
    assert.deepEqual([set.has(1), set.has(1.5), set.has(2 ** 40), set.add(2).size], [true, false, false, 2]);
    assert.deepEqual([set.delete(1), [...set]], [true, [2]]);
    const dict = PMC.make(new Map([[0.1, 'a']]), t.dict('float32', 'string')).as('dict');
    assert.deepEqual([dict.get(Math.fround(0.1)), dict.has(0.1)], ['a', false]);
    assert.equal(
      python.eval('PMC_M({1.0: "a"})', python.eval('{"PMC_M": __import__("pmc").PMC_M}')).as('dict').get(1),
      'a',
    );
  });

  it('share one aligned vector with numpy, read-only through a PMCC', () => {
    const p = PMC.vector('float32', 4);
    const samples = p.as('float32[]');
    const module = python.exec(
      'a = p.as_("float32[]")\na += 1\nfacts = [a.ctypes.data % 64, c().flags.writeable, type(c).__name__]',
      { p, c: p.asConst() },
    );
    assert.deepEqual([samples[3], module.facts], [1, [0, false, 'PMCC']]);
    p.intern().as('float32[]').fill(9);
    assert.equal(p.intern().as('float32[]')[0], 1);
  });

  it('refuse writes through a PMCC at any depth', () => {
    const p = PMC.make({ list: [new Set(), new Spot(1, [])], inner: PMC.make([]) });
    for (const holder of [p.asConst(), p.intern()]) {
      const dict = holder.as('dict');
      const list = dict.get('list');
      assert.ok(holder instanceof PMCC && !(holder instanceof PMC) && !('set' in dict.get('inner')));
      for (const write of [
        () => dict.clear(),
        () => list.pop(),
        () => list[0].add(1),
        () => list[1].tags.push('a'),
        () => new PMC(holder).set(1),
      ]) {
        assert.throws(write, /const one/);
      }
    }
  });

  it('hold other objects by reference, and containers as themselves but never inside themselves', () => {
    const [callback, handle] = [() => {}, python.eval('object()')];
    assert.equal(PMC.make(callback).value(), callback);
    assert.ok(PMC.make(handle).eq(PMC.make(handle)) && !PMC.make(handle).eq(PMC.make(python.eval('object()'))));
    const inner = PMC.make([]);
    const outer = PMC.make([inner]);
    assert.ok(outer.as('list')[0].same(inner));
    const cyclic = [];
    cyclic.push(cyclic);
    for (const nest of [() => inner.as('list').push(outer), () => inner.set([inner]), () => PMC.make(cyclic)])
      assert.throws(nest, /itself/);
  });

  it('count their holders', () => {
    const p = PMC.make(1);
    const other = p.asConst();
    const module = python.exec('', { p });
    assert.deepEqual([p.useCount, p.unique], [3, false]);
    other[Symbol.dispose]();
    delete module.p;
    assert.deepEqual([p.useCount, p.unique], [1, true]);
    assert.throws(() => other.type, /released/);
  });

  it('come from a pool only when nobody else holds them', () => {
    const pool = new PMCPool();
    (() => pool.append(PMC.vector('int8', 1)))();
    const keeper = python.exec('');
    for (let frame = 0; frame < 100; frame++) {
      const member = pool.get();
      const samples = member.as('int8[]');
      assert.equal(python.eval('int(a[0])', { a: samples }), samples[0]++);
      if (frame === 99) keeper.array = python.eval('p()', { p: member });
      assert.equal(pool.get(), undefined);
      member[Symbol.dispose]();
      assert.equal(samples.length, 0);
    }
    assert.deepEqual([pool.length, pool.get(), keeper.array[0]], [1, undefined, 100]);
  });

  it('stay out of a pool while anything inside them is held, and take it all back', () => {
    const pool = new PMCPool();
    const channel = new Int8Array(1);
    const frame = PMC.make({ channels: [channel, channel], pair: tuple([], 1) });
    pool.append(frame);
    frame[Symbol.dispose]();
    for (let count = 0; count < 100; count++) {
      const member = pool.get();
      const channels = member.as('dict').get('channels');
      const samples = [channels[0], member.value().channels[1]];
      member.as('dict').get('pair')[0].push(count);
      assert.equal(samples[0][0]++, count);
      member[Symbol.dispose]();
      assert.deepEqual([samples[0].length, samples[1].length], [0, 0]);
      assert.throws(() => channels.length, /released/);
    }
    for (const inside of ['p()["channels"][0]', 'p.as_("dict")["channels"]']) {
      const member = pool.get();
      const keeper = python.exec(`kept = ${inside}\ndel p`, { p: member });
      member[Symbol.dispose]();
      assert.equal(pool.get(), undefined);
      delete keeper.kept;
    }
  });

  it('leave a cast copy to its taker when a pool member goes back', () => {
    const pool = new PMCPool();
    (() => pool.append(PMC.vector('int8', 2)))();
    const member = pool.get();
    const copy = member.safeAs('float64[]');
    member[Symbol.dispose]();
    assert.deepEqual(copy, new Float64Array(2));
  });

  it('pass between threads without a copy or Python, and lose none of their changes', async () => {
    const source = `
      import { once } from 'node:events';
      import { isMainThread, Worker, workerData } from 'node:worker_threads';
      import { PMC } from 'pmc-bridge';
      if (isMainThread) {
        const p = PMC.make({ list: [], counts: new Int32Array(1) });
        const workers = [1, 2, 3].map(() => new Worker(new URL(import.meta.url), { workerData: p.share() }));
        await Promise.all(workers.map((worker) => once(worker, 'exit')));
        console.log(p.value().list.length, p.value().counts[0]);
      } else {
        const dict = PMC.receive(workerData).as('dict');
        const list = dict.get('list');
        for (let i = 0; i < 2000; i++) list.push(i % 500 ? i : [...list].length);
        Atomics.add(dict.get('counts'), 0, 1);
      }`;
    assert.equal(await runModule(source, { env: { PMC_PYTHON: 'no-such-python' } }), '6000 3\n');
  });
});

describe('searching a list view', () => {
  it('finds the items that it gave, and no look-alike', () => {
    const list = PMC.make([{ a: 1 }, { a: 1 }, tuple(1, 2), Number.NaN, 5]).as('list');
    assert.deepEqual(
      [1, 2, 4].map((index) => list.indexOf(list[index])),
      [1, 2, 4],
    );
    assert.deepEqual([list.lastIndexOf(list[0]), list.indexOf(list[0], 1), list.indexOf({ a: 1 })], [0, -1, -1]);
    assert.ok(list.includes(Number.NaN));
    const typed = PMC.make([[1], [1]]).as(t.list(t.list('int')));
    assert.equal(typed.indexOf(typed[1]), 1);
  });
});

describe("another thread's object in a container", () => {
  it('is reached through Python, which starts for it', async () => {
    const source = `
      import { once } from 'node:events';
      import { isMainThread, parentPort, Worker } from 'node:worker_threads';
      import { PMC } from 'pmc-bridge';
      if (isMainThread) {
        const worker = new Worker(new URL(import.meta.url));
        const [ticket] = await once(worker, 'message');
        console.log(PMC.receive(ticket).value()[0].size);
        await worker.terminate();
      } else {
        parentPort.on('message', () => {}).postMessage(PMC.make([new (class { size = 3 })()]).share());
      }`;
    assert.equal(await runModule(source), '3\n');
  });
});
