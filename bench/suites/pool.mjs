import { expectSame, faster, within, workFile } from '../harness/index.mjs';
import { callers, fetching, openPythonia, sending } from '../work/bridges.mjs';
import { records } from '../work/data.mjs';

export const title = 'Other processes';
export const order = 8;

const WORK = workFile('bridge_work.py');
const MB_64 = 8_000_000;
const MILLION = 1_000_000;

async function openPool(size = 1) {
  const { pool, sharedArray } = await import('pmc-bridge/pool');
  const workers = pool({ size, init: WORK });
  return { workers, sharedArray, work: workers.import(WORK) };
}

const adding = (open) => async () => {
  const { work } = await open();
  return { run: (i) => work.add(i, 2), check: (sum, i) => expectSame(sum, i + 2) };
};

const besidePythonia = (contender) => ({
  async 'pmc-bridge'() {
    const { work } = await openPool();
    return contender((name) => work[name]);
  },
  pythonia: async () => contender(await callers.pythonia()),
});

const takingLast = (array, take) => ({
  run(i) {
    array[array.length - 1] = i + 0.25;
    return take(array);
  },
  check: (last, i) => expectSame(last, i + 0.25),
});

const mapping = (size) => async () => {
  const { workers } = await openPool(size);
  const lengths = Array.from({ length: 32 }, (_, i) => 300_000 + i);
  const sums = lengths.map((length) => (length * (length - 1)) / 2);
  return { run: () => workers.map(`${WORK}:count_up`, lengths), check: (found) => expectSame(found, sums) };
};

async function openLink() {
  const [{ python }, { attach }] = [await import('pythonia'), await import('pmc-bridge/pythonia')];
  const { work } = await openPythonia();
  await work.load_array(MILLION);
  return { work, link: await attach(python) };
}

const ramp = () => Array.from({ length: MILLION }, (_, i) => i + 0.5);

export const rows = [
  {
    name: 'pool-call',
    work: 'Awaited pool calls, one after another',
    contenders: { 'pmc-bridge': adding(openPool), pythonia: adding(openPythonia) },
    targets: [faster(1, 'pythonia')],
  },
  {
    name: 'pool-records-to-js',
    work: '10,000 records from a worker',
    contenders: besidePythonia((caller) => fetching(caller, () => records(10_000))),
    targets: [faster(4, 'pythonia')],
  },
  {
    name: 'pool-records-to-python',
    work: '10,000 records to a worker',
    contenders: besidePythonia((caller) => sending(caller, () => records(10_000))),
    targets: [faster(4, 'pythonia')],
  },
  {
    name: 'pool-shared',
    work: 'A 64 MB shared array to a worker',
    contenders: {
      async 'pmc-bridge'() {
        const { work, sharedArray } = await openPool();
        return takingLast(sharedArray('float64', MB_64), work.take_array);
      },
      'a small call': adding(openPool),
    },
    targets: [within(2, 'a small call')],
  },
  {
    name: 'pool-map',
    work: '`map` over 32 pure Python loops',
    contenders: { 'two workers': mapping(2), 'one worker': mapping(1) },
    targets: [faster(1.7, 'one worker')],
  },
  {
    name: 'attach-to-js',
    work: 'A million floats from pythonia, through `attach`',
    contenders: {
      async 'pmc-bridge'() {
        const { work, link } = await openLink();
        const [give, expected] = [await work.give, Float64Array.from(ramp())];
        return { run: () => link.call(give), check: (array) => expectSame(array, expected) };
      },
      async pythonia() {
        const caller = await callers.pythonia();
        await caller('load_array')(MILLION);
        const expected = ramp();
        return { run: () => caller('give_list')(), check: (list) => expectSame(list, expected) };
      },
    },
    targets: [faster(20, 'pythonia')],
  },
  {
    name: 'attach-to-python',
    work: 'The same to pythonia',
    contenders: {
      async 'pmc-bridge'() {
        const { work, link } = await openLink();
        const take = await work.take_array;
        return takingLast(Float64Array.from(ramp()), (array) => link.call(take, array));
      },
      pythonia: async () => takingLast(ramp(), (await callers.pythonia())('take_last')),
    },
    targets: [faster(20, 'pythonia')],
  },
];
