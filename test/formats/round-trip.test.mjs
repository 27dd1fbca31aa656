import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import * as pmc from 'pmc-bridge';
import { anyValue } from '../support/values.mjs';

const {
  Complex,
  DateTime,
  Decimal,
  deserialize,
  float,
  FrozenSet,
  NDArray,
  python,
  register,
  scalar,
  serialize,
  t,
  tuple,
} = pmc;

function nested(depth, wrap) {
  let value = 1;
  for (let level = 0; level < depth; level++) value = wrap(value);
  return value;
}

for (const format of ['BINARY', 'TEXT', 'XML']) {
  describe(format, () => {
    it('keeps any value, in each language and from one to the other', () => {
      const other = python.import('pmc');
      const again = python.eval('lambda data: pmc.serialize(pmc.deserialize(data), format)', { pmc: other, format });
      fc.assert(
        fc.property(anyValue, (value) => {
          const data = serialize(value, format);
          assert.deepEqual(deserialize(data), value);
          assert.deepEqual(deserialize(again(Buffer.from(data))), value);
          if (format === 'TEXT') assert.match(data, /^[ -~\n]*$/);
        }),
        { seed: 1, numRuns: 600 },
      );
    });

    it('keeps cycles and sharing', () => {
      const [list, bytes, array] = [[], Buffer.from('ab'), new Float64Array(2000)];
      const pair = tuple(list, 2);
      const value = { list, pair, twice: [bytes, bytes, array, array], keyed: new Map([[tuple(1), list]]) };
      list.push(pair, value);
      const back = deserialize(serialize(value, format));
      assert.ok(back.list[1] === back && back.pair[0] === back.list && back.list[0] === back.pair);
      assert.ok(back.twice[0] === back.twice[1] && back.twice[2] === back.twice[3]);
      assert.equal([...back.keyed.values()][0], back.list);
    });

    it('keeps widths', () => {
      const data = serialize(
        [scalar('uint8', 7), scalar('float32', 0.1), float(2), scalar('uint64', 2n ** 63n), 2],
        format,
      );
      const kinds = python.eval('[type(x).__name__ for x in __import__("pmc").deserialize(data)]', { data });
      assert.deepEqual(kinds, ['uint8', 'float32', 'float', 'uint64', 'int']);
      assert.deepEqual(deserialize(data), [7, Math.fround(0.1), 2, 2n ** 63n, 2]);
    });

    it('takes 1,024 levels and no more, and integers of any size', () => {
      for (const wrap of [(x) => [x], (x) => ({ x }), (x) => new Map([[1, x]]), (x) => new pmc.Tagged('T', { x })]) {
        const data = serialize(nested(1024, wrap), format);
        assert.deepEqual(serialize(deserialize(data), format), data);
        assert.throws(() => serialize(nested(1025, wrap), format), /1024 levels/);
      }
      assert.equal(deserialize(serialize(-(7n ** 100_000n), format)), -(7n ** 100_000n));
    });

    it('never reads truncated input as a shorter value', () => {
      const data = serialize({ list: [1, 2.5, 'text', tuple(null)], array: new Int16Array(2) }, format);
      for (let end = 0; end < data.length; end++) assert.throws(() => deserialize(data.slice(0, end), format));
    });

    it('refuses what exists only by reference, with its path', () => {
      assert.throws(() => serialize({ a: [() => {}] }, format), /JavaScript function.* at \.a\[0\]/);
      assert.throws(() => serialize([python.eval('object()')], format), /Python object object.* at \[0\]/);
    });

    it('reads older versions of a type, and checks a given type', () => {
      class Reading {}
      register(Reading, { name: 'f.Reading', version: 1, fields: { celsius: 'float64' }, replace: true });
      const data = serialize([Object.assign(new Reading(), { celsius: 20 })], format);
      const fields = { kelvin: 'float64', unit: t.optional('string', 'K') };
      const migrate = (old, version) => ({ kelvin: old.celsius + 272 + version });
      register(Reading, { name: 'f.Reading', version: 2, fields, migrate, replace: true });
      assert.deepEqual({ ...deserialize(data, format, { type: t.list(Reading) })[0] }, { kelvin: 293, unit: 'K' });
      assert.throws(() => deserialize(data, { type: t.list('int') }), /expected int, found a Reading at \[0\]/);
    });

    // These files stay for good: stored data must keep opening.
    it('opens the golden file of version 1, in both languages', () => {
      const data = readFileSync(
        new URL(`golden/v1.${{ BINARY: 'cbor', TEXT: 'txt', XML: 'xml' }[format]}`, import.meta.url),
      );
      const shared = [1];
      const expected = {
        scalars: [null, true, -(2n ** 70n), -0, Number.NaN, 0.1, new Complex(1, -2), 7, 0.5],
        texts: ['é😀', '\0\ud800\r\n', Buffer.from([0, 255])],
        collections: [tuple(1, 'a'), new Set([tuple(2)]), new FrozenSet([3]), new Map([[4, {}]]), shared, shared],
        arrays: [
          new Float32Array([1.5]),
          NDArray.from(
            [
              [1, 2],
              [3, 4],
            ],
            'int16',
          ),
          NDArray.from([true]),
          NDArray.from([new Complex(1, 2)]),
        ],
        builtIns: [
          DateTime.fromIso('2024-01-02T03:04:05.000006+01:00'),
          DateTime.fromIso('2024-01-02T03:04'),
          new pmc.PlainDate(2024, 1, 2),
          new pmc.PlainTime(3, 4),
          new pmc.TimeDelta(1, 2, 3),
          new Decimal('1.50'),
          new pmc.Fraction(1, 3),
          new pmc.UUID('0'.repeat(32)),
          new pmc.Range(3),
          new pmc.Slice(1, null),
        ],
        named: [new pmc.Tagged('golden.Fields', { x: 1 }), new pmc.Tagged('golden.Encoded', tuple(1, 2))],
      };
      for (const value of [deserialize(data), python.import('pmc').deserialize(data)]) {
        assert.deepEqual(value, expected);
        assert.equal(value.collections[4], value.collections[5]);
        assert.equal(value.named[0].version, 2);
      }
    });
  });
}
