// What python.toJS and JSON.stringify make of the libraries' own data.
import assert from 'node:assert/strict';
import { runModule } from '../support/project.mjs';

const CASES = [
  [
    'pd.DataFrame({"a": [1, None], "t": pd.to_datetime(["2024-01-02", None])})',
    '[{"a":1,"t":"2024-01-02T00:00:00.000Z"},{"a":null,"t":null}]',
  ],
  ['pd.DataFrame({"n": [1]}, index=pd.Index(["x"], name="key"))', '[{"key":"x","n":1}]'],
  ['pd.DataFrame([[1, 2]], columns=["a", "a"])', "expected columns with different names, found 'a' twice at result"],
  ['pd.Series([1, pd.NA], dtype="Int64")', '[1,null]'],
  ['pd.Series([1, 2], index=["a", "b"])', '{"a":1,"b":2}'],
  ['pd.Series([1, 2], index=["a", "a"])', '[["a",1],["a",2]]'],
  ['pd.Series([2020, 2020, 2021]).value_counts()', '{"2020":2,"2021":1}'],
  ['pd.Index(["a", "b"])', '["a","b"]'],
  ['pd.Categorical(["a", None])', '["a",null]'],
  ['[pd.NA, pd.NaT, pd.Timestamp("2024-01-02 03:00+01:00")]', '[null,null,"2024-01-02T02:00:00.000Z"]'],
  ['pd.Timestamp("2024-01-02 00:00:00.000000001")', '"2024-01-02T00:00:00.000000001"'],
  ['pl.DataFrame({"a": [1, None]})', '[{"a":1},{"a":null}]'],
  ['pl.Series([1.5, None])', '[1.5,null]'],
  ['pydantic.create_model("M", n=(int, 1), tags=(set[str], {"t"}))()', '{"n":1,"tags":["t"]}'],
  ['pd.Series(range(100))', JSON.stringify([...Array(100).keys()])],
];

describe('JSON of a handle', () => {
  let printed;

  before(async () => {
    const source = `
      import { python } from 'pmc-bridge';
      for (const [expression] of ${JSON.stringify(CASES)}) {
        const module = python.exec('import pandas as pd, polars as pl, pydantic\\nvalue = ' + expression);
        try {
          console.log(JSON.stringify(python.ref(module).value));
        } catch (error) {
          console.log(error.message);
        }
      }`;
    printed = (await runModule(source)).split('\n');
  });

  for (const [index, [expression, json]] of CASES.entries()) it(expression, () => assert.equal(printed[index], json));
});
