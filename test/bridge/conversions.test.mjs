import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { kw, python, scalar, tuple } from 'pmc-bridge';
import { describeConversions, PROBE } from '../support/conversions/suite.mjs';
import { runModule } from '../support/project.mjs';

const probe = () => python.import(PROBE);

describe('conversions in a call', () => {
  describeConversions((name, ...args) => probe()[name](...args));
});

describe('conversions in an async call', () => {
  describeConversions((name, ...args) => python.async(probe())[name](...args));
});

describe('conversions that only the bridge has', () => {
  it('returns any Python value as it was sent', () => {
    const properties = python.import(fileURLToPath(new URL('round_trip_properties.py', import.meta.url)));
    let calls = 0;
    properties.check((value) => {
      calls++;
      return value;
    });
    assert.ok(calls >= 300, `${calls} examples`);
  });

  const subclasses = ['int', 'float', 'str', 'bytes', 'list', 'tuple', 'set', 'dict'];
  for (const base of subclasses) {
    it(`gives a handle for a subclass of ${base}`, () => {
      const value = probe().evaluate(`class Special(${base}): note = 'kept'\nSpecial()`);
      assert.equal(value.note, 'kept');
      assert.equal(probe().holds(value, "type(x).__name__ == 'Special'"), true);
    });
  }

  const noExactForm = [
    'np.ma.array([1, 2], mask=[0, 1])',
    "np.array(['2024-01-01'], 'datetime64[D]')",
    "np.array([1], 'timedelta64[s]')",
    "np.timedelta64(1, 'ns')",
    "np.zeros(2, [('a', 'i4'), ('b', 'f8')])",
  ];
  for (const source of noExactForm) {
    it(`loses nothing of ${source}`, () => {
      assert.equal(probe().spell(probe().evaluate(source)), probe().spell_expression(source));
    });
  }

  it('does not round a long double', () => {
    const third = 'np.longdouble(1) / 3';
    assert.equal(probe().holds(probe().evaluate(third), `x == ${third}`), true);
    assert.equal(probe().holds(probe().evaluate(`np.array([${third}])`), `x[0] == ${third}`), true);
  });

  it('returns an unregistered instance or function identical', () => {
    const foreign = [new (class Thing {})(), () => 1, /a/, new WeakMap()];
    const back = probe().echo({ foreign }).foreign;
    for (const [i, value] of foreign.entries()) assert.equal(back[i], value);
    assert.equal(probe().holds([foreign[0], foreign[0]], 'x[0] is x[1]'), true);
  });

  it('keeps a reference shared between arguments', () => {
    const list = [1];
    assert.equal(python.eval('lambda a, b, c: a is b is c')(list, list, kw({ c: list })), true);
  });

  it('sends one Array as a tuple where it is a key and as a list elsewhere', () => {
    const pair = [1, 2];
    assert.equal(probe().holds([pair, new Set([pair])], 'x == [[1, 2], {(1, 2)}]'), true);
    assert.equal(probe().holds([new Set([pair]), pair], 'x == [{(1, 2)}, [1, 2]]'), true);
  });

  it('copies bytes in both directions', () => {
    const owner = python.exec("data = bytearray(b'ab')");
    owner.data.fill(0);
    assert.deepEqual(owner.data, Buffer.from('ab'));
    const sent = Buffer.from('cd');
    owner.data = sent;
    sent.fill(0);
    assert.deepEqual(owner.data, Buffer.from('cd'));
  });

  it('keeps earlier results intact through later calls', () => {
    const source = "[b'first', 'text', {'a': 0.5}, [0.5] * 100]";
    const first = probe().evaluate(source);
    probe().evaluate("[b'other', 'more', {'b': 1.5}, [1.5] * 100]");
    assert.deepEqual(first, [Buffer.from('first'), 'text', { a: 0.5 }, Array(100).fill(0.5)]);
  });

  it('takes values made in another realm', () => {
    const value = runInNewContext(
      '[{ a: [1] }, new Set([1]), new Map([[1, 2]]), Float32Array.of(1), new ArrayBuffer(1)]',
    );
    const expected = "[{'a': [1]}, {1}, {1: 2}, np.ones(1, 'float32'), memoryview(bytes(1))]";
    assert.equal(probe().spell(value), probe().spell_expression(expected));
  });

  it('lets a getter call Python while its object is being read', () => {
    const value = {
      before: ['a', 0.5],
      get inner() {
        return probe().echo({ nested: ['b', tuple(1.5)] });
      },
      after: 'c',
    };
    assert.deepEqual(probe().echo(value), { before: ['a', 0.5], inner: { nested: ['b', tuple(1.5)] }, after: 'c' });
  });

  it('checks the range of a scalar', () => {
    const outside = { uint8: 256, int8: -129, uint32: -1, int32: 0.5, int64: 2n ** 63n, float32: 1e39 };
    for (const [dtype, value] of Object.entries(outside)) {
      assert.throws(() => probe().echo(scalar(dtype, value)), new RegExp(dtype));
    }
  });

  it('builds records where code generation is forbidden', async () => {
    const printed = await runModule(
      `import { python } from 'pmc-bridge';
      const rows = python.eval("[{'id': i, '__proto__': [i]} for i in range(500)]");
      console.log(JSON.stringify(python.eval('rows[-1]', { rows })));`,
      { flags: ['--disallow-code-generation-from-strings'] },
    );
    assert.equal(printed, '{"id":499,"__proto__":[499]}\n');
  });
});

describe('a tuple that is met again', () => {
  it('is one object in Python, in each call and around a call that a getter makes', () => {
    const pair = tuple(1, 2);
    const isOne = python.eval('lambda first, _, last: first is last and first == (1, 2)');
    const between = {
      get called() {
        return isOne(pair, 'other text', pair);
      },
    };
    assert.deepEqual([isOne(pair, 0, pair), isOne(pair, between, pair), between.called], [true, true, true]);
    assert.deepEqual(python.eval('lambda *values: list(values)')('moved along', pair), ['moved along', pair]);
    assert.equal(isOne(pair, 0, tuple(1, 2)), false);
  });
});
