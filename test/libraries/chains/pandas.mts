// What must compile against the library's types, and what must not. None of it is run.
import { kw, type PyHandle, py, python } from 'pmc-bridge';
import type { DataFrame, Series } from './pandas.mjs';

const pd = python.import('pandas');
const df = pd.DataFrame({ town: ['Hue', 'Oslo'], units: [1, 2] });

export async function right(data: unknown) {
  const read: DataFrame = pd.read_csv('orders.csv', kw({ sep: ';' })).dropna().head(3);
  const total: Series = read.sum(kw({ numeric_only: true }));
  df['price'] = [2.5, 4];
  df['note'] = 'none';
  df['size'] = df.index;
  df['twice'] = df['units'].mul(2);
  df['n'] = 0;
  df['Paid'] = true;
  df['q1'] = null;
  df['unit price'] = 2.5;
  const column: Series = df['x'];
  const open: DataFrame & Record<string, PyHandle> = df;
  open['total'] = 0;
  df.columns = ['a', 'b', 'c', 'd', 'e'];
  for (const [, row] of df.iterrows()) row['units'] * 2;
  const text: string = df.to_csv();
  const later = await python.async(df).head();
  return [
    text,
    total['Hue'] + Number(total['units']),
    df.shape[0] - 1,
    df.length,
    df['Units']['tea'] + open['units']['tea'] + column['green tea'] + column['a'],
    pd.DataFrame(data).head(),
    new pd.Series(data).fillna(data),
    pd.isna(data),
    [...df['units'], df['units'][0]],
    df.index.year,
    pd.to_datetime(py`${df}.town`).dt.year,
    python.getItem<Series>(df, 'units').abs().sort_values(kw({ ascending: false })),
    df['units'].loc['tea'] + total.loc['tea'],
    pd.to_datetime(df['town']).dt.year,
    pd.concat([df, df]).reset_index(kw({ drop: true })),
    df
      .groupby('town', kw({ as_index: false }))
      ['units'].sum()
      .merge(df),
    df.apply((row) => row.units, kw({ axis: 1 })),
    pd.Timestamp.now().floor('D'),
    later.tail().describe(),
    python.ref(df).head().columns.tolist().append('x'),
  ];
}

export async function wrong(data: unknown) {
  // @ts-expect-error
  df.head().sort_valeus('units');
  // @ts-expect-error
  df.head().sort_values('units', kw({ ascnding: false }));
  // @ts-expect-error
  df.head().sort_values(kw({ by: 'units', ascnding: false }));
  // @ts-expect-error
  df.head().merge(df, kw({ how: 'lefft' }));
  // @ts-expect-error
  pd.read_csv('orders.csv').dropna().haed();
  // @ts-expect-error
  df.groupby('town').sum().to_dcit();
  // @ts-expect-error
  df.groupby('town')['units'].mean().to_dcit();
  // @ts-expect-error
  df.head()['units'].maen();
  // @ts-expect-error
  pd.DataFrame(data).haed();
  // @ts-expect-error
  pd.DataFrame(data, kw({ colums: ['a'] }));
  // @ts-expect-error
  pd.DataFrame(kw({ dtaa: data }));
  // @ts-expect-error
  df.head().fillna(kw({ vaule: data }));
  // @ts-expect-error
  python.async(df).fillna(kw({ vaule: data }));
  // @ts-expect-error
  df.resample('D').mean().dropan();
  // @ts-expect-error
  pd.Series([1]).fillna(0).tolsit();
  // @ts-expect-error
  (await python.async(df).head()).tail().descrbe();
  // @ts-expect-error
  python.ref(df).head().tail().descrbe();
}
