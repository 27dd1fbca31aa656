import { faster } from '../harness/index.mjs';
import { PEERS, STRONGEST, toJs, toPython } from '../work/bridges.mjs';
import { floats, mixedRecords, records } from '../work/data.mjs';

export const title = 'Records and lists';
export const order = 2;
export const comparesBridges = true;

const targets = (times, goal) => [faster(times, PEERS, { goal }), faster(1, STRONGEST)];

export const rows = [
  {
    name: 'records-to-js',
    work: '10,000 records to JS',
    headline: '10,000 records to JS',
    contenders: toJs(() => records(10_000)),
    targets: targets(5, 8),
  },
  {
    name: 'records-to-python',
    work: '10,000 records to Python',
    headline: '10,000 records to Python',
    contenders: toPython(() => records(10_000)),
    targets: targets(4, 6),
  },
  {
    name: 'mixed-to-js',
    work: '10,000 nested records of mixed shapes, with non-ASCII text, to JS',
    contenders: toJs(() => mixedRecords(10_000)),
    targets: targets(3),
  },
  {
    name: 'mixed-to-python',
    work: 'The same to Python',
    contenders: toPython(() => mixedRecords(10_000)),
    targets: targets(3),
  },
  {
    name: 'floats-to-js',
    work: 'A list of 100,000 floats to JS',
    headline: '100,000 floats to JS',
    contenders: toJs(() => floats(100_000)),
    targets: targets(5, 10),
  },
  {
    name: 'floats-to-python',
    work: 'A list of 100,000 floats to Python',
    headline: '100,000 floats to Python',
    contenders: toPython(() => floats(100_000)),
    targets: targets(3, 5),
  },
];
