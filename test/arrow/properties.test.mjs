// Seeded round trips, with pyarrow as the judge.
import assert from 'node:assert/strict';
import { Table, tableFromIPC, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { DateTime, Decimal, PlainDate, python, TimeDelta } from 'pmc-bridge';
import { arrowBatches, fromRows, toArrow, toRows } from 'pmc-bridge/arrow';

const RUNS = Number(process.env.PMC_TABLE_RUNS ?? 120);
const EVERY_KIND = ['views', 'unions', 'converted'];

/** An empty dict says nothing of its keys, while a column of maps does. */
function withoutEmptyMaps(value) {
  if (value instanceof Map) return value.size ? new Map([...value].map(withoutEmptyMaps)) : {};
  if (Array.isArray(value)) return value.map(withoutEmptyMaps);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(withoutEmptyMaps));
}

describe('random tables', () => {
  let random;
  before(() => {
    random = python.import(new URL('random_tables.py', import.meta.url));
  });

  async function forEachTable(firstSeed, kinds, check, runs = RUNS) {
    for (let seed = firstSeed; seed < firstSeed + runs; seed++) {
      const table = random.table(seed, kinds);
      try {
        await check(table, seed);
      } catch (error) {
        throw new Error(`seed ${seed}, ${table.schema}\n${error.message.slice(0, 3000)}`, { cause: error });
      }
    }
  }

  it('come back from JavaScript with their schema', () =>
    forEachTable(1e6, ['views', 'unions'], (table) => random.check_same(toArrow(table), table)));

  it('keep their values where a type is converted', () =>
    forEachTable(2e6, EVERY_KIND, (table) => random.check_same(toArrow(table), table, false)));

  it("hold the same for apache-arrow's own writer", () =>
    forEachTable(3e6, ['views'], (table) => {
      random.check_same(random.from_stream(Buffer.from(tableToIPC(toArrow(table)))), table);
    }));

  it('reach Python when apache-arrow has read and sliced them', () =>
    forEachTable(4e6, ['views'], (table, seed) => {
      const start = Math.min(seed % 11, table.num_rows);
      const end = Math.max(start, table.num_rows - (seed % 3));
      const slice = tableFromIPC(random.to_stream(table)).slice(start, end);
      random.check_same(slice, table.slice(start, end - start));
    }));

  it('give the rows that the conversion table makes of to_pylist, whole and sliced', () =>
    forEachTable(5e6, EVERY_KIND, (table, seed) => {
      const expected = random.rows(table);
      assert.deepEqual(withoutEmptyMaps(toRows(table)), expected);
      const start = seed % 11;
      if (start >= expected.length) return;
      assert.deepEqual(withoutEmptyMaps(toRows(toArrow(table).slice(start))), expected.slice(start));
    }));

  it('are built again from their rows and their schema', () =>
    forEachTable(6e6, ['views'], (table) => random.check_same(fromRows(toRows(table), toArrow(table).schema), table)));

  it('come whole in batches', () =>
    forEachTable(
      7e6,
      EVERY_KIND,
      async (table) => {
        const batches = [];
        for await (const batch of arrowBatches(table.to_reader(9))) batches.push(batch);
        if (table.num_rows > 0) random.check_same(new Table(batches), table, false);
        else assert.deepEqual(batches.flatMap(toRows), []);
      },
      RUNS / 4,
    ));
});

describe('random rows', () => {
  const year = { min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true };
  const leaves = [
    fc.boolean(),
    fc.string({ unit: 'grapheme', size: 'medium' }),
    fc.string(),
    fc.maxSafeInteger(),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((big) => (Number.isSafeInteger(Number(big)) ? Number(big) : big)),
    fc.oneof(fc.double(), fc.integer()),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    fc.tuple(fc.date(year), fc.nat(999)).map(([date, rest]) => new DateTime(date, { extraMicroseconds: rest })),
    fc.date(year).map((date) => new DateTime(date, { utcOffset: null })),
    fc.date(year).map((date) => PlainDate.parse(date.toISOString().slice(0, 10))),
    fc.tuple(fc.integer({ min: -1e8, max: 1e8 }), fc.nat(1e9)).map(([days, rest]) => new TimeDelta(days, 0, rest)),
    fc.bigInt(-(10n ** 50n), 10n ** 50n).map((big) => new Decimal(`${big}.25`)),
  ];
  const recordOf = (columns) => fc.record(columns, { noNullPrototype: true });
  // Each is an arbitrary of arbitraries: first a type, then its values.
  const { struct } = fc.letrec((tie) => ({
    column: fc
      .oneof({ maxDepth: 2 }, fc.constantFrom(...leaves), tie('list'), tie('struct'))
      .map((values) => fc.option(values)),
    list: tie('column').map((values) => fc.array(values, { maxLength: 3 })),
    struct: fc.dictionary(fc.constantFrom('a', 'b', 'c d', '1'), tie('column'), { minKeys: 1 }).map(recordOf),
  }));

  it('come back as they were, by themselves and through pyarrow', () => {
    const read = python.exec(`
import pyarrow as pa
def rows(source):
    table = pa.table(source)
    table.validate(full=True)
    return table.to_pylist()
`);
    const property = fc.property(
      struct.chain((row) => fc.array(row, { maxLength: 20, size: 'max' })),
      (rows) => {
        const table = fromRows(rows);
        assert.deepEqual(toRows(table), rows);
        assert.deepEqual(read.rows(table), rows);
      },
    );
    fc.assert(property, { seed: 18, numRuns: RUNS / 2 });
  });
});
