import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as arrow from 'apache-arrow';
import { DateTime, Decimal, deserialize, PlainDate, python, serialize, UUID } from 'pmc-bridge';
import { fromRows, toArrow, toRows } from 'pmc-bridge/arrow';
import { runModule } from '../support/project.mjs';
import { inPython, typesOf } from './support.mjs';

const ROWS = [
  { id: 1, name: 'a name of some length', price: 9.99, day: new PlainDate(2024, 2, 29), tags: ['x', null] },
  { id: 2n ** 60n, name: null, price: null, day: null, tags: [] },
];

describe('tables with', () => {
  describe('pyarrow', () => {
    it('take a RecordBatch, a reader, and a single column', () => {
      const table = inPython('pa.table({"a": [1, None]})');
      const expected = [{ a: 1 }, { a: null }];
      assert.deepEqual(toRows(table.to_batches()[0]), expected);
      assert.deepEqual(toRows(table.to_reader()), expected);
      assert.deepEqual(toRows(table.column('a')), [{ values: 1 }, { values: null }]);
      assert.deepEqual(toRows(inPython('pa.array([{"a": 0}, {"a": 1}, {"a": None}]).slice(1)')), expected);
      assert.throws(() => toArrow(inPython('pa.array([{"a": 0}, None])')), /structs of which one is null/);
    });

    it('give a RecordBatch as an array too', () => {
      const [batch] = fromRows(ROWS).batches;
      assert.deepEqual(inPython('pa.record_batch(batch).to_pylist()', { batch }), ROWS);
      assert.ok(inPython('batch', { batch }) instanceof arrow.RecordBatch);
    });

    it('keep the schema of no rows, and the rows of no columns', () => {
      const empty = toArrow(inPython('pa.schema({"a": pa.list_(pa.string())}).empty_table()'));
      assert.deepEqual(typesOf(empty), { a: 'list<item: string>' });
      assert.deepEqual(toRows(inPython('pa.table({"a": [1, 2]}).select([])')), [{}, {}]);
      assert.equal(inPython('pa.table(table).num_rows', { table: fromRows([{}, {}]) }), 2);
      assert.deepEqual(typesOf(new arrow.Table()), {});
    });

    it('keep extension types, and metadata that is not text', () => {
      const source = inPython(String.raw`pa.table({
        "id": pa.array([bytes(range(16))], pa.uuid()), "on": pa.array([1], pa.bool8()), "doc": pa.array(["{}"], pa.json_())
      }, metadata={b"\xff": b"\x00\x80"})`);
      assert.ok(inPython('pa.table(table).equals(source, check_metadata=True)', { table: toArrow(source), source }));
      assert.deepEqual(toRows(source), [{ id: new UUID('000102030405060708090a0b0c0d0e0f'), on: true, doc: '{}' }]);
    });

    it('refuse a name that two columns have, and what is no table', () => {
      const twice = inPython('pa.table([[1], [2]], names=["id", "id"])');
      for (const read of [toArrow, toRows]) {
        assert.throws(() => read(twice), /different names, found "id" twice/);
        assert.throws(() => read(inPython('object()')), /expected a table, with __arrow_c_stream__.*found object/);
        assert.throws(() => read([{ a: 1 }]), /expected the handle of a Python table.*found an Array/);
      }
    });
  });

  describe('pandas', () => {
    const restores = (frame) =>
      inPython('pd.testing.assert_frame_equal(pd.DataFrame.from_arrow(table), frame)', {
        table: toArrow(frame),
        frame,
      });

    it('keep its dtypes there and back', () => {
      const frame = inPython(`pd.DataFrame({
        "n": pd.array([2 ** 60 + 1, None], "Int64"), "x": [0.5, None], "s": ["a", None], "c": pd.Categorical(["u", "v"]),
        "t": pd.to_datetime(["2024-07-01 12:00", None]).tz_localize("Europe/Oslo"), "o": [Decimal("1.5"), None],
      })`);
      const t = DateTime.fromIso('2024-07-01T12:00:00+02:00');
      assert.deepEqual(toRows(frame), [
        { n: 2n ** 60n + 1n, x: 0.5, s: 'a', c: 'u', t, o: new Decimal('1.5') },
        { n: null, x: null, s: null, c: 'v', t: null, o: null },
      ]);
      restores(frame);
      restores(inPython('pd.DataFrame(np.eye(2))'));
      restores(inPython('pd.DataFrame({("a", "sum"): [1], ("a", "max"): [2]}, index=pd.to_datetime(["2024-01-01"]))'));
      assert.throws(() => inPython('pd.DataFrame(table)', { table: toArrow(frame) }), /DataFrame\.from_arrow\(table\)/);
    });

    it('take NaN for null, as its own export does', () => {
      const frame = inPython('pd.DataFrame({"x": [1, np.nan, 3], "y": np.float32([np.nan, 1, 2]), "z": [1.0, 2, 3]})');
      assert.deepEqual([...toArrow(frame).getChild('x')], [1, null, 3]);
      assert.equal(toArrow(frame).slice(1).getChild('y').nullCount, 0);
      assert.ok(inPython('pa.table(table).equals(pa.table(frame))', { table: toArrow(frame), frame }));
      assert.deepEqual(toRows(inPython('pa.table({"x": [float("nan")]})')), [{ x: Number.NaN }]);
    });

    for (const [what, index, first] of [
      ['labels', '["p", "q"]', { index: 'p' }],
      ['a range that does not start at 0', 'pd.RangeIndex(5, 7)', { index: 5 }],
      ['a range with a name', 'pd.RangeIndex(2, name="id")', { id: 0 }],
      ['several levels', 'pd.MultiIndex.from_arrays([["p", "q"], [3, 4]], names=["k", None])', { k: 'p', level_1: 3 }],
      ["a column's name", 'pd.Index([8, 9], name="a")', { __index_level_0__: 8 }],
    ]) {
      it(`keep an index of ${what}`, () => {
        const frame = inPython(`pd.DataFrame({"a": [1, 2]}, index=${index})`);
        assert.deepEqual(Object.entries(toRows(frame)[0]), Object.entries({ ...first, a: 1 }));
        inPython('pd.testing.assert_index_equal(pd.DataFrame.from_arrow(t).index, f.index, exact=False)', {
          t: toArrow(frame),
          f: frame,
        });
      });
    }

    it('leave out an index that only numbers the rows, and take a Series', () => {
      assert.deepEqual(toRows(inPython('pd.DataFrame({"a": [1, 2]}, index=[0, 1])')), [{ a: 1 }, { a: 2 }]);
      assert.deepEqual(toRows(inPython('pd.Series([5], index=["p"], name="n")')), [{ index: 'p', n: 5 }]);
      assert.deepEqual(toRows(inPython('pd.DataFrame(index=range(2))')), [{}, {}]);
    });

    it('name the column that Arrow or JavaScript cannot hold', () => {
      assert.throws(() => toArrow(inPython('pd.DataFrame({"mixed": [1, "a"]})')), /in the column "mixed"/);
      assert.throws(() => toArrow(inPython('pd.DataFrame({"z": [1j]})')), /in the column "z"/);
      for (const times of [
        'dt.date(2024, 1, 1), dt.datetime(2024, 1, 1, 12)',
        'dt.datetime(2024, 1, 1), dt.datetime(2024, 1, 1, tzinfo=dt.UTC)',
        'pd.Timestamp(1)',
      ]) {
        assert.throws(() => toRows(inPython(`pd.Series([${times}], dtype=object, name="t")`)), /in the column "t"/);
      }
      const days = inPython('pd.Series([dt.date(2024, 1, 1), pd.NaT], name="t")');
      assert.deepEqual(toRows(days), [{ t: new PlainDate(2024, 1, 1) }, { t: null }]);
      const periods = inPython('pd.DataFrame({"month": pd.period_range("2024-01", periods=1, freq="M")})');
      assert.throws(() => toRows(periods), /pandas' periods.*\.month/);
      restores(periods);
    });

    it('refuse objects that one Arrow type would change, at any depth', () => {
      for (const column of [
        '[1.5, True]',
        '["x", b"y"]',
        '[dt.date(2024, 1, 1), 5]',
        '[dt.timedelta(1), 5]',
        '[dt.timedelta(1), pd.Timedelta(1)]',
        '[dt.time(1, tzinfo=dt.UTC)]',
        '[None, [[pd.Timestamp(1)]]]',
        '[[dt.date(2024, 1, 1)], np.nan, [dt.datetime(2024, 1, 1, 12)]]',
        '[{"k": "x"}, None, {"k": b"y"}]',
      ]) {
        const series = inPython(`pd.Series(${column}, dtype=object, name="c")`);
        assert.throws(() => toRows(series), /in the column "c": .* would become /, column);
      }
      assert.throws(() => toRows(inPython('pd.Series(["x", b"y"], dtype="category")')), /'x' would become b'x'/);
    });

    it('take objects that keep their values', () => {
      const frame = inPython(`pd.DataFrame({
        "n": [1, 2.5, None], "b": [True, np.False_, np.nan], "l": [[{"k": 1}, {"k": 0.5}], [], pd.NA],
        "v": [np.float32([1, 2]), None, np.float32([3])],
        "t": [pd.Timestamp("2024-11-03 06:30Z"), pd.Timestamp("2024-11-03 06:30Z").tz_convert("America/New_York").to_pydatetime(), None],
      }, dtype=object)`);
      const t = DateTime.fromIso('2024-11-03T06:30:00Z');
      assert.deepEqual(toRows(frame), [
        { n: 1, b: true, l: [{ k: 1 }, { k: 0.5 }], v: [1, 2], t },
        { n: 2.5, b: false, l: [], v: null, t },
        { n: null, b: null, l: null, v: [3], t: null },
      ]);
      const times = inPython('pd.Series([np.array([1], "M8[ns]")])');
      assert.deepEqual(toRows(times), [{ values: ['1970-01-01T00:00:00.000000001'] }]);
    });
  });

  describe('polars', () => {
    it('need neither pyarrow nor numpy', async () => {
      const output = await runModule(`
        import { python } from 'pmc-bridge';
        import { fromRows, toArrow, toRows } from 'pmc-bridge/arrow';
        python.exec('import sys; sys.modules["pyarrow"] = sys.modules["numpy"] = None');
        const pl = python.import('polars');
        const frame = pl.DataFrame(fromRows([{ k: 'a rather long key', n: 2 }, { k: null, n: 1 }])).sort('n');
        console.log(JSON.stringify([toRows(frame), String(toArrow(frame).schema.fields[0].type)]));`);
      assert.deepEqual(JSON.parse(output), [
        [
          { k: null, n: 1 },
          { k: 'a rather long key', n: 2 },
        ],
        'Utf8View',
      ]);
    });

    it('keep its types there and back', () => {
      const frame = inPython(`pl.DataFrame({
        "c": pl.Series(["u", None, "v"], dtype=pl.Categorical), "e": pl.Series(["b", "a", None], dtype=pl.Enum(["a", "b"])),
        "d": [Decimal("1.50"), None, Decimal("-2.25")], "s": [{"k": ["x" * 20]}, None, {"k": None}], "none": [None] * 3,
        "a": pl.Series([[1, 2], [3, 4], None], dtype=pl.Array(pl.Int8, 2)), "b": [b"x", b"y" * 20, None],
        "t": pl.Series([0, 1, None]).cast(pl.Datetime("us", "Asia/Kolkata")), "at": [dt.time(1), None, dt.time(2)],
      })[1:]`);
      assert.deepEqual(toRows(frame), frame.to_dicts());
      assert.ok(
        inPython('(back := pl.DataFrame(t)).equals(f) and back.schema == f.schema', { t: toArrow(frame), f: frame }),
      );
      assert.deepEqual(inPython('pl.DataFrame(table).to_dicts()', { table: fromRows(ROWS) }), ROWS);
    });

    it('name the column of a type of its own', () => {
      const wide = inPython('pl.DataFrame({"wide": pl.Series([1], dtype=pl.Int128)})');
      assert.throws(() => toArrow(wide), /expected one of Arrow's types.* in the column "wide"/);
      const objects = inPython('pl.DataFrame({"things": pl.Series([object()], dtype=pl.Object)})');
      assert.throws(() => toArrow(objects), /Python objects in the column "things"/);
    });
  });

  describe('DuckDB', () => {
    it('query a Table', () => {
      const query = 'duckdb.connect().register("t", table).sql("from t order by id")';
      assert.deepEqual(toRows(inPython(query, { table: fromRows(ROWS) })), ROWS);
    });

    it('name the column of a type that it would export as another value', () => {
      for (const value of [
        `${2n ** 128n - 1n}::uhugeint`,
        "'12:00:00+05'::timetz",
        "'101'::bit",
        '123::varint',
        "[{'k': map {1: [1]::uhugeint[1]}}]",
      ]) {
        const relation = inPython('duckdb.connect().sql(query)', { query: `select 1 fine, ${value} odd` });
        assert.throws(() => toRows(relation), /in the column "odd". Cast it to VARCHAR/, value);
      }
    });

    it('give its types', () => {
      const query = `select 1.50::decimal(4, 2) d, map {'k': 1} m, map {1: 'v'} n, union_value(s := 'x') u, [1, 2]::int[2] a,
        interval '1 month 2 days 3 us' i, 'b'::enum('a', 'b') e, timestamp_ns '2024-01-01 00:00:00.000000001' t`;
      assert.deepEqual(toRows(inPython('duckdb.connect().sql(query)', { query })), [
        {
          ...{ d: new Decimal('1.50'), m: { k: 1 }, n: new Map([[1, 'v']]), u: 'x', a: [1, 2] },
          ...{ i: { months: 1, days: 2, nanoseconds: 3000 }, e: 'b', t: '2024-01-01T00:00:00.000000001' },
        },
      ]);
    });
  });

  describe('apache-arrow', () => {
    const require = createRequire(import.meta.url);

    it('take a Table of either build, and give one of the build that was loaded alike', () => {
      const commonJs = require('apache-arrow');
      assert.notEqual(commonJs.Table, arrow.Table);
      for (const [build, entry] of [
        [commonJs, require('pmc-bridge/arrow')],
        [arrow, { fromRows }],
      ]) {
        const table = build.tableFromArrays({ n: new Int32Array([1, 2]), s: ['a', 'b'] });
        assert.deepEqual(inPython('pa.table(tables[0]).to_pydict()', { tables: [table] }), {
          n: [1, 2],
          s: ['a', 'b'],
        });
        assert.deepEqual(toRows(table)[1], { n: 2, s: 'b' });
        assert.equal(entry.fromRows([{ a: 1 }]).schema.fields[0].type.constructor, build.Int64);
      }
    });

    it('are not loaded by the main entry', async () => {
      const output = await runModule(`
        import { createRequire } from 'node:module';
        const require = createRequire(import.meta.url);
        require('pmc-bridge').python.eval('1');
        require('pmc-bridge/pool');
        console.log(Object.keys(require.cache).filter((file) => /arrow[^/]*(\\/|\\.js$)/.test(file)).length);`);
      assert.equal(output, '0\n');
    });

    it("take what its builders leave: nulls at the end, a short column, and a dictionary's pieces", () => {
      const field = (name, type) => new arrow.Field(name, type, true);
      const struct = new arrow.Struct([field('s', new arrow.Utf8()), field('n', new arrow.Int32())]);
      const columns = {
        struct: [[{ s: 'a', n: 1 }, null, null], struct],
        list: [[['a'], null, null], new arrow.List(field('item', new arrow.Utf8()))],
        fixed: [[[1, 2], null, null], new arrow.FixedSizeList(2, field('item', new arrow.Int32()))],
        flag: [[true, null, null], new arrow.Bool()],
        none: [[null, null, null], new arrow.Utf8()],
      };
      for (const [name, [values, type]] of Object.entries(columns)) {
        const table = new arrow.Table({ [name]: arrow.vectorFromArray(values, type) });
        assert.deepEqual(inPython('pa.table(table).column(0).to_pylist()', { table }), values, name);
      }
      const uneven = new arrow.RecordBatch({
        long: arrow.vectorFromArray([1, 2]).data[0],
        n: arrow.makeVector(new Int8Array([7])).data[0],
        s: arrow.vectorFromArray(['a'], new arrow.Utf8()).data[0],
      });
      assert.deepEqual(inPython('pa.table(uneven).to_pydict()', { uneven }), {
        long: [1, 2],
        n: [7, null],
        s: ['a', null],
      });
      const builder = arrow.makeBuilder({ type: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()) });
      const chunks = [builder.append('a').flush(), builder.append('b').append('a').flush()];
      const grown = new arrow.Table({ d: new arrow.Vector(chunks) });
      assert.deepEqual(inPython('pa.table(grown).to_pydict()', { grown }), { d: ['a', 'b', 'a'] });
    });

    it('refuse buffers that would lead a library astray', () => {
      const cross = (props) => () =>
        inPython('table', { table: new arrow.Table({ bad: new arrow.Vector([arrow.makeData(props)]) }) });
      const text = { type: new arrow.Utf8(), data: new Uint8Array(4) };
      const dictionary = arrow.vectorFromArray(['a'], new arrow.Utf8());
      for (const props of [
        { ...text, valueOffsets: [0, 9] },
        { ...text, valueOffsets: [0, 99, 2] },
        { ...text, valueOffsets: [0, 1], length: 5 },
        { type: new arrow.Int32(), data: [1], length: 9 },
        { type: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), data: [-1], dictionary },
        { type: new arrow.Utf8View(), views: new Uint8Array(16).fill(20, 0, 1), length: 1 },
        {
          type: new arrow.List(new arrow.Field('i', new arrow.Utf8())),
          valueOffsets: [0, 2],
          child: dictionary.data[0],
        },
      ]) {
        assert.throws(cross(props), /expected .*(offsets|items).*bad/);
      }
    });

    it('are stored as any registered value is', () => {
      assert.deepEqual(toRows(deserialize(serialize(fromRows(ROWS), 'BINARY'))), ROWS);
      const content = serialize(fromRows(ROWS), 'BINARY');
      assert.deepEqual(
        inPython('pa.table(pmc.deserialize(content)).to_pylist()', { content, pmc: python.import('pmc') }),
        ROWS,
      );
    });
  });
});
