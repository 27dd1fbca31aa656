// Each bridge, opened on bridge_work.py and used the fastest way that its documentation offers.
import { writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { best, expectSame, workFile } from '../harness/index.mjs';

const WORK = workFile('bridge_work.py');

export const PEERS = best('node-calls-python', 'concurrent-c-python', 'pythonia');
/** Any of them, or JSON text carried by one. */
export const STRONGEST = best('node-calls-python', 'concurrent-c-python', 'pythonia', 'JSON', 'JSON, concurrent-c');

export async function openOurs() {
  const { python } = await import('pmc-bridge');
  return { python, work: python.import(WORK) };
}

export async function openNodeCallsPython() {
  const { interpreter } = await import('node-calls-python');
  interpreter.addImportPath(dirname(WORK));
  const work = interpreter.importSync(WORK);
  return { interpreter, work };
}

export async function openConcurrentC() {
  const { default: library } = await import('concurrent-c-python');
  library.usePython(process.env.PYTHON_BIN);
  const domain = library.create();
  domain.import('sys').path.append(dirname(WORK));
  return { library, domain, work: domain.import('bridge_work') };
}

export async function openPythonia() {
  const { python } = await import('pythonia');
  // Otherwise every result comes with its repr().
  python.setFastMode(true);
  await (await python('sys')).path.append(dirname(WORK));
  return { work: await python(WORK) };
}

/** For each bridge, a function that makes a caller of a named Python function, whose result is a plain value. */
export const callers = {
  async 'pmc-bridge'() {
    const { work } = await openOurs();
    return (name) => work[name];
  },
  async 'node-calls-python'() {
    const { interpreter, work } = await openNodeCallsPython();
    return (name) => interpreter.callSync.bind(interpreter, work, name);
  },
  async 'concurrent-c-python'() {
    const { work } = await openConcurrentC();
    const caller = (name) => {
      const call = work[name];
      return (...args) => {
        const result = call(...args);
        return typeof result === 'function' ? result.toJS() : result;
      };
    };
    return Object.assign(caller, { raw: (name) => work[name] });
  },
  async pythonia() {
    const { work } = await openPythonia();
    return (name) =>
      async (...args) => {
        const result = await work[name](...args);
        return typeof result === 'function' ? await result.valueOf() : result;
      };
  },
};

/** Contenders for every bridge, and for JSON text carried by each peer in this process. */
export function everyBridge(direct, throughJson) {
  const carriedBy = (bridge) => async () => throughJson(await callers[bridge]());
  return {
    ...everyCaller(direct),
    JSON: carriedBy('node-calls-python'),
    'JSON, concurrent-c': carriedBy('concurrent-c-python'),
  };
}

async function load(caller, makeData) {
  const data = makeData();
  writeFileSync('data.json', JSON.stringify(data));
  await caller('load')(resolve('data.json'));
  return data;
}

/** A contender that fetches a value from Python. */
export async function fetching(caller, makeData, suffix = '', decode = undefined) {
  const data = await load(caller, makeData);
  const give = caller(`give${suffix}`);
  return { run: decode ? () => decode(give()) : () => give(), check: (result) => expectSame(result, data) };
}

/** A contender that passes a value to Python. A timed call returns its length; `verify` has Python compare all of it. */
export async function sending(caller, makeData, suffix = '', encode = (data) => data) {
  const data = await load(caller, makeData);
  const take = caller(`take${suffix}`);
  const size = typeof data === 'string' ? [...data].length : Object.keys(data).length;
  return {
    run: () => take(encode(data)),
    check: (length) => expectSame(length, size),
    verify: async () => expectSame(await caller(`matches${suffix}`)(encode(data)), true),
  };
}

export const toJs = (makeData) =>
  everyBridge(
    (caller) => fetching(caller, makeData),
    (caller) => fetching(caller, makeData, '_json', JSON.parse),
  );

export const toPython = (makeData) =>
  everyBridge(
    (caller) => sending(caller, makeData),
    (caller) => sending(caller, makeData, '_json', JSON.stringify),
  );

/** A contender for each bridge, where `use` is given its caller and its name. */
export function everyCaller(use) {
  return Object.fromEntries(Object.entries(callers).map(([name, open]) => [name, async () => use(await open(), name)]));
}
