import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as pmc from 'pmc-bridge';

const { DateTime, Decimal, Fraction, FrozenSet, PlainDate, PlainTime, Range, Slice, TimeDelta, Tuple, UUID, python } =
  pmc;

const IMPORTS =
  'from datetime import *\nfrom decimal import Decimal\nfrom fractions import Fraction\nfrom uuid import UUID';

describe('value classes', () => {
  const cases = [
    ['date(1, 2, 3)', new PlainDate(1, 2, 3)],
    ['time(1, 2, 3, 40)', new PlainTime(1, 2, 3, 40)],
    ['time(23, tzinfo=timezone(-timedelta(seconds=3723)))', new PlainTime(23, 0, 0, 0, -3723)],
    ['timedelta(microseconds=-1)', new TimeDelta(0, 0, -1)],
    ['timedelta(999999999, 5)', new TimeDelta(999_999_999, 5)],
    ['Decimal("-0.10")', new Decimal('-0.10')],
    ['Decimal("1.2345678901234567890123456789012345E+400")', new Decimal('1.2345678901234567890123456789012345E+400')],
    ['Fraction(-2**70, 3)', new Fraction(2n ** 71n, -6)],
    ['UUID(int=255)', new UUID('000000000000000000000000000000FF')],
    ['range(5, -2**60, -2)', new Range(5, -(2n ** 60n), -2)],
    ['slice("a", None, 2)', new Slice('a', null, 2)],
  ];
  for (const [source, value] of cases) {
    it(`${source} crosses both ways and is spelt as in Python`, () => {
      const module = python.exec(`${IMPORTS}\nx = ${source}\nsame = repr(x) == repr(y)\ntext = str(x)`, { y: value });
      assert.deepEqual([module.x, module.same, module.text], [value, true, String(value)]);
    });
  }

  it('DateTime keeps microseconds, the offset and naiveness', () => {
    const iso = python.eval('lambda x: x.isoformat()');
    const { fromisoformat } = python.import('datetime').datetime;
    for (const text of [
      '0001-01-01T00:00:00',
      '1969-12-31T23:59:59.999999-03:30',
      '9999-12-31T23:59:59.000001+14:00',
    ]) {
      const value = fromisoformat(text);
      assert.ok(value instanceof DateTime && value instanceof Date);
      assert.equal(iso(value), text);
    }
    const moved = fromisoformat('2024-01-01T12:00:00.000007+01:00');
    assert.equal(moved.getTime(), Date.UTC(2024, 0, 1, 11));
    moved.setUTCDate(2);
    assert.equal(iso(moved), '2024-01-02T12:00:00.000007+01:00');
    assert.equal(iso(new Date(1)), '1970-01-01T00:00:00.001000+00:00');
    assert.throws(() => iso(new Date(Number.NaN)), /valid date.* at args\[0\]/);
    assert.throws(() => iso(new Date(8e15)), /a year from 1 to 9999/);
  });

  it('refuse what Python would', () => {
    for (const make of [
      () => new PlainDate(2023, 2, 29),
      () => new Decimal('1,5'),
      () => new Fraction(1, 0),
      () => new UUID('x'),
    ]) {
      assert.throws(make, /expected .*, found/);
    }
  });

  it('Tuple and FrozenSet cannot change', () => {
    const one = new Tuple(3);
    assert.deepEqual([Array.isArray(one), Object.isFrozen(one), one.map((x) => x + 1)], [true, true, [4]]);
    assert.deepEqual(Tuple.from(new Set([3])), one);
    assert.throws(() => new FrozenSet([1]).add(2), TypeError);
  });
});

describe('DateTime as text', () => {
  it("agrees with Date's own calendar, in both directions", () => {
    const times = fc.integer({ min: -62135510400000, max: 253402214399999 });
    const offsets = fc.option(
      fc.oneof(
        fc.integer({ min: -1439, max: 1439 }).map((minutes) => 60 * minutes),
        fc.integer({ min: -86399, max: 86399 }),
      ),
    );
    const agrees = (time, extraMicroseconds, utcOffset) => {
      const value = new DateTime(time, { extraMicroseconds, utcOffset });
      const text = value.toIso();
      assert.equal(text.slice(0, 19), new Date(time + 1000 * (utcOffset ?? 0)).toISOString().slice(0, 19));
      assert.deepEqual(DateTime.fromIso(text), value);
    };
    fc.assert(fc.property(times, fc.nat(999), offsets, agrees), { seed: 2026, numRuns: 5000 });
    for (let day = 0; day < 1500; day++) agrees(Date.UTC(1999, 0, day), 0, 0);
  });

  it('refuses a day or time that does not exist', () => {
    for (const text of [
      '2023-02-29T00:00:00',
      '2024-04-31T00:00:00',
      '2024-12-32T00:00:00',
      '0000-01-01T00:00:00',
      '2024-01-01T24:00:00',
      '2024-01-01T00:00:00+24:00',
      '2024-01-01T00:00:00.12345x',
    ]) {
      assert.throws(() => DateTime.fromIso(text), /expected/, text);
    }
  });
});
