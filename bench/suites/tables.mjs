import { expectSame, faster, within, workFile } from '../harness/index.mjs';
import { records } from '../work/data.mjs';

export const title = 'Tables';
export const order = 4;

const MANY = 10_000_000;
const FEW = 1000;
const MIXED = 1_000_000;
const FIRST_SEEN = Date.parse('2024-01-01T00:00:00Z');

async function open() {
  const [{ python }, tables, arrow] = await Promise.all(
    ['pmc-bridge', 'pmc-bridge/arrow', 'apache-arrow'].map((name) => import(name)),
  );
  return { python, ...tables, arrow, work: python.import(workFile('table_work.py')) };
}

const toJs =
  (library, count, asStream = false) =>
  async () => {
    const { work, toArrow, arrow } = await open();
    const source = work.numeric(library, count);
    return {
      run: asStream ? () => arrow.tableFromIPC(work.as_stream(source)) : () => toArrow(source),
      check: (table, i) =>
        expectSame([table.numRows, table.getChild('x').toArray()[i % count]], [count, (i % count) + 0.5]),
    };
  };

const toPython =
  (library, count, asStream = false) =>
  async () => {
    const { work, arrow } = await open();
    const x = new Float64Array(count);
    const table = arrow.makeTable({ id: new BigInt64Array(count), x, y: new Float32Array(count) });
    const last = work[`last_in_${asStream ? 'stream' : library}`];
    return {
      run(i) {
        x[count - 1] = i + 0.25;
        return last(asStream ? arrow.tableToIPC(table) : table);
      },
      check: (found, i) => expectSame(found, i + 0.25),
    };
  };

const numeric = (name, work, library, contender) => ({
  name,
  work: `Ten million numeric rows ${work}`,
  contenders: {
    'pmc-bridge': contender(library, MANY),
    'pmc-bridge, 1,000 rows': contender(library, FEW),
    ...(library === 'pyarrow' && { "Arrow's byte stream": contender(library, MANY, true) }),
  },
  targets: [within(2, 'pmc-bridge, 1,000 rows')],
  limitSeconds: 60,
});

/** An int, two strings, a float and a bool, and perhaps a time. */
function mixedRows(withTimes) {
  return records(MIXED).map(({ id, name, city, score, active }) =>
    withTimes
      ? { id, name, city, score, active, seen: new Date(FIRST_SEEN + 1001 * id) }
      : { id, name, city, score, active },
  );
}

/** to_json rounds floats and gives times as numbers, and to_dict gives a handle for each time. */
const rowsBy = (withTimes, read) => async () => {
  const { work, fromRows, toRows } = await open();
  const frame = work.from_table(fromRows(mixedRows(withTimes)));
  const [count, names, name, score] = work.summary(frame);
  return {
    run: () => read(frame, { work, toRows }),
    check(rows) {
      const last = rows.at(-1);
      expectSame(
        [rows.length, Object.keys(last), last.name, Math.abs(last.score - score) < 1e-9],
        [count, names, name, true],
      );
    },
  };
};

const toObjects = (name, work, withTimes) => ({
  name,
  work,
  contenders: {
    'pmc-bridge': rowsBy(withTimes, (frame, { toRows }) => toRows(frame)),
    to_dict: rowsBy(withTimes, (frame) => frame.to_dict('records')),
    'to_json, JSON.parse': rowsBy(withTimes, (frame, { work }) => JSON.parse(work.as_json(frame))),
  },
  targets: [faster(5, 'to_dict'), faster(2, 'to_json, JSON.parse')],
  limitSeconds: 120,
});

const frameBy = (withTimes, build) => async () => {
  const { python, work, fromRows } = await open();
  const rows = mixedRows(withTimes);
  const last = rows.at(-1);
  return {
    run: () => build(work, rows, fromRows),
    check(frame) {
      expectSame(work.summary(frame), [MIXED, Object.keys(last), last.name, last.score]);
      python.release(frame);
    },
  };
};

const fromObjects = (name, work, withTimes) => ({
  name,
  work,
  contenders: {
    'pmc-bridge': frameBy(withTimes, (module, rows, fromRows) => module.from_table(fromRows(rows))),
    'the objects': frameBy(withTimes, (module, rows) => module.from_objects(rows)),
  },
  targets: [faster(2, 'the objects')],
  limitSeconds: 120,
});

export const rows = [
  numeric('pyarrow-to-js', 'from pyarrow', 'pyarrow', toJs),
  numeric('polars-to-js', 'from polars', 'polars', toJs),
  numeric('pandas-to-js', 'from pandas', 'pandas', toJs),
  numeric('to-pyarrow', 'to pyarrow', 'pyarrow', toPython),
  numeric('to-polars', 'to polars', 'polars', toPython),
  toObjects('to-rows', 'A million mixed rows from pandas, as objects', false),
  toObjects('to-rows-times', 'The same with a column of times', true),
  fromObjects('from-rows', 'A million mixed objects into pandas', false),
  fromObjects('from-rows-times', 'The same with a column of times', true),
];
