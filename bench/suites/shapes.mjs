import { expectSame, faster } from '../harness/index.mjs';
import { callers, everyBridge, fetching, STRONGEST, sending, toJs, toPython } from '../work/bridges.mjs';
import { foreignWords, longText, lookUpTable, smallObject, triples, words } from '../work/data.mjs';

export const title = 'Everyday shapes';
export const order = 2.1;
export const comparesBridges = true;

const TUPLES = 20_000;
const MANY = 60_000;

const bothWays = (name, work, makeData, [out, back], goal, headline) => [
  {
    name: `${name}-to-js`,
    work: `${work} to JS`,
    headline: headline && `${headline} to JS`,
    contenders: toJs(makeData),
    targets: [faster(out, STRONGEST, { goal })],
  },
  {
    name: `${name}-to-python`,
    work: `${work} to Python`,
    contenders: toPython(makeData),
    targets: [faster(back, STRONGEST, { goal })],
  },
];

/** Python holds tuples. A peer gives plain Arrays for them, which counts as right. */
async function fetchingTuples(caller, ...json) {
  const { run } = await fetching(caller, () => triples(TUPLES), ...json);
  await caller('make_tuples')();
  const expected = triples(TUPLES);
  const check = (rows) => {
    expectSame(rows.length, TUPLES);
    for (let i = 0; i < TUPLES; i++) for (let part = 0; part < 3; part++) expectSame(rows[i][part], expected[i][part]);
  };
  return { run, check };
}

export const rows = [
  ...bothWays('object', 'One small nested object', smallObject, [2, 2], 4, 'Small nested object'),
  {
    name: 'tuples-to-js',
    work: '20,000 tuples of three to JS',
    contenders: everyBridge(
      (caller) => fetchingTuples(caller),
      (caller) => fetchingTuples(caller, '_json', JSON.parse),
    ),
    targets: [faster(1.5, STRONGEST, { goal: 4 })],
  },
  {
    name: 'tuples-to-python',
    work: '20,000 tuples of three to Python, which peers take as lists',
    contenders: {
      ...toPython(() => triples(TUPLES)),
      async 'pmc-bridge'() {
        const [{ tuple }, caller] = [await import('pmc-bridge'), await callers['pmc-bridge']()];
        return sending(caller, () => triples(TUPLES).map((row) => tuple(...row)));
      },
    },
    targets: [faster(2, STRONGEST, { goal: 4 })],
  },
  ...bothWays('dict', 'A dict of 60,000 string keys', () => lookUpTable(MANY), [1.3, 1.3], 2),
  ...bothWays('words', '60,000 distinct short strings', () => words(MANY), [2, 1.5], 4, '60,000 short strings'),
  ...bothWays('foreign-words', '60,000 distinct short strings, not ASCII,', () => foreignWords(MANY), [1.5, 1.5], 4),
  ...bothWays(
    'text',
    'A non-ASCII text of 4 million characters',
    () => longText(4_000_000),
    [2, 2],
    8,
    '4 million characters',
  ),
];
