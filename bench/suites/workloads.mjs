import { expectSame, faster } from '../harness/index.mjs';
import { everyBridge, everyCaller, STRONGEST } from '../work/bridges.mjs';
import { floats, words } from '../work/data.mjs';

export const title = 'Work from real programs';
export const order = 2.3;
export const comparesBridges = true;

/** `make` gives the arguments, and the result as JavaScript works it out. */
function workload(name, work, make, { canBeJson = true } = {}) {
  const contender = (call) => {
    const [args, expected] = make();
    return { run: () => call(args), check: (result) => expectSame(result, expected) };
  };
  const direct = (caller) => {
    const call = caller(name.replaceAll('-', '_'));
    return contender((args) => call(...args));
  };
  const throughJson = (caller) => {
    const [call, target] = [caller('through_json'), name.replaceAll('-', '_')];
    return contender((args) => JSON.parse(call(target, JSON.stringify(args))));
  };
  const contenders = canBeJson ? everyBridge(direct, throughJson) : everyCaller(direct);
  return { name, work, contenders, targets: [faster(1, STRONGEST)] };
}

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Lines of twelve words, from a vocabulary of 500. */
function sentences(count) {
  const vocabulary = words(500);
  return times(count, (line) => times(12, (i) => vocabulary[(line * line + 7 * i * line + i) % 500]).join(' '));
}

const tree = (depth) => ({ type: 'node', depth, children: depth === 0 ? [] : times(3, () => tree(depth - 1)) });

export const rows = [
  workload('tokenize', 'A paragraph in, its 120 words out', () => {
    const text = sentences(10).join(' ');
    return [[text], text.split(' ')];
  }),
  workload('count-words', '2,000 log lines in, a table of counts out', () => {
    const [lines, counts] = [sentences(2000), {}];
    for (const word of lines.join(' ').split(' ')) counts[word] = (counts[word] ?? 0) + 1;
    return [[lines], counts];
  }),
  workload('classify', "A model's request of 20 features, and its answer", () => {
    const features = Object.fromEntries(times(20, (i) => [`feature_${i}`, i + 0.25]));
    return [[{ id: 'request-1', features }], { id: 'request-1', label: 'high', scores: [195.5, 1 / 195.5] }];
  }),
  workload('embed', '32 sentences in, lists of 384 floats out', () => {
    const texts = sentences(32);
    return [[texts], texts.map((text) => times(384, (i) => (text.length + i) / 1024 + 0.0001))];
  }),
  workload('centre-of', 'A GeoJSON polygon of 4,096 points', () => {
    const points = floats(4096).map((x, i) => [Math.floor(x) + 0.5, i + 0.25]);
    const mean = (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
    return [[{ type: 'Polygon', coordinates: [points] }], [mean(0), mean(1)]];
  }),
  workload('select-rows', '1,000 rows of a query, with gaps', () => [
    [1000],
    times(1000, (i) => [i, `customer ${i}`, i % 3 ? null : 'trial', i + 0.25, i % 2 === 0]),
  ]),
  workload('remember', 'A string stored under a key, and read back', () => [
    ['session:4f2a9c', 'user=ada; theme=dark'],
    'user=ada; theme=dark',
  ]),
  workload(
    'sort-with',
    '1,000 strings sorted by a JavaScript key',
    () => {
      const items = words(1000);
      return [[items, (item) => item.length], items.toSorted((a, b) => a.length - b.length)];
    },
    { canBeJson: false },
  ),
  workload('render', 'A page of 20 kB filled in from five values', () => {
    const values = { title: 'Résumé', user: 'Ada', count: 3, city: 'Köln', total: '12.50 €' };
    const template = times(
      200,
      () => '<tr><td>{title}</td><td>{user}</td><td>{count}</td><td>{city}</td><td class="sum">{total}</td></tr>',
    ).join('\n');
    return [[template, values], template.replace(/\{(\w+)}/g, (_, name) => values[name])];
  }),
  workload('tree-size', 'A syntax tree of 3,280 nodes', () => [[tree(7)], 3280]),
];
