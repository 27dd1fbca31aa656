import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expectSame, memoryGrowth, peakMemory, under, within } from '../harness/index.mjs';
import { everyBridge, openOurs, toJs, toPython } from '../work/bridges.mjs';
import { floats, records } from '../work/data.mjs';

export const title = 'Scaling and memory';
export const order = 4;

/** Another process makes the records, because the garbage of making them would leave room that hides the rise. */
function recordsFile(count) {
  const source = `import { records } from '${new URL('../work/data.mjs', import.meta.url)}';
    import { writeFileSync } from 'node:fs';
    writeFileSync('data.json', JSON.stringify(records(${count})));`;
  execFileSync(process.execPath, ['--input-type=module', '-e', source]);
  return resolve('data.json');
}

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const unchanged = (value) => value;

function riseToJs(count) {
  const contender = (caller, name, decode) => {
    const file = recordsFile(count);
    caller('load')(file);
    let result;
    return {
      measure: () =>
        memoryGrowth(() => {
          result = decode(caller(name)());
        }),
      verify: () => expectSame(result, readJson(file)),
    };
  };
  return everyBridge(
    (caller) => contender(caller, 'give', unchanged),
    (caller) => contender(caller, 'give_json', JSON.parse),
  );
}

function riseToPython(count) {
  const contender = (caller, name, encode) => {
    const data = readJson(recordsFile(count));
    return { measure: () => memoryGrowth(() => expectSame(caller(name)(encode(data)), count)) };
  };
  return everyBridge(
    (caller) => contender(caller, 'take', unchanged),
    (caller) => contender(caller, 'take_json', JSON.stringify),
  );
}

const directions = [
  ['to-js', 'to JS', toJs, riseToJs],
  ['to-python', 'to Python', toPython, riseToPython],
];

function tenfold(count, noun, contender) {
  const [large, small] = [10 * count, count].map((n) => `${n.toLocaleString('en')} ${noun}`);
  return { contenders: { [large]: contender(10 * count), [small]: contender(count) }, targets: [within(12, small)] };
}

const dropping = (count, call) => ({
  async 'pmc-bridge'() {
    const { work } = await openOurs();
    work.load_array(0);
    return {
      measure() {
        for (let i = 0; i < count; i++) call(work);
        return peakMemory();
      },
    };
  },
});

export const rows = [
  ...directions.flatMap(([name, words, contenders, rise]) => {
    const ours = (make) => (count) => contenders(() => make(count))['pmc-bridge'];
    // pythonia is left out: half of its memory is in another process.
    const { pythonia: _, ...inOneProcess } = rise(100_000);
    return [
      {
        name: `records-time-${name}`,
        work: `Ten times the records ${words}`,
        ...tenfold(1e4, 'records', ours(records)),
      },
      { name: `floats-time-${name}`, work: `Ten times the floats ${words}`, ...tenfold(1e5, 'floats', ours(floats)) },
      {
        name: `records-memory-${name}`,
        work: `Rise in memory for ten times the records ${words}`,
        unit: 'MB',
        ...tenfold(50_000, 'records', (count) => rise(count)['pmc-bridge']),
      },
      {
        name: `peak-${name}`,
        work: `Rise in memory for 100,000 records ${words}`,
        unit: 'MB',
        contenders: inOneProcess,
      },
    ];
  }),
  {
    name: 'dropped-arrays',
    work: 'Peak memory: 2,000 results of 8 MB, dropped in one loop',
    unit: 'MB',
    limitSeconds: 60,
    contenders: dropping(2000, (work) => expectSame(work.new_array(8e6).byteLength, 8e6)),
    targets: [under(500)],
  },
  {
    name: 'dropped-handles',
    work: 'Peak memory: five million handles, dropped in one loop',
    unit: 'MB',
    limitSeconds: 60,
    contenders: dropping(5e6, (work) => expectSame(work.new_object() === null, false)),
    targets: [under(500)],
  },
];
