import { float, kw, PlainDate, py, python } from 'pmc-bridge';

const pl = python.import('polars');

function trips() {
  return pl.DataFrame({ rider: ['Ada', 'Bo', 'Ada', 'Cy'], km: float([4.5, 12, 7.25, 1.5]), stops: [1, 4, 2, 0] });
}

export function readAColumn() {
  const df = trips();
  return [df['km'].to_list(), df['stops'].sum(), df['rider'][1], df.shape, df.row(0, kw({ named: true }))];
}

export function filterRows() {
  return trips()
    .filter(py`(${pl.col('km')} > 2) & (${pl.col('rider')} != 'Bo')`)
    .to_dicts();
}

export function deriveColumns() {
  const size = pl.when(pl.col('km').gt(5)).then_(pl.lit('long')).otherwise(pl.lit('short'));
  return trips()
    .with_columns(kw({ metres: py`${pl.col('km')} * 1000`, size }))
    .rows();
}

export function groupLazily() {
  return trips().lazy().group_by('rider').agg(pl.col('km').sum(), pl.len()).sort('rider').collect().rows();
}

export function joinFrames() {
  const bikes = pl.DataFrame({ rider: ['Ada', 'Cy'], bike: ['tandem', 'folding'] });
  return trips()
    .join(bikes, kw({ on: 'rider', how: 'left' }))
    .sort('km')
    ['bike'].to_list();
}

export function rankInAWindow() {
  const ranks = trips().select(pl.col('km').rank().over('rider'));
  return py`${ranks}[1:]`.to_series().to_list();
}

export function parseDates() {
  const days = pl.DataFrame({ day: ['2024-02-28', '2024-03-09'] }).with_columns(pl.col('day').str.to_date());
  return days.filter(py`${pl.col('day')} > ${new PlainDate(2024, 3, 1)}`).to_dict(kw({ as_series: false }));
}

export function declareASchema() {
  const df = pl.DataFrame(
    { mass: float([1, 2.5]), count: [1, null] },
    kw({ schema: { mass: pl.Float32, count: pl.UInt8 } }),
  );
  // An attribute comes before an item, so df['count'] would be the method.
  return [String(df.schema['mass']), py`${df}['count'].dtype == ${pl.UInt8}`, df.fill_null(0).write_csv()];
}

export function mapElements() {
  const shout = pl.col('rider').map_elements((name: string) => `${name}!`, kw({ return_dtype: pl.String }));
  return trips().select(shout).to_series().to_list();
}
