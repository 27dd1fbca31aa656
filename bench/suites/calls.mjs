import { expectSame, faster } from '../harness/index.mjs';
import { openNodeCallsPython, openOurs, openPythonia, PEERS } from '../work/bridges.mjs';

export const title = 'Calls';
export const order = 1;

const CALLBACKS = 1000;
const IN_FLIGHT = 1000;

const adding = (run) => ({ run, check: (sum, i) => expectSame(sum, i + 2) });

const callingBack = (run) => ({
  run: () => run((i) => i + 1, CALLBACKS),
  check: (total) => expectSame(total, (CALLBACKS * (CALLBACKS + 1)) / 2),
  per: CALLBACKS,
});

// node-calls-python has no function objects: it finds the function by name on every call.
const byName = {
  async 'node-calls-python'() {
    const { interpreter, work } = await openNodeCallsPython();
    return adding((i) => interpreter.callSync(work, 'add', i, 2));
  },
  async pythonia() {
    const { work } = await openPythonia();
    return adding((i) => work.add(i, 2));
  },
  async JSON() {
    const { interpreter, work } = await openNodeCallsPython();
    return adding((i) => JSON.parse(interpreter.callSync(work, 'add_json', JSON.stringify([i, 2]))));
  },
};

/** Contenders made from each bridge's promise-returning `add(i, 2)`. */
const awaiting = (contender) => ({
  async 'pmc-bridge'() {
    const { python, work } = await openOurs();
    const background = python.async(work);
    return contender((i) => background.add(i, 2));
  },
  async 'node-calls-python'() {
    const { interpreter, work } = await openNodeCallsPython();
    return contender((i) => interpreter.call(work, 'add', i, 2));
  },
  async pythonia() {
    const { work } = await openPythonia();
    return contender((i) => work.add(i, 2));
  },
});

export const rows = [
  {
    name: 'scalar',
    work: '`add(i, 2)`, function fetched once',
    headline: 'Call with two numbers',
    contenders: {
      async 'pmc-bridge'() {
        const { add } = (await openOurs()).work;
        return adding((i) => add(i, 2));
      },
      ...byName,
      async pythonia() {
        const add = await (await openPythonia()).work.add;
        return adding((i) => add(i, 2));
      },
    },
    targets: [faster(3, PEERS, { goal: 5 }), faster(1, 'JSON')],
  },
  {
    name: 'method',
    work: '`module.add(i, 2)`',
    contenders: {
      async 'pmc-bridge'() {
        const { work } = await openOurs();
        return adding((i) => work.add(i, 2));
      },
      ...byName,
    },
    targets: [faster(1.5, PEERS), faster(1, 'JSON')],
  },
  {
    name: 'callback',
    work: 'A JS callback called from a Python loop',
    headline: 'Callback from Python',
    contenders: {
      async 'pmc-bridge'() {
        return callingBack((await openOurs()).work.call_back);
      },
      async 'node-calls-python'() {
        const { interpreter, work } = await openNodeCallsPython();
        return callingBack((callback, count) => interpreter.callSync(work, 'call_back', callback, count));
      },
      async pythonia() {
        const { work } = await openPythonia();
        return callingBack((callback, count) => work.call_back(callback, count));
      },
    },
    targets: [faster(1, PEERS)],
  },
  {
    name: 'awaited',
    work: 'Awaited calls, one after another',
    headline: 'Awaited call',
    contenders: awaiting(adding),
    targets: [faster(2, PEERS)],
  },
  {
    name: 'in-flight',
    work: '1,000 calls in flight, per call',
    headline: '1,000 calls in flight',
    contenders: awaiting((add) => {
      const numbers = Array.from({ length: IN_FLIGHT }, (_, i) => i);
      const sums = numbers.map((i) => i + 2);
      return { run: () => Promise.all(numbers.map(add)), check: (found) => expectSame(found, sums), per: IN_FLIGHT };
    }),
    targets: [faster(5, PEERS)],
  },
];
