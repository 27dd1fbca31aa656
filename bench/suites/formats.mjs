import { deserialize, serialize } from 'node:v8';
import { expectSame, faster, inPython, within } from '../harness/index.mjs';
import { records } from '../work/data.mjs';

export const title = 'BINARY round trips';
export const order = 7;

const COUNT = 10_000;
const MB_64 = 8_000_000;

const copiers = {
  async 'pmc-bridge'() {
    const pmc = await import('pmc-bridge');
    return (value) => pmc.deserialize(pmc.serialize(value, 'BINARY'));
  },
  'v8.serialize': () => (value) => deserialize(serialize(value)),
  async 'cbor-x'() {
    // Without its record extension, which other CBOR tools do not read.
    const { decode, encode } = await import('cbor-x');
    return (value) => decode(encode(value));
  },
};

const copying = (makeData) => (open) => async () => {
  const [copy, data] = [await open(), makeData()];
  return { run: () => copy(data), check: (result) => expectSame(result, data) };
};

const ofRecords = copying(() => records(COUNT));
const ofArray = copying(() => new Float64Array(MB_64).map((_, i) => i + 0.5));

export const rows = [
  {
    name: 'records-in-node',
    work: '10,000 records in Node',
    contenders: Object.fromEntries(Object.entries(copiers).map(([name, open]) => [name, ofRecords(open)])),
    targets: [faster(1.5, 'v8.serialize')],
  },
  {
    name: 'records-in-python',
    work: 'The same in Python',
    contenders: {
      'pmc-bridge': inPython('format_work.py', 'records', 'pmc', COUNT),
      pickle: inPython('format_work.py', 'records', 'pickle', COUNT),
      cbor2: inPython('format_work.py', 'records', 'cbor2', COUNT),
    },
    targets: [faster(1, 'pickle')],
  },
  {
    name: 'array-in-node',
    work: 'A 64 MB array in Node',
    contenders: {
      'pmc-bridge': ofArray(copiers['pmc-bridge']),
      'two copies': ofArray(() => (array) => array.slice().slice()),
    },
    targets: [within(1.5, 'two copies')],
  },
  {
    name: 'array-in-python',
    work: 'The same in Python',
    contenders: {
      'pmc-bridge': inPython('format_work.py', 'array', 'pmc', MB_64),
      'two copies': inPython('format_work.py', 'array', 'copies', MB_64),
    },
    targets: [within(1.5, 'two copies')],
  },
];
