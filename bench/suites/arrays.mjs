import { best, expectSame, faster, within } from '../harness/index.mjs';
import { everyBridge, STRONGEST } from '../work/bridges.mjs';

export const title = 'Numeric arrays';
export const order = 3;
export const comparesBridges = true;

const MB_64 = 8_000_000;
const KB_64 = 8_000;

const ramp = (length) => new Float64Array(length).map((_, i) => i + 0.5);
const fromBase64 = (text) => new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer);

// Two peers have no array type: raw bytes, or base64 over a pipe, are the quickest that they can carry. The third lends
// a memoryview for the length of a call, and copies a result. Every contender ends with a numpy array in Python.
const fetchers = {
  'pmc-bridge': ['give', (give) => () => give()],
  'node-calls-python': ['give_bytes', (give) => () => new Float64Array(give())],
  'concurrent-c-python': ['give', (give) => () => give().toTypedArray()],
  pythonia: ['give_base64', (give) => async () => fromBase64(await give())],
  JSON: ['give_array_json', (give) => () => new Float64Array(JSON.parse(give()))],
};

const senders = {
  'pmc-bridge': ['take_array', (array) => array],
  'node-calls-python': ['take_bytes', (array) => array],
  'concurrent-c-python': ['take_view', (array) => array],
  pythonia: ['take_base64', (array) => Buffer.from(array.buffer).toString('base64')],
  JSON: ['take_array_json', (array) => JSON.stringify(Array.from(array))],
};

const forEach = (contender) => everyBridge(contender, (caller) => contender(caller, 'JSON'));

const toJs = (length) =>
  forEach(async (caller, bridge) => {
    await caller('load_array')(length);
    const [name, wrap] = fetchers[bridge];
    let first;
    return {
      run: wrap(bridge === 'concurrent-c-python' ? caller.raw(name) : caller(name)),
      check(array, i) {
        first ??= array;
        expectSame(array.length, length);
        expectSame(array[i % length], (i % length) + 0.5);
      },
      verify: () => expectSame(first, ramp(length)),
    };
  });

const toPython = (length) =>
  forEach(async (caller, bridge) => {
    await caller('load_array')(0);
    const [name, encode] = senders[bridge];
    const take = caller(name);
    const array = ramp(length);
    return {
      run(i) {
        array[length - 1] = i + 0.25;
        return take(encode(array));
      },
      check: (last, i) => expectSame(last, i + 0.25),
    };
  });

const large = (name, direction, contenders, target) => ({
  name,
  work: `A 64 MB array ${direction}`,
  headline: `64 MB array ${direction}`,
  contenders: { ...contenders(MB_64), 'pmc-bridge, 64 KB': contenders(KB_64)['pmc-bridge'] },
  targets: [...target, within(2, 'pmc-bridge, 64 KB')],
});

const small = (name, length, direction, contenders, goal) => ({
  name,
  work: `An array of ${length} floats ${direction}`,
  contenders: contenders(length),
  targets: [faster(1, STRONGEST, { goal })],
});

export const rows = [
  large('large-to-js', 'to JS', toJs, [faster(1000, STRONGEST)]),
  large('large-to-python', 'to Python', toPython, [
    faster(1, STRONGEST),
    faster(1000, best('node-calls-python', 'pythonia')),
  ]),
  small('small-to-js', 16, 'to JS', toJs),
  small('small-to-python', 16, 'to Python', toPython),
  small('eight-to-python', 8, 'to Python', toPython, 1.5),
];
