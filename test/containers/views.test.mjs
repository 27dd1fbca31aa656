import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { PMC, PMCPool, python, register, t, tuple } from 'pmc-bridge';
import { anyValue } from '../support/values.mjs';

describe('views', () => {
  class Pin {
    constructor(x, tags = []) {
      Object.assign(this, { x, tags });
    }
    get twice() {
      return 2 * this.x;
    }
  }
  const pin = { name: 'v.Pin', fields: { x: 'float64', tags: t.list('string') } };
  before(() => register(Pin, pin));
  const pins = (length) => Array.from({ length }, (_, i) => new Pin(i));

  it('give the same parts by index, by key and by iteration as the value has', () => {
    fc.assert(
      fc.property(fc.array(anyValue, { maxLength: 5 }), (values) => {
        const list = PMC.make(values).as('list');
        const dict = PMC.make(new Map(values.map((value, i) => [i % 2 ? i : `é${i}`, value]))).as('dict');
        const byKey = [...dict.keys()].map((key) => dict.get(key));
        for (const parts of [[...list], list.map((item) => item), [...dict.values()], byKey])
          assert.deepEqual(PMC.make(parts).value(), values);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  it('take only what JavaScript calls an index for one', () => {
    const list = PMC.make([5, 6]).as('list');
    const others = ['01', '1.0', '1e0', '-1', ' 1', '', '2', 2 ** 32, 2 ** 32 + 1];
    assert.deepEqual(
      others.filter((key) => list[key] !== undefined || key in list),
      [],
    );
    assert.deepEqual([list['1'], 1 in list, Object.keys(list)], [6, true, ['0', '1']]);
  });

  it('stay with their item when the list changes, however they were reached', () => {
    const p = PMC.make(pins(100));
    const list = p.as('list');
    const [iterated, indexed] = [[...list], list[70]];
    list.reverse();
    for (const item of iterated) item.tags.push(`${item.x}`);
    indexed.x = -1;
    assert.deepEqual([iterated[70].x, p.value()[29], list.indexOf(iterated[99])], [-1, new Pin(-1, ['70']), 0]);
  });

  it('act as the instance that they stand for', () => {
    const [item] = PMC.make([new Pin(2, ['a'])]).as('list');
    assert.deepEqual([item instanceof Pin, item.twice, 'x' in item, 'y' in item], [true, 4, true, false]);
    assert.deepEqual(item, new Pin(2, ['a']));
    assert.deepEqual({ ...item }, { x: 2, tags: ['a'] });
    assert.equal(inspect(item), inspect(new Pin(2, ['a'])));
    assert.equal(JSON.stringify(item), '{"x":2,"tags":["a"]}');
    for (const change of [() => Object.assign(item, { y: 1 }), () => delete item.x]) assert.throws(change, TypeError);
  });

  it('check writes to what an iteration gave, and refuse them through a const holder', () => {
    const type = t.list(t.tuple('string', t.list('uint8')));
    const p = PMC.make([tuple('a', [1])], type);
    for (const [, numbers] of p.as(type)) assert.throws(() => numbers.push(256), /uint8/);
    for (const [, numbers] of p.asConst().as(type)) assert.throws(() => numbers.push(1), /const one/);
    const structs = t.list(t.struct({ n: 'uint8' }));
    for (const struct of PMC.make([{ n: 1 }], structs).as(structs))
      assert.throws(() => Object.assign(struct, { n: 256 }), /uint8/);
  });

  it('follow a type that is registered anew, and tell many types apart', () => {
    const classes = Array.from({ length: 300 }, (_, i) => {
      const made = class {
        constructor(n) {
          this.n = n;
        }
      };
      register(made, { name: `v.Many${i}`, fields: { n: 'int' } });
      return made;
    });
    const list = PMC.make(classes.map((made, i) => new made(i))).as('list');
    assert.ok([...list].every((item, i) => item instanceof classes[i] && item.n === i));
    class Other extends classes[0] {}
    register(Other, { name: 'v.Many0', fields: { n: 'int' }, replace: true });
    assert.ok(list[0] instanceof Other);
  });

  it('hold nothing for the parts that are copies', () => {
    const p = PMC.make([new Date(0), tuple(1, 2), tuple(new Date(0))]);
    const list = p.as('list');
    assert.deepEqual([[...list], list[0], list[2]], [p.value(), p.value()[0], p.value()[2]]);
    assert.ok(p.unique);
  });

  it("end with a pool member's block, also those of an iteration", () => {
    const pool = new PMCPool();
    (() => pool.append(PMC.make(pins(40))))();
    const member = pool.get();
    const items = [...member.as('list')];
    items[0].x = 7;
    member[Symbol.dispose]();
    for (const item of [items[0], items[39]]) assert.throws(() => item.x, /released/);
    assert.equal(pool.get().value()[0].x, 7);
  });

  it('are cloned whole, or refused with the way to do it', () => {
    const list = PMC.make([[1], new Set([1]), { a: 1 }, new Pin(1)]).as('list'); // a Pin has a list
    for (const view of [list, ...list]) {
      assert.throws(() => structuredClone(view), /clone PMC\.make\(view\)\.value\(\) instead/);
      assert.doesNotThrow(() => structuredClone(PMC.make(view).value()));
    }
    const struct = t.struct({ n: 'int' });
    assert.deepEqual(structuredClone(PMC.make({ n: 1 }).as(struct)), { n: 1 });
  });

  it('are cloned as their fields, however they were reached', () => {
    class Spot {
      x = 1;
    }
    register(Spot, { name: 'v.Spot', fields: { x: 'int' } });
    const structs = t.list(t.struct({ x: 'int' }));
    for (const list of [PMC.make([new Spot()]).as('list'), PMC.make([{ x: 1 }]).as(structs)])
      assert.deepEqual(structuredClone([list[0], ...list]), [{ x: 1 }, { x: 1 }]);
  });

  it('stay live and apart when they are frozen', () => {
    const p = PMC.make([new Pin(1), new Pin(2), new Set([1]), new Map([[1, 2]])]);
    const freezeDeeply = (value) => {
      if (typeof value !== 'object' || Array.isArray(value)) return value;
      for (const key of Reflect.ownKeys(value)) freezeDeeply(value[key]);
      return Object.freeze(value);
    };
    const views = [...p.as('list')].map(freezeDeeply);
    assert.ok(views.every(Object.isFrozen));
    const [first, second, set, dict] = views;
    first.x = 3;
    set.add(4);
    dict.set(1, 5);
    assert.deepEqual(p.value(), [new Pin(3), new Pin(2), new Set([1, 4]), new Map([[1, 5]])]);
    assert.deepEqual([second.x, p.as('list')[1].x, inspect(set)], [2, 2, 'Set(2) { 1, 4 }']);
  });

  it('have any number of fields, under any names', () => {
    const names = ['0', 'constructor', ...Array.from({ length: 1100 }, (_, i) => `f${i}`)];
    const type = t.list(t.struct(Object.fromEntries(names.map((name) => [name, 'int']))));
    const values = [1, 2].map((n) => Object.fromEntries(names.map((name) => [name, n])));
    assert.deepEqual(structuredClone([...PMC.make(values).as(type)]), values);
  });

  it('see a write from Python at once', () => {
    const p = PMC.make([{ n: 1 }]);
    const [dict] = p.as('list');
    python.exec('for d in p.as_("list"): d["n"] += 1', { p });
    assert.equal(dict.get('n'), 2);
  });
});
