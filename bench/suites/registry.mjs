import { writeFileSync } from 'node:fs';
import { expectSame, sum, within, workFile } from '../harness/index.mjs';
import { records } from '../work/data.mjs';

export const title = 'Registered types';
export const order = 6;

const COUNT = 10_000;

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

const construct = (plain) => plain.map((r) => new User(r.id, r.name, r.city, r.score, r.active, r.tags));

async function open(asInstances) {
  const { python, register, t } = await import('pmc-bridge');
  register(User, {
    fields: { id: 'int', name: 'string', city: 'string', score: 'float64', active: 'bool', tags: t.list('string') },
  });
  const work = python.import(workFile('registry_work.py'));
  const plain = records(COUNT);
  writeFileSync('data.json', JSON.stringify(plain));
  work.load('data.json', asInstances);
  return { work, data: asInstances ? construct(plain) : plain };
}

const toJs = (asInstances) => async () => {
  const { work, data } = await open(asInstances);
  return { run: () => work.give(), check: (result) => expectSame(result, data) };
};

const toPython = (asInstances) => async () => {
  const { work, data } = await open(asInstances);
  return {
    run: () => work.take(data),
    check: (length) => expectSame(length, COUNT),
    verify: () => expectSame(work.matches(data), true),
  };
};

const targets = [within(1.5, sum('plain records', 'constructors'))];

export const rows = [
  {
    name: 'instances-to-js',
    work: '10,000 registered instances to JS',
    contenders: {
      'pmc-bridge': toJs(true),
      'plain records': toJs(false),
      constructors() {
        const plain = records(COUNT);
        return { run: () => construct(plain), check: (users) => expectSame({ ...users.at(-1) }, plain.at(-1)) };
      },
    },
    targets,
  },
  {
    name: 'instances-to-python',
    work: 'The same to Python',
    contenders: {
      'pmc-bridge': toPython(true),
      'plain records': toPython(false),
      async constructors() {
        const { work } = await open(false);
        return { run: () => work.construct(), check: (length) => expectSame(length, COUNT) };
      },
    },
    targets,
  },
];
