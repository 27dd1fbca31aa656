// The data of the benchmark: varied, and the same on every run.

function randomSource(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const CITIES = ['Lisbon', 'Oslo', 'Nairobi', 'Buenos Aires', 'Kyoto', 'Toronto', 'Perth'];
const TAGS = ['new', 'priority', 'archived', 'trial', 'verified'];
const PHRASES = [
  'Grüße aus Köln',
  'こんにちは世界',
  'Привет, мир',
  'plain text',
  'naïve café ☕',
  '🚀 launch',
  'مرحبا',
];

// Passing through JSON gives the flat strings and packed arrays of data that a program has loaded.
const settled = (value) => JSON.parse(JSON.stringify(value));

/** Records of an int, two strings, a float, a bool and a list of strings. */
export function records(count) {
  const random = randomSource(1);
  const pick = (items) => items[Math.floor(random() * items.length)];
  return settled(
    Array.from({ length: count }, (_, id) => ({
      id,
      name: `user${id}`,
      city: pick(CITIES),
      score: random() * 100,
      active: random() < 0.5,
      tags: Array.from({ length: 1 + (id % 3) }, () => pick(TAGS)),
    })),
  );
}

/** Nested records of several shapes in random order, with text in several scripts. */
export function mixedRecords(count) {
  const random = randomSource(2);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const point = () => ({ lat: random() * 90, lon: random() * 180 });
  const shapes = [
    (id) => ({ id, text: `${pick(PHRASES)} ${id}`, author: { name: pick(PHRASES), home: point() } }),
    (id) => ({ id, route: [point(), point()], städte: [pick(CITIES), pick(PHRASES)] }),
    (id) => ({ kind: 'order', id, lines: [{ sku: `品-${id}`, count: id % 7, price: random() }], paid: random() < 0.5 }),
    (id) => ({ id, values: [id, random(), pick(PHRASES), true, [id, [pick(TAGS)]]] }),
    (id) => ({ id, counts: { [pick(TAGS)]: id, [pick(CITIES)]: -id, [`key${id % 200}`]: 1 } }),
  ];
  return settled(Array.from({ length: count }, (_, id) => pick(shapes)(id)));
}

export function floats(count) {
  const random = randomSource(3);
  return Array.from({ length: count }, () => random() * 1000);
}

export function smallObject() {
  return settled({ id: 7, user: { name: 'Ada', roles: ['admin', 'editor'] }, options: { limit: 2.5, dry: true } });
}

export function triples(count) {
  const random = randomSource(4);
  return settled(Array.from({ length: count }, (_, id) => [id, random() * 100, CITIES[id % CITIES.length]]));
}

/** All different, of 4 to 16 characters. */
export function words(count, letters = 'abcdefghijklmnopqrstuvwxyz') {
  const random = randomSource(5);
  const word = () =>
    Array.from({ length: 3 + Math.floor(random() * 9) }, () => letters[Math.floor(random() * letters.length)]);
  return settled(Array.from({ length: count }, (_, i) => word().join('') + i.toString(36)));
}

export const foreignWords = (count) => words(count, 'aeéöñßжыщяαβγ日本語の');

export function lookUpTable(count) {
  return settled(Object.fromEntries(words(count).map((word, i) => [word, i])));
}

/** Phrases in several scripts, emoji included. */
export function longText(length) {
  const random = randomSource(6);
  const parts = [];
  for (let size = 0; size < length; size += parts.at(-1).length + 1)
    parts.push(PHRASES[Math.floor(random() * PHRASES.length)]);
  return settled(parts.join(' '));
}
