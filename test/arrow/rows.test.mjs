import assert from 'node:assert/strict';
import * as arrow from 'apache-arrow';
import { DateTime, Decimal, float, PlainDate, PlainTime, scalar, TimeDelta, t, UUID } from 'pmc-bridge';
import { fromRows, toArrow, toRows } from 'pmc-bridge/arrow';
import { runModule } from '../support/project.mjs';
import { inPython, typesOf } from './support.mjs';

const rowsOf = (values) => values.map((v) => ({ v }));
const valuesOf = (table) => toRows(table).map(({ v }) => v);
const column = (expression) => inPython(`pa.table({"v": ${expression}})`);

describe('toRows', () => {
  it("gives each time its zone's offset at that moment", () => {
    const change = Date.parse('2024-03-31T01:00:00Z') / 1000;
    const times = valuesOf(column(`pa.array([${change - 1}, ${change}], pa.timestamp("s", "Europe/Oslo"))`));
    assert.deepEqual(
      times.map((time) => time.toIso()),
      ['2024-03-31T01:59:59+01:00', '2024-03-31T03:00:00+02:00'],
    );
  });

  it('gives nanoseconds as text, which fromRows takes back', () => {
    for (const [type, ticks, text] of [
      ['timestamp("ns", "+01:00")', -1, '1970-01-01T00:59:59.999999999+01:00'],
      ['timestamp("ns")', '1700000000000000001', '2023-11-14T22:13:20.000000001'],
      ['time64("ns")', 1500, '00:00:00.000001500'],
      ['duration("ns")', -10, 'P-1DT23H59M59.99999999S'],
    ]) {
      const source = column(`pa.array([${ticks}], pa.${type})`);
      assert.deepEqual(valuesOf(source), [text]);
      const table = fromRows(toRows(source), toArrow(source).schema);
      assert.ok(inPython('pa.table(table).equals(source)', { table, source }));
    }
  });

  it('names the row and column of a value that JavaScript cannot hold', () => {
    for (const [expression, message] of [
      ['pa.array([0, 2 ** 62], pa.timestamp("ms"))', /a time that a Date holds.* at rows\[1\]\.v$/],
      ['pa.array([[0, 3_000_000]], pa.list_(pa.date32()))', /a year from 1 to 9999.* at rows\[0\]\.v\[1\]$/],
      ['pa.array([b"ok", b"\\xff"]).view(pa.string())', /text in UTF-8.* at rows\[1\]\.v$/],
      ['pa.array([[("k", 1), ("k", 2)]], pa.map_(pa.string(), pa.int8()))', /"k" twice at rows\[0\]\.v$/],
      ['pa.array([0], pa.timestamp("s", "Nowhere/Land"))', /a time zone.*Nowhere.*\.v$/],
    ]) {
      assert.throws(() => toRows(column(expression)), message);
    }
  });

  it('reads long columns of text in any order', () => {
    const texts = Array.from({ length: 3000 }, (_, i) => `${i % 97 ? 'plain' : 'ö'} ${i}`.repeat(i % 7));
    for (const type of [new arrow.Utf8(), new arrow.LargeUtf8(), new arrow.Utf8View()]) {
      assert.deepEqual(valuesOf(fromRows(rowsOf(texts), { v: type })), texts);
    }
    const sorted = inPython('pl.DataFrame(table).sort("v")', { table: fromRows(rowsOf(texts)) });
    assert.deepEqual(valuesOf(sorted), texts.toSorted());
  });

  it('keeps names as text, with code generation or without', async () => {
    const source = `
      import assert from 'node:assert/strict';
      import { fromRows, toRows } from 'pmc-bridge/arrow';
      const names = ['__proto__', 'constructor', '"}; throw 1; //', '', '\\u2028'];
      const rows = Array.from({ length: 100 }, (_, i) => Object.fromEntries(names.map((name) => [name, i])));
      assert.deepEqual(toRows(fromRows(rows)), rows);`;
    await Promise.all([runModule(source), runModule(source, { flags: ['--disallow-code-generation-from-strings'] })]);
  });
});

describe('fromRows', () => {
  const oslo = DateTime.fromIso('2024-01-01T00:00:00.000001+01:00');
  const naive = DateTime.fromIso('2024-01-01T00:00');
  const id = new UUID('000102030405060708090a0b0c0d0e0f');

  it('picks the type that holds the value of every row', () => {
    for (const [values, type, back = values] of [
      [[10, 9.99], 'double'],
      [[...new Array(5000).fill(1), 0.5], 'double'],
      [[null, 1, 2n ** 60n], 'int64'],
      [[1, 2n ** 63n], 'uint64'],
      [[1, -0], 'double'],
      [[1, 2 ** 53], 'double'],
      [[1, float(2)], 'double', [1, 2]],
      [[scalar('uint8', 7), undefined], 'uint8', [7, null]],
      [[scalar('uint8', 7), 300], 'int64', [7, 300]],
      [[null, null], 'null'],
      [[12, new Decimal('0.125')], 'decimal128(5, 3)', [new Decimal('12.000'), new Decimal('0.125')]],
      [[new Decimal('1e40')], 'decimal256(41, 0)', [new Decimal(10n ** 40n)]],
      [[new Date(1)], 'timestamp[us, tz=UTC]', [new DateTime(1)]],
      [[oslo, null], 'timestamp[us, tz=+01:00]'],
      [[oslo, new Date(1)], 'timestamp[us, tz=UTC]', [new DateTime(oslo, { utcOffset: 0 }), new DateTime(1)]],
      [[naive], 'timestamp[us]'],
      [[new PlainDate(1, 1, 1)], 'date32[day]'],
      [[new PlainTime(1, 2, 3, 4)], 'time64[us]'],
      [[new TimeDelta(-1, 0, 1)], 'duration[us]'],
      [[id], 'extension<arrow.uuid>'],
      [[[], [1], [0.5, null]], 'list<item: double>'],
      [[new Float32Array([1])], 'list<item: float>', [[1]]],
      [[new Map([[1, 'a']])], 'map<int64, string>'],
      [[new Map()], 'map<string, null>', [{}]],
    ]) {
      const table = fromRows(rowsOf(values));
      assert.deepEqual(typesOf(table), { v: type });
      assert.deepEqual(valuesOf(table), back);
    }
  });

  it('has a column for every key of any row, from any iterable and any class', () => {
    class Sale {
      b = { y: 'x' };
      a = 2;
    }
    assert.deepEqual(toRows(fromRows(new Set([{ a: 1 }, new Sale(), { b: { z: true } }]))), [
      { a: 1, b: null },
      { a: 2, b: { y: 'x', z: null } },
      { a: null, b: { y: null, z: true } },
    ]);
  });

  it('refuses what it would have to round or merge, by its path', () => {
    const cycle = [];
    cycle.push(cycle, cycle);
    for (const [values, message] of [
      [[1, 'a'], /expected int64, found the string "a" at rows\[1\]\.v$/],
      [['a', null, 1], /expected string, found 1 at rows\[2\]\.v$/],
      [[0.5, 2n ** 60n + 1n], /float64 holds exactly.* at rows\[1\]\.v$/],
      [[-1, 2n ** 63n], /uint64.* at rows\[0\]\.v$/],
      [[2n ** 64n], /uint64.* at rows\[0\]\.v$/],
      [[new Decimal(1), 0.1], /finite Decimal or an integer, found 0.1 at rows\[1\]\.v$/],
      [[new Decimal('1e999999999')], /76 digits/],
      [[oslo, naive], /all naive or all in a zone.* at rows\[1\]\.v$/],
      [[new Date(Number.NaN)], /a valid Date/],
      [[new PlainTime(1, 0, 0, 0, 60)], /no offset/],
      [[new TimeDelta(999_999_999)], /64 bits of microseconds/],
      [['\ud800'], /lone surrogate/],
      [[new Set()], /a value that a column can hold, found a Set at rows\[0\]\.v$/],
      [[{ a: [1] }, null, { a: [2, true] }], /found true at rows\[2\]\.v\.a\[1\]$/],
      [[{ a: 1 }, new Decimal(1)], /a plain object, found a Decimal at rows\[1\]\.v$/],
      [[new Map([['k', 1]]), new Map([['l', 'x']])], /at rows\[1\]\.v\.l$/],
      [[cycle], /64 levels of nesting/],
      [Array.from({ length: 1200 }, (_, i) => ({ [`k${i}`]: 1 })), /much the same keys.*use a Map/],
    ]) {
      assert.throws(() => fromRows(rowsOf(values)), message);
    }
    for (const row of [null, 5, [1], new Map(), inPython('object()')]) {
      assert.throws(() => fromRows([{}, row]), /expected a plain object.* at rows\[1\]$/);
    }
    assert.throws(() => fromRows({ a: [1] }), /expected an Array of rows/);
    assert.throws(() => typesOf(fromRows([{ 'a\0b': 1 }])), /a name without NUL/);
  });

  it('takes declared types, and picks the others', () => {
    const table = fromRows([{ free: 1, p: 10, tags: [1], size: 'L', counts: { a: 1 }, at: new Date(1000) }, {}], {
      p: 'float32',
      tags: t.list('uint8'),
      size: t.enum('Size', ['S', 'L']),
      counts: t.dict('string', 'int16'),
      at: new arrow.TimestampSecond('Asia/Tokyo'),
      absent: PlainDate,
      stock: t.optional('int', 3),
    });
    assert.deepEqual(Object.entries(typesOf(table)), [
      ['free', 'int64'],
      ['p', 'float'],
      ['tags', 'list<item: uint8>'],
      ['size', 'dictionary<values=string, indices=int32, ordered=0>'],
      ['counts', 'map<string, int16>'],
      ['at', 'timestamp[s, tz=Asia/Tokyo]'],
      ['absent', 'date32[day]'],
      ['stock', 'int64'],
    ]);
    const at = new DateTime(1000, { utcOffset: 9 * 3600 });
    assert.deepEqual(toRows(table)[0], {
      free: 1,
      p: 10,
      tags: [1],
      size: 'L',
      counts: { a: 1 },
      at,
      absent: null,
      stock: 3,
    });
    assert.deepEqual(typesOf(fromRows([], t.struct({ a: 'string' }))), { a: 'string' });
  });

  it('refuses a value that its declared type does not hold', () => {
    for (const [type, value, message] of [
      ['uint8', 300, /uint8 \(0 to 255\), found 300 at rows\[0\]\.v$/],
      ['int', 1.5, /found 1.5/],
      [t.enum('Size', ['S']), 'XL', /Size \(S\)/],
      [t.list('int', { max: 1 }), [1, 2], /at rows\[0\]\.v$/],
      [t.struct({ a: 'int' }), { b: 1 }, /only the fields \(a\), found b/],
      [new arrow.Decimal(1, 5), new Decimal('0.25'), /5 digits, 1 of them after the point/],
      [new arrow.TimestampSecond('UTC'), new Date(1), /whole seconds/],
      [new arrow.TimestampSecond('UTC'), naive, /found a naive one/],
      [new arrow.TimestampMicrosecond(), oslo, /found one with an offset/],
      [t.set('int'), new Set(), /a type that a column can have, found set\[int\] at types\.v$/],
      [new arrow.IntervalDayTime(), 1, /a type that fromRows builds.*\.v$/],
      ['float65', 1, /at types\.v$/],
    ]) {
      assert.throws(() => fromRows([{ v: value }], { v: type }), message);
    }
    const schema = new arrow.Schema([new arrow.Field('a', new arrow.Int8(), false)]);
    assert.throws(() => fromRows([{ a: 1 }, {}], schema), /not nullable.* at rows\[1\]\.a$/);
    assert.throws(() => fromRows([{ a: 1, b: 2 }], schema), /only the fields \(a\), found b at rows\[0\]$/);
  });
});
