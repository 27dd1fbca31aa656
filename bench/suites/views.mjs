import { expectSame, inPython, within } from '../harness/index.mjs';
import { openOurs } from '../work/bridges.mjs';

export const title = 'Views of containers';
export const order = 3.6;

const LENGTH = 10_000;
const SCALAR = 'a scalar call';

class Point {
  constructor(x, y, label) {
    Object.assign(this, { x, y, label });
  }
}

const listOf = (item) => Array.from({ length: LENGTH }, (_, i) => item(i));
const ITEMS = { numbers: (i) => i + 0.5, points: (i) => new Point(i + 0.5, 0.5, `p${i}`) };

async function containerOf(value) {
  const { PMC, register } = await import('pmc-bridge');
  register(Point, { name: 'bench.Point', fields: { x: 'float64', y: 'float64', label: 'string' } });
  return PMC.make(value);
}

async function scalarCall() {
  const { add } = (await openOurs()).work;
  return { run: (i) => add(i, 2), check: (sum, i) => expectSame(sum, i + 2) };
}

const reading = (name, work, times, contender) => ({
  name,
  work,
  contenders: {
    TypeScript: async () => ({ run: await contender(), check: (found, i) => expectSame(found, (i % LENGTH) + 0.5) }),
    Python: inPython('view_work.py', name.replace('-', '_')),
    [SCALAR]: scalarCall,
  },
  targets: ['TypeScript', 'Python'].map((subject) => within(times, SCALAR, { subject })),
});

function iterating(kind, work) {
  const contender = (throughView) => async () => {
    const container = await containerOf(listOf(ITEMS[kind]));
    const view = container.as('list');
    return {
      run() {
        let count = 0;
        for (const item of throughView ? view : container.value()) count += item === null ? 0 : 1;
        return count;
      },
      check: (count) => expectSame(count, LENGTH),
    };
  };
  return {
    name: `iterate-${kind}`,
    work,
    contenders: {
      TypeScript: contender(true),
      'TypeScript `value()`': contender(false),
      Python: inPython('view_work.py', 'iterate', kind, true),
      'Python `value()`': inPython('view_work.py', 'iterate', kind, false),
    },
    targets: ['TypeScript', 'Python'].map((subject) => within(1, `${subject} \`value()\``, { subject })),
  };
}

export const rows = [
  reading('item', '`view[i]`', 2, async () => {
    const view = (await containerOf(listOf(ITEMS.numbers))).as('list');
    return (i) => view[i % LENGTH];
  }),
  reading('by-key', "A dict's value by its key", 2, async () => {
    const keys = listOf((i) => `key${i}`);
    const view = (await containerOf(new Map(keys.map((key, i) => [key, i + 0.5])))).as('dict');
    return (i) => view.get(keys[i % LENGTH]);
  }),
  reading('field', '`view.x`', 2, async () => {
    const view = (await containerOf(ITEMS.points(0))).as(Point);
    return (i) => view.x + (i % LENGTH);
  }),
  reading('item-field', '`view[i].x`', 5, async () => {
    const view = (await containerOf(listOf(ITEMS.points))).as('list');
    return (i) => view[i % LENGTH].x;
  }),
  iterating('numbers', 'Iterating a view of 10,000 numbers'),
  iterating('points', 'Iterating a view of 10,000 registered instances'),
];
