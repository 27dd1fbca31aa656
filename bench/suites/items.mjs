import { expectSame, faster } from '../harness/index.mjs';
import { everyCaller, openConcurrentC, openOurs, openPythonia, STRONGEST } from '../work/bridges.mjs';

export const title = 'Cost per item';
export const order = 2.2;
export const comparesBridges = true;

const ITEMS = 10_000;
const STEPS = 1000;
const TOTAL = (STEPS * (STEPS - 1)) / 2;

const KINDS = {
  small: ['small integers', (i) => i],
  wide: ['64-bit integers', (i) => 2n ** 62n + BigInt(i)],
  datetime: ['datetimes', (i) => Date.UTC(2024, 0, 1) + 61_000 * i, (item) => item.getTime()],
  decimal: ['Decimals', (i) => i / 100, Number],
  array: ['arrays of four floats', (i) => i + 0.5, (item) => item[3]],
};

/** The peers carry none of the other kinds exactly. */
const PORTABLE = ['small', 'wide'];

function listRows([kind, [label, expected, read = (item) => item]]) {
  const contenders = (use) => {
    const all = everyCaller(async (caller) => {
      await caller('make_items')(kind, ITEMS);
      return { ...(await use(caller)), per: ITEMS };
    });
    return PORTABLE.includes(kind) ? all : { 'pmc-bridge': all['pmc-bridge'] };
  };
  const targets = PORTABLE.includes(kind) ? [faster(1, STRONGEST)] : [];
  const check = (items) => {
    expectSame(items.length, ITEMS);
    for (let i = 0; i < ITEMS; i++) expectSame(read(items[i]), expected(i));
  };
  const fetch = (caller) => {
    const give = caller('give');
    return { run: () => give(), check };
  };
  const send = async (caller) => {
    const items = PORTABLE.includes(kind) ? Array.from({ length: ITEMS }, (_, i) => expected(i)) : caller('give')();
    const take = caller('take');
    return {
      run: () => take(items),
      check: (length) => expectSame(length, ITEMS),
      verify: async () => expectSame(await caller('is_data')(items), true),
    };
  };
  return [
    { name: `${kind}-items-to-js`, work: `A list of ${label} to JS`, contenders: contenders(fetch), targets },
    { name: `${kind}-items-to-python`, work: `A list of ${label} to Python`, contenders: contenders(send), targets },
  ];
}

const summing = (run) => ({ run, check: (total) => expectSame(total, TOTAL), per: STEPS });

function stepping({ count_to }) {
  return summing(() => {
    let total = 0;
    for (const item of count_to(STEPS)) total += item;
    return total;
  });
}

const steppingAsync = (generate) =>
  summing(async () => {
    let total = 0;
    for await (const item of await generate(STEPS)) total += item;
    return total;
  });

export const rows = [
  ...Object.entries(KINDS).flatMap(listRows),
  {
    name: 'generator',
    work: 'A step of a generator',
    contenders: {
      'pmc-bridge': async () => stepping((await openOurs()).work),
      'concurrent-c-python': async () => stepping((await openConcurrentC()).work),
    },
    targets: [faster(1, STRONGEST)],
  },
  {
    name: 'generator-off-loop',
    work: 'A step of a generator, off the event loop',
    contenders: {
      'pmc-bridge': async () => steppingAsync((await openOurs()).work.count_to),
      pythonia: async () => steppingAsync(await (await openPythonia()).work.count_to),
    },
    targets: [faster(1, STRONGEST)],
  },
  {
    name: 'async-generator',
    work: 'A step of an async generator',
    contenders: { 'pmc-bridge': async () => steppingAsync((await openOurs()).work.count_to_later) },
  },
];
