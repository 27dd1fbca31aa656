import { expectSame, inPython, sum, within, workFile } from '../harness/index.mjs';
import { records } from '../work/data.mjs';

export const title = 'Containers and registered types';
export const order = 3.5;

const MILLION = 1_000_000;
const USERS = 10_000;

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

class User {
  constructor(id, name, city, score, active, tags) {
    this.id = id;
    this.name = name;
    this.city = city;
    this.score = score;
    this.active = active;
    this.tags = tags;
  }
}

const toUsers = (rows) => rows.map((row) => new User(row.id, row.name, row.city, row.score, row.active, row.tags));

const crossing = (registered, direction) => async () => {
  const { register, t, work } = await open();
  const fields = {
    id: 'int',
    name: 'string',
    city: 'string',
    score: 'float64',
    active: 'bool',
    tags: t.list('string'),
  };
  register(User, { name: 'User', fields });
  const data = registered ? toUsers(records(USERS)) : records(USERS);
  work.keep(data);
  expectSame(work.class_name(), registered ? 'User' : 'dict');
  const { give, count } = work;
  return direction === 'js'
    ? { run: () => give(), check: (result) => expectSame(result, data) }
    : { run: () => count(data), check: (length) => expectSame(length, USERS) };
};

const registeredRow = (direction, label, constructors) => ({
  name: `registered-to-${direction}`,
  work: `10,000 registered instances to ${label}`,
  contenders: { 'pmc-bridge': crossing(true, direction), 'plain records': crossing(false, direction), constructors },
  targets: [within(1.5, sum('plain records', 'constructors'))],
});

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
  registeredRow('js', 'JS', () => {
    const rows = records(USERS);
    return { run: () => toUsers(rows), check: (users) => expectSame(users.at(-1).id, USERS - 1) };
  }),
  registeredRow('python', 'Python', inPython('container_work.py', 'constructors', USERS)),
];
