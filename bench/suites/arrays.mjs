import { expectSame, faster, within } from '../harness/index.mjs';
import { everyBridge, PEERS } from '../work/bridges.mjs';

export const title = 'Numeric arrays';
export const order = 3;

const MB_64 = 8_000_000;
const KB_64 = 8_000;

const ramp = (length) => new Float64Array(length).map((_, i) => i + 0.5);
const fromBase64 = (text) => new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer);

// The peers have no array type. Raw bytes, or base64 over a pipe, are the quickest that they can carry.
const fetchers = {
  'pmc-bridge': ['give', (give) => () => give()],
  'node-calls-python': ['give_bytes', (give) => () => new Float64Array(give())],
  pythonia: ['give_base64', (give) => async () => fromBase64(await give())],
  JSON: ['give_array_json', (give) => () => new Float64Array(JSON.parse(give()))],
};

const senders = {
  'pmc-bridge': ['take_array', (array) => array],
  'node-calls-python': ['take_bytes', (array) => array],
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
      run: wrap(caller(name)),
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

const large = (name, direction, contenders) => ({
  name,
  work: `A 64 MB array ${direction}`,
  headline: `64 MB array ${direction}`,
  contenders: { ...contenders(MB_64), 'pmc-bridge, 64 KB': contenders(KB_64)['pmc-bridge'] },
  targets: [faster(1000, PEERS), faster(1, 'JSON'), within(2, 'pmc-bridge, 64 KB')],
});

const small = (name, direction, contenders) => ({
  name,
  work: `An array of 16 floats ${direction}`,
  contenders: contenders(16),
  targets: [faster(1, PEERS), faster(1, 'JSON')],
});

export const rows = [
  large('large-to-js', 'to JS', toJs),
  large('large-to-python', 'to Python', toPython),
  small('small-to-js', 'to JS', toJs),
  small('small-to-python', 'to Python', toPython),
];
