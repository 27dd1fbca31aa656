import { expectSame, faster } from '../harness/index.mjs';
import {
  everyCaller,
  openConcurrentC,
  openNodeCallsPython,
  openOurs,
  openPythonia,
  STRONGEST,
} from '../work/bridges.mjs';

export const title = 'Calls';
export const order = 1;
export const comparesBridges = true;

const CALLBACKS = 1000;
const IN_FLIGHT = 1000;

const adding = (run) => ({ run, check: (sum, i) => expectSame(sum, i + 2) });

/** Contenders for the bridges whose handles are used as JavaScript objects. */
const withHandles = (use) => ({
  'pmc-bridge': async () => use((await openOurs()).work),
  'concurrent-c-python': async () => use((await openConcurrentC()).work),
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
  async 'concurrent-c-python'() {
    const { domain, work } = await openConcurrentC();
    const add = domain.task(work.add);
    return contender((i) => add(i, 2));
  },
  async pythonia() {
    const { work } = await openPythonia();
    return contender((i) => work.add(i, 2));
  },
});

function catching(fail) {
  // pythonia has the text only in the stack.
  const messageOf = (error) => error.message || error.stack;
  return {
    run(i) {
      try {
        return fail(i)?.catch(messageOf);
      } catch (error) {
        return messageOf(error);
      }
    },
    check: (message, i) => expectSame(message.includes(`bad value ${i}`), true),
  };
}

export const rows = [
  {
    name: 'one-argument',
    work: '`f(i)`, fetched once',
    headline: 'Call with one number',
    contenders: {
      ...withHandles(({ plus_two }) => adding((i) => plus_two(i))),
      async 'node-calls-python'() {
        const { interpreter, work } = await openNodeCallsPython();
        return adding((i) => interpreter.callSync(work, 'plus_two', i));
      },
      async pythonia() {
        const plusTwo = await (await openPythonia()).work.plus_two;
        return adding((i) => plusTwo(i));
      },
    },
    targets: [faster(3, STRONGEST, { goal: 5 })],
  },
  {
    name: 'scalar',
    work: '`add(i, 2)`, fetched once',
    contenders: {
      ...withHandles(({ add }) => adding((i) => add(i, 2))),
      ...byName,
      async pythonia() {
        const add = await (await openPythonia()).work.add;
        return adding((i) => add(i, 2));
      },
    },
    targets: [faster(3, STRONGEST, { goal: 5 })],
  },
  {
    name: 'method',
    work: '`module.add(i, 2)`',
    contenders: { ...withHandles((work) => adding((i) => work.add(i, 2))), ...byName },
    targets: [faster(1.5, STRONGEST)],
  },
  {
    name: 'object-method',
    work: '`object.method(i)`',
    headline: 'Method call',
    contenders: {
      ...withHandles((work) => {
        const adder = work.Adder(2);
        return adding((i) => adder.add(i));
      }),
      async 'node-calls-python'() {
        const { interpreter, work } = await openNodeCallsPython();
        const adder = interpreter.createSync(work, 'Adder', 2);
        return adding((i) => interpreter.callSync(adder, 'add', i));
      },
      async pythonia() {
        const adder = await (await openPythonia()).work.Adder(2);
        return adding((i) => adder.add(i));
      },
    },
    targets: [faster(1.5, STRONGEST, { goal: 3 })],
  },
  {
    name: 'keywords',
    work: '`add(i, b=2)`',
    contenders: {
      async 'pmc-bridge'() {
        const [{ add }, { kw }] = [(await openOurs()).work, await import('pmc-bridge')];
        return adding((i) => add(i, kw({ b: 2 })));
      },
      async 'node-calls-python'() {
        const { interpreter, work } = await openNodeCallsPython();
        return adding((i) => interpreter.callSync(work, 'add', i, { b: 2, __kwargs: true }));
      },
      async 'concurrent-c-python'() {
        const { library, work } = await openConcurrentC();
        const { add } = work;
        return adding((i) => add(i, library.kwargs({ b: 2 })));
      },
    },
    targets: [faster(1, STRONGEST)],
  },
  {
    name: 'set-attribute',
    work: '`object.name = i`',
    contenders: withHandles((work) => {
      const adder = work.Adder(0);
      let last;
      return {
        run(i) {
          adder.step = last = i;
        },
        check() {},
        verify: () => expectSame(adder.add(0), last),
      };
    }),
    targets: [faster(1, STRONGEST)],
  },
  {
    name: 'template',
    work: 'A `py` template that adds two numbers',
    contenders: {
      async 'pmc-bridge'() {
        const { py } = await import('pmc-bridge');
        return adding((i) => py`${i} + ${2}`);
      },
      async 'node-calls-python'() {
        const { interpreter, work } = await openNodeCallsPython();
        return adding((i) => interpreter.evalSync(work, `${i} + 2`));
      },
      async pythonia() {
        const { py } = await import('pythonia');
        return adding((i) => py`${i} + ${2}`);
      },
    },
    targets: [faster(1, STRONGEST)],
  },
  {
    name: 'exception',
    work: 'A Python exception caught in JS',
    headline: 'Exception caught in JS',
    contenders: everyCaller((caller) => catching(caller('fail'))),
    targets: [faster(1.2, STRONGEST, { goal: 3 })],
  },
  {
    name: 'callback',
    work: 'A JS callback called from a Python loop',
    headline: 'Callback from Python',
    contenders: everyCaller((caller) => {
      const callBack = caller('call_back');
      return {
        run: () => callBack((i) => i + 1, CALLBACKS),
        check: (total) => expectSame(total, (CALLBACKS * (CALLBACKS + 1)) / 2),
        per: CALLBACKS,
      };
    }),
    targets: [faster(1, STRONGEST, { goal: 1.5 })],
  },
  {
    name: 'awaited',
    work: 'Awaited calls, one after another',
    headline: 'Awaited call',
    contenders: awaiting(adding),
    targets: [faster(2, STRONGEST)],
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
    targets: [faster(5, STRONGEST)],
  },
];
