// Queries a Parquet file with DuckDB, and uses the result's columns in TypeScript with no copy.
// It needs `npm install apache-arrow` and the Python packages in requirements.txt.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Float64 } from 'apache-arrow';
import { kw, python } from 'pmc-bridge';
import { arrowBatches, fromRows, toArrow, toRows } from 'pmc-bridge/arrow';

const CITIES = ['Lima', 'Oslo', 'Perth'];

const database = python.import('duckdb').connect();
const folder = mkdtempSync(join(tmpdir(), 'trips-'));
const file = join(folder, 'trips.parquet');

try {
  // Made-up trips stand in for a file of your own.
  const trips = Array.from({ length: 90_000 }, (_, id) => {
    const km = 1 + ((id * 7919) % 2000) / 100;
    return { id, city: CITIES[id % 3], km, fare: 3 + km * (1 + (id % 3) / 2) };
  });
  database.from_arrow(fromRows(trips)).write_parquet(file);

  // A small result is handiest as objects.
  const byCity = database.read_parquet(file).aggregate('city, count(*) as trips, round(avg(fare), 2) as fare');
  console.table(toRows<{ city: string; trips: number; fare: number }>(byCity.order('city')));

  // A large one stays in columns. These Float64Arrays are DuckDB's own memory.
  const query = 'select km, fare from read_parquet($file) where city = $city';
  const oslo = toArrow<{ km: Float64; fare: Float64 }>(database.sql(query, kw({ params: { file, city: 'Oslo' } })));
  let [distance, takings] = [0, 0];
  for (const batch of oslo.batches) {
    for (const km of batch.getChild('km')?.toArray() ?? []) distance += km;
    for (const fare of batch.getChild('fare')?.toArray() ?? []) takings += fare;
  }
  console.log(`${oslo.numRows} trips in Oslo, at ${(takings / distance).toFixed(2)} a kilometre`);

  // One that is too large to hold comes in batches, off the event loop.
  let long = 0;
  for await (const batch of arrowBatches(database.read_parquet(file).filter('km > 20'))) {
    long += batch.numRows;
  }
  console.log(`${long} trips over 20 km`);
} finally {
  database.close();
  rmSync(folder, { recursive: true });
}
