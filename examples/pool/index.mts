// Counts primes on a pool of local processes. Give a Dask scheduler's address as the argument to run on its cluster.
import { Range } from 'pmc-bridge';
import { type Progress, pool } from 'pmc-bridge/pool';

const CHUNK = 5000;
const CHUNKS = 40;

function drawBar({ done, total = CHUNKS }: Progress): void {
  const filled = Math.round((30 * done) / total);
  process.stderr.write(`\r[${'#'.repeat(filled).padEnd(30)}] ${done}/${total}${done === total ? '\n' : ''}`);
}

await using workers = pool({ dask: process.argv[2] });

const chunks = Array.from({ length: CHUNKS }, (_, index) => new Range(index * CHUNK, (index + 1) * CHUNK));
const target = `${new URL('primes.py', import.meta.url)}:count_primes`;
const counts = await workers.map<number>(target, chunks, { onProgress: drawBar });
console.log(`${counts.reduce((a, b) => a + b)} primes below ${CHUNK * CHUNKS}`);
