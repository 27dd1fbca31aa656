// What must compile against the library's types, and what must not. None of it is run.
import { kw, python } from 'pmc-bridge';
import type { DataFrame, Expr } from './polars.mjs';

const pl = python.import('polars');
const df = pl.DataFrame({ rider: ['Ada'], km: [4.5] });

export function right() {
  let longest: Expr = pl.col.km.max();
  longest = pl.when(longest.gt(1)).then_(1).otherwise(0).alias('long');
  const result: DataFrame = df.lazy().select(longest, 'rider').collect();
  return [
    result.height * 2,
    pl.concat([df, df]).head(),
    pl.col('km').cast(pl.Int64).is_in([1, 2]),
    pl.col('rider').str.to_uppercase().name.suffix('_loud'),
    df.rename({ km: 'distance' }).to_dicts()[0]['distance'],
    pl.Series('a', new Float64Array(2)).to_numpy().length,
    pl.Datetime('ms'),
  ];
}

export function wrong() {
  // @ts-expect-error
  pl.col('km').sum().alais('total');
  // @ts-expect-error
  pl.col('rider').str.to_uppercsae();
  // @ts-expect-error
  pl.col('km').abs().rank(kw({ decsending: true }));
  // @ts-expect-error
  df.lazy().group_by('rider').agg(pl.len()).colect();
  // @ts-expect-error
  df.head().sort('km', kw({ decsending: true }));
  // @ts-expect-error
  df.head().drop_nuls();
  // @ts-expect-error
  df['km'].abs().to_lsit();
}
