import { expectSame, within, workFile } from '../harness/index.mjs';

export const title = 'Containers';
export const order = 3.5;

const MILLION = 1_000_000;

const numbers = (length) => Array.from({ length }, (_, i) => i);

async function open() {
  const bridge = await import('pmc-bridge');
  return { ...bridge, work: bridge.python.import(workFile('container_work.py')) };
}

const passing = (length) => async () => {
  const { PMC, work } = await open();
  const [list, keep] = [PMC.make(numbers(length)), work.keep];
  return {
    run: () => keep(list),
    check: (result) => expectSame(result, null),
    verify: () => expectSame(work.give().same(list), true),
  };
};

const comparing = (length) => async () => {
  const { PMC } = await import('pmc-bridge');
  // The last item alone differs, which is the worst case for a comparison by content.
  const [first, ...others] = [0, 0, 1].map((last) => PMC.make([...numbers(length - 1), last]).intern());
  return { run: (i) => first.eq(others[i % 2]), check: (equal, i) => expectSame(equal, i % 2 === 0) };
};

const interning = (count) => async () => {
  const { PMC } = await import('pmc-bridge');
  const interned = (key) => {
    const value = PMC.make(`key${key}`);
    const result = value.intern();
    value[Symbol.dispose]();
    return result;
  };
  const held = numbers(count).map(interned);
  // Strides through the whole table, so that no entry stays in the processor's cache.
  const keyAt = (i) => (i * 7919) % count;
  return {
    run(i) {
      const found = interned(keyAt(i));
      const isHeld = found.same(held[keyAt(i)]);
      found[Symbol.dispose]();
      return isHeld;
    },
    check: (isHeld) => expectSame(isHeld, true),
  };
};

const bySize = (name, work, contender, small, label, times) => ({
  name,
  work,
  limitSeconds: 60,
  contenders: { 'pmc-bridge': contender(MILLION), [label]: contender(small) },
  targets: [within(times, label)],
});

export const rows = [
  bySize('pass', 'A container of a million items to Python', passing, 10, 'pmc-bridge, 10 items', 1.5),
  bySize('interned-eq', '`eq` of two interned lists of a million items', comparing, 10, 'pmc-bridge, 10 items', 1.5),
  bySize('intern', 'Interning among a million values', interning, 1000, 'pmc-bridge, 1,000 values', 3),
];
