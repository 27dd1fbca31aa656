// Measures one contender of one row, in a process of its own, and writes the outcome to a file.
import { readFileSync, writeFileSync } from 'node:fs';
import { WrongResult } from './index.mjs';

const timing = JSON.parse(readFileSync(new URL('timing.json', import.meta.url), 'utf8'));
const now = () => performance.now() / 1000;

function runBatch(run, results, first) {
  const start = now();
  for (let i = 0; i < results.length; i++) results[i] = run(first + i);
  return now() - start;
}

async function awaitBatch(run, results, first) {
  const start = now();
  for (let i = 0; i < results.length; i++) results[i] = await run(first + i);
  return now() - start;
}

/** Seconds per operation. The clock stops after each short batch, while every result in it is checked. */
async function time({ run, check, per = 1 }) {
  const begun = now();
  const first = run(0);
  const batch = first instanceof Promise ? awaitBatch : runBatch;
  const firstResult = first instanceof Promise ? await first : first;
  const firstTook = now() - begun;
  await check(firstResult, 0);
  // Warming up changes nothing for work this slow, and repeating it would take minutes.
  if (firstTook > timing.budgetSeconds) return [firstTook / per];

  let next = 1;
  let size = 1;
  async function sample(seconds) {
    const deadline = now() + 4 * seconds;
    let spent = 0;
    let count = 0;
    do {
      const results = new Array(size);
      spent += await batch(run, results, next);
      for (const result of results) {
        const checking = check(result, next++);
        if (checking instanceof Promise) await checking;
      }
      count += size;
      size = Math.max(1, Math.min(timing.largestBatch, Math.floor((timing.batchSeconds * count) / spent)));
    } while (spent < seconds && now() < deadline);
    return spent / count / per;
  }

  if (firstTook < timing.budgetSeconds / 2) await sample(timing.warmUpSeconds);
  const deadline = now() + timing.budgetSeconds;
  const samples = [];
  while (samples.length < timing.fewestSamples || (samples.length < timing.samples && now() < deadline)) {
    samples.push(await sample(timing.sampleSeconds));
  }
  return samples;
}

const [outcomeFile, suiteUrl, rowName, contenderName] = process.argv.slice(2);
let contender;
try {
  const { rows } = await import(suiteUrl);
  contender = await rows.find(({ name }) => name === rowName).contenders[contenderName]();
  const samples = contender.measure ? [await contender.measure()].flat() : await time(contender);
  await contender.verify?.();
  writeFileSync(outcomeFile, JSON.stringify({ samples }));
} catch (error) {
  console.error(error);
  const wrong = error instanceof WrongResult || error?.code === 'ERR_ASSERTION';
  writeFileSync(outcomeFile, JSON.stringify({ failure: wrong ? 'wrong result' : 'failed' }));
}
await contender?.close?.();
process.exit(0);
