import { kw, type PyHandle, PythonError, py, python, tuple } from 'pmc-bridge';

const io = python.import('io');
const pd = python.import('pandas');

function orders() {
  return pd.DataFrame(
    { town: ['Bergen', 'Cusco', 'Bergen', 'Hue'], units: [3, 5, 4, 1], price: [2.5, 1.5, 2, 9.25] },
    kw({ index: ['w', 'x', 'y', 'z'] }),
  );
}

export function addAColumn() {
  const df = orders();
  df['total'] = py`${df['units']} * ${df['price']}`;
  delete df['price'];
  return df.to_dict('list');
}

export function queryRows() {
  const df = orders();
  return [df.query('units > 3').index.tolist(), df.eval('units * price').tolist()];
}

export function filterByMask() {
  const df = orders();
  const [limit, columns] = [2.25, ['town', 'units']];
  return py`${df}[${df}.price < ${limit}].loc[:, ${columns}]`.to_dict('records');
}

export function selectColumns() {
  const df = orders();
  return [py`${df}[['price', 'town']]`.head(2).values, df.shape, [...df.columns], 'town' in df];
}

export function selectByLabel() {
  const df = orders();
  return [df.loc['x'].to_dict(), df.loc['z']['price'], df.iloc[-1]['town'], py`${df}.iloc[1:3, 1]`.tolist()];
}

export function setByLabel() {
  const stock = pd.Series({ x: 1, y: 2 });
  stock.loc['x'] = 9;
  stock['z'] = 4;
  return py`${stock} + 1`.to_dict();
}

export function groupAndAggregate() {
  const groups = orders().groupby('town');
  const summary = groups.agg(kw({ sold: tuple('units', 'sum'), dearest: tuple('price', 'max') }));
  const sizes = [...groups].map(([town, rows]) => [town, python.len(rows)]);
  return [summary.to_dict('index'), groups['units'].mean().to_dict(), sizes];
}

export function groupByTwoKeys() {
  const totals = orders().groupby(['town', 'units'])['price'].sum().to_dict();
  return [totals, totals.get(tuple('Bergen', 4))];
}

export function mergeAndPivot() {
  const regions = pd.DataFrame({ town: ['Bergen', 'Cusco', 'Hue'], side: ['north', 'south', 'north'] });
  const joined = orders().merge(regions, kw({ on: 'town' }));
  return joined
    .pivot_table(kw({ index: 'town', columns: 'side', values: 'units', aggfunc: 'sum', fill_value: 0 }))
    .to_dict();
}

export function applyFunctions() {
  const df = orders().assign(kw({ label: (d: PyHandle) => d['town'].str.upper() }));
  return [
    df.apply((row: PyHandle) => `${row['label']}:${row['units']}`, kw({ axis: 1 })).tolist(),
    df.town.map((town: string) => town.length).tolist(),
  ];
}

export function fillGaps() {
  const levels = pd.Series([1, null, 4, null]);
  return [levels.tolist(), levels.isna().sum(), levels.interpolate().tolist(), levels.fillna(0).to_numpy()];
}

export function resampleDates() {
  const rain = pd.Series([1, 0, 4, 2, 7, 3], kw({ index: pd.date_range('2024-01-29', kw({ periods: 6 })) }));
  const monthly = rain.resample('MS').sum();
  return [[...monthly.items()].map(([day, mm]) => [day.strftime('%b'), mm]), rain.loc['2024-02'].tolist()];
}

export function readAndWriteCsv() {
  const df = pd.read_csv(io.StringIO('day,km\n2024-05-02,7.5\n2024-05-01,3\n'), kw({ parse_dates: ['day'] }));
  return [df.sort_values('day').to_csv(kw({ index: false })), df['day'].dt.day_name().tolist()];
}

export function iterateOverRows() {
  return [...orders().itertuples()].map((row) => [row.Index, row.units * 2]);
}

export function missingColumn() {
  try {
    return orders().sort_values('colour');
  } catch (error) {
    if (error instanceof PythonError && error.type === 'KeyError') return error.exception.args;
    throw error;
  }
}

export function gapsAsJson() {
  return JSON.parse(JSON.stringify(pd.array([7, null], kw({ dtype: 'Int64' })).tolist()));
}
