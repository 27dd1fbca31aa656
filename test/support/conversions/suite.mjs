// The tests of every conversion that crosses by value. They hold for any way of calling Python.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { Complex, FrozenSet, NDArray, Tuple, tuple } from 'pmc-bridge';
import { BOTH_WAYS, TO_JS, TO_PYTHON } from './cases.mjs';

export const PROBE = fileURLToPath(new URL('probe.py', import.meta.url));

const contentOf = ({ dtype, shape, strides, offset, data }) => ({ dtype, shape, strides, offset, data });

function assertSame(actual, expected) {
  if (expected instanceof NDArray) {
    assert.ok(actual instanceof NDArray, `expected an NDArray, found ${inspect(actual)}`);
    return assert.deepEqual(contentOf(actual), contentOf(expected));
  }
  assert.deepEqual(actual, expected);
  // deepEqual does not mind the order of keys.
  if (expected instanceof Map) assert.deepEqual([...actual.keys()], [...expected.keys()]);
  else if (expected?.constructor === Object) assert.deepEqual(Object.keys(actual), Object.keys(expected));
}

const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)) }),
  fc.string({ unit: fc.constantFrom('\ud83d', '\ude00', 'a', '\0') }),
);
const bigInteger = fc.bigInt({ min: 2n ** 53n, max: 2n ** 200n }).chain((n) => fc.constantFrom(n, -n));
const leaf = fc.oneof(
  fc.constant(null),
  fc.boolean(),
  fc.maxSafeInteger(),
  fc.double(),
  bigInteger,
  anyText,
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  fc.tuple(fc.double(), fc.double()).map(([re, im]) => new Complex(re, im)),
  fc.oneof(
    fc.int8Array(),
    fc.uint16Array(),
    fc.int32Array(),
    fc.bigUint64Array(),
    fc.float32Array(),
    fc.float64Array(),
  ),
);
const keys = fc.uniqueArray(fc.oneof(fc.integer(), anyText, bigInteger, fc.constant(null)), { maxLength: 5 });
const fieldName = fc.oneof(fc.constantFrom('a', 'b', 'c', '__proto__', 'constructor', '1'), anyText);

const { anyValue } = fc.letrec((tie) => {
  const items = fc.array(tie('anyValue'), { maxLength: 5 });
  return {
    anyValue: fc.oneof(
      { maxDepth: 4 },
      leaf,
      items,
      fc.array(fc.oneof(fc.double(), fc.integer()), { maxLength: 80, size: 'max' }),
      items.map((values) => tuple(...values)),
      fc.array(fc.tuple(fieldName, tie('anyValue')), { maxLength: 5 }).map(Object.fromEntries),
      keys.map((members) => new Set([...members, tuple(...members)])),
      keys.map((members) => new FrozenSet(members)),
      fc.tuple(keys, items).map(([names, values]) => new Map([0.5, ...names].map((k, i) => [k, values[i] ?? null]))),
    ),
  };
});

function nest(depth, wrap) {
  let value = 1;
  for (let level = 0; level < depth; level++) value = wrap(value);
  return value;
}

/** `call(name, ...args)` calls a function of the module at PROBE, and returns its result or a promise of it. */
export function describeConversions(call) {
  const title = (source) => source.replaceAll('\n', '; ').slice(0, 70);
  const toJs = async (source, value) => assertSame(await call('evaluate', source), value);
  const toPython = async (source, value) =>
    assert.equal(await call('spell', value), await call('spell_expression', source));
  const holds = async (value, condition) => assert.equal(await call('holds', value, condition), true, condition);

  for (const [kind, pairs] of Object.entries(BOTH_WAYS)) {
    describe(kind, () => {
      for (const [source, value] of pairs) {
        it(`${title(source)} crosses both ways`, async () => {
          await toJs(source, value);
          await toPython(source, value);
          // Values inside a collection take another path than whole arguments and results.
          const [nested] = await call('evaluate', `[${source}]`);
          assertSame(nested, value);
          await toPython(`[${source}]`, [value]);
        });
      }
    });
  }

  describe('values with one form in JavaScript', () => {
    for (const [source, value] of TO_JS) it(`receives ${title(source)}`, () => toJs(source, value));

    it('freezes tuples and frozensets', async () => {
      const [pair, members] = await call('evaluate', '[(1, 2), frozenset({1})]');
      assert.ok(pair instanceof Tuple && Array.isArray(pair) && Object.isFrozen(pair));
      assert.throws(() => members.add(2), TypeError);
      assert.deepEqual([...members], [1]);
    });

    it("reads a namedtuple's fields by position and by name", async () => {
      const [first, second] = await call('evaluate', '[Point(1, 2), Point(3, [4])]');
      assert.ok(first instanceof Tuple && Object.isFrozen(first));
      assert.deepEqual([[...first], first.x, first.y, second.y], [[1, 2], 1, 2, [4]]);
      await holds(first, 'x == (1, 2)');
    });

    it('keeps a namedtuple whole when a field is named like a member of Array', async () => {
      const row = await call('evaluate', "collections.namedtuple('Row', 'length map width')(7, 8, 9)");
      assert.deepEqual([[...row], row.length, row.width], [[7, 8, 9], 3, 9]);
    });
  });

  describe('values with one form in Python', () => {
    for (const [source, value] of TO_PYTHON) it(`sends ${title(source)}`, () => toPython(source, value));

    it('leaves out keys inherited from Object.prototype', async () => {
      Object.prototype.inherited = 1;
      let arrived;
      try {
        arrived = call('spell', [{ a: 1 }, { a: 2 }]);
      } finally {
        delete Object.prototype.inherited;
      }
      assert.equal(await arrived, await call('spell_expression', "[{'a': 1}, {'a': 2}]"));
    });
  });

  describe('cycles and repeated references', () => {
    const shared = { list: '[1]', dict: "{'a': 1}", set: '{1}', tuple: '(1, [])', map: '{1: 2}', array: 'np.ones(2)' };
    for (const [kind, source] of Object.entries(shared)) {
      it(`keeps one ${kind} one, and two equal ones two`, async () => {
        const value = await call('evaluate', `a = ${source}\n[a, {'again': a}, ${source}]`);
        assert.equal(value[0], value[1].again);
        assert.notEqual(value[0], value[2]);
        await holds(value, "x[0] is x[1]['again'] and x[0] is not x[2]");
      });
    }

    const cycles = [
      ['a list', 'x = [1]\nx.append(x)\nx', (x) => x[1], 'x[1] is x'],
      ['a dict', "x = {'a': 1}\nx['self'] = x\nx", (x) => x.self, "x['self'] is x"],
      ['a dict that turns out a Map', "x = {}\nx['self'] = x\nx[1] = 2\nx", (x) => x.get('self'), "x['self'] is x"],
      ['a tuple', 'x = ([], 1)\nx[0].append(x)\nx', (x) => x[0][0], 'type(x) is tuple and x[0][0] is x'],
      ['a list of floats', 'x = [0.5] * 999\nx.append(x)\nx', (x) => x[999], 'x[999] is x'],
    ];
    for (const [kind, source, follow, condition] of cycles) {
      it(`keeps a cycle through ${kind}`, async () => {
        const value = await call('evaluate', source);
        assert.equal(follow(value), value);
        await holds(value, condition);
      });
    }

    it('keeps references among many records of one shape', async () => {
      const rows = Array.from({ length: 3000 }, (_, id) => ({ id, parent: null, tags: [] }));
      for (const row of rows) row.parent = rows[row.id >> 1];
      rows[2999].tags = rows[0].tags;
      const back = await call('echo', rows);
      assert.ok(back.every((row, id) => row.id === id && row.parent === back[id >> 1]));
      assert.equal(back[2999].tags, back[0].tags);
      assert.notEqual(back[1].tags, back[0].tags);
    });

    it('does not expand a graph whose tree would have 2^200 leaves', async () => {
      const graph = nest(200, (inner) => [inner, inner]);
      const back = await call('echo', graph);
      assert.ok(back[0] === back[1] && back[0][0] === back[0][1]);
    });
  });

  describe('nesting', () => {
    const wrappers = { lists: (x) => [x], dicts: (x) => ({ x }), tuples: tuple, maps: (x) => new Map([[0, x]]) };
    for (const [kind, wrap] of Object.entries(wrappers)) {
      it(`carries 1,000 levels of ${kind}`, async () => {
        let value = await call('echo', nest(1000, wrap));
        for (let level = 0; level < 1000; level++)
          [value] = value instanceof Map ? value.values() : Object.values(value);
        assert.equal(value, 1);
      });

      it(`refuses 100,000 levels of ${kind}`, () =>
        assert.rejects(async () => call('echo', nest(100_000, wrap)), /1,?024.* at args\[0\]/s));
    }

    it('refuses 5,000 levels from Python', () =>
      assert.rejects(async () => call('evaluate', 'x = 1\nfor _ in range(5000): x = [x]\nx'), /1,?024.* at .*\[0\]/s));
  });

  describe('keys that would merge', () => {
    const merging = {
      '1 and true': [1, true],
      '0 and false': [0, false],
      '1 and 1n': [1, 1n],
      '2 ** 53 and its bigint': [2 ** 53, 2n ** 53n],
      'null and undefined': [null, undefined],
      'two equal arrays': [[1], [1]],
    };
    for (const [name, pair] of Object.entries(merging)) {
      it(`refuses ${name}`, async () => {
        const map = new Map(pair.map((key) => [key, 'value']));
        await assert.rejects(async () => call('echo', { rows: [map] }), /at args\[0\]\.rows\[0\]/);
        await assert.rejects(async () => call('echo', { rows: [new Set(pair)] }), /at args\[0\]\.rows\[0\]/);
      });
    }

    const fromPython = ["{float('nan'): 1, float('nan'): 2}", "{float('nan'), float('nan')}"];
    // Two str objects, but the same UTF-16.
    fromPython.push(String.raw`{'\ud83d\ude00': 1, '\U0001f600': 2}`);
    for (const source of fromPython) {
      it(`refuses ${source}`, () => assert.rejects(async () => call('evaluate', `{'rows': [${source}]}`), /rows\[0\]/));
    }
  });

  it('returns any JavaScript value as it was sent', () =>
    fc.assert(
      fc.asyncProperty(anyValue, async (value) => assertSame(await call('echo', value), value)),
      { seed: 2026, numRuns: 500 },
    ));
}
