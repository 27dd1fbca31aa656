import { closeSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { expectSame, faster, memoryGrowth, peakMemory, under, within } from '../harness/index.mjs';
import { LINEAR_WORK } from '../work/xml-growth.mjs';

export const title = 'XML';

const RECORDS = 10_000;
const FILE_BYTES = 500e6;
const STORED_RECORDS = 80_000;

const record = (id) =>
  `<reading id="${id}" unit="kPa"><name>sensor ${id}</name><value>${id / 8}</value><count>${id % 97}</count><ok>${id % 2 === 0}</ok></reading>\n`;
const records = (from, count) => Array.from({ length: count }, (_, index) => record(from + index)).join('');
const document = () => `<readings>\n${records(0, RECORDS)}</readings>`;

async function readingType() {
  const { register, t } = await import('pmc-bridge');
  class Reading {
    constructor(id, unit, name, value, count, ok) {
      Object.assign(this, { id, unit, name, value, count, ok });
    }
  }
  const attributes = { id: t.attribute('int32'), unit: t.attribute('string') };
  const fields = { ...attributes, name: 'string', value: 'float64', count: 'int32', ok: 'bool' };
  register(Reading, { fields, xml: { name: 'reading' } });
  return { Reading, Readings: t.list(Reading) };
}

function checkReadings(readings) {
  expectSame(readings.length, RECORDS);
  for (const [id, { name, value, count, ok }] of readings.entries()) {
    expectSame([name, value, count, ok], [`sensor ${id}`, id / 8, id % 97, id % 2 === 0]);
  }
}

/** Returns the number of records. */
function writeLargeFile(path) {
  const file = openSync(path, 'w');
  let count = 0;
  for (let size = writeSync(file, '<readings>\n'); size < FILE_BYTES; count += 500) {
    size += writeSync(file, records(count, 500));
  }
  writeSync(file, '</readings>');
  closeSync(file);
  return count;
}

/** `open(file)` returns the number of records that it read. */
const openingStored = (open) => async () => {
  const { save } = await import('pmc-bridge');
  await save(
    'stored.xml',
    Array.from({ length: STORED_RECORDS }, (_, id) => ({ id, name: `sensor ${id}`, value: id / 8, ok: true })),
  );
  return {
    measure: () => memoryGrowth(async () => expectSame(await open('stored.xml'), STORED_RECORDS)),
    close: () => rmSync('stored.xml'),
  };
};

export const rows = [
  {
    name: 'records',
    work: '10,000 records from XML: typed objects for pmc-bridge, untyped for the peer',
    contenders: {
      async 'pmc-bridge'() {
        const { fromXml } = await import('pmc-bridge/xml');
        const [{ Readings }, text] = [await readingType(), document()];
        return { run: () => fromXml(text, Readings), check: checkReadings };
      },
      async 'fast-xml-parser'() {
        const { XMLParser } = await import('fast-xml-parser');
        const [parser, text] = [new XMLParser({ ignoreAttributes: false }), document()];
        return { run: () => parser.parse(text), check: (parsed) => checkReadings(parsed.readings.reading) };
      },
    },
    targets: [faster(1, 'fast-xml-parser')],
  },
  {
    name: 'streaming',
    work: 'Peak resident memory while a 500 MB file streams into typed objects',
    unit: 'MB',
    limitSeconds: 400,
    contenders: {
      async 'pmc-bridge'() {
        const { streamXml } = await import('pmc-bridge/xml');
        const { Reading } = await readingType();
        const written = writeLargeFile('large.xml');
        return {
          async measure() {
            let inOrder = 0;
            for await (const { id } of streamXml('large.xml', '/readings/reading', Reading))
              if (id === inOrder) inOrder++;
            expectSame(inOrder, written);
            return peakMemory();
          },
          close: () => rmSync('large.xml'),
        };
      },
    },
    targets: [under(250)],
  },
  {
    name: 'stored',
    work: 'Growth of resident memory while a stored value of 14 MB is read',
    unit: 'MB',
    contenders: {
      load: openingStored(async (file) => (await (await import('pmc-bridge')).load(file)).length),
      parseXml: openingStored(
        async (file) => (await import('pmc-bridge/xml')).parseXml(readFileSync(file)).root.element().elements().length,
      ),
    },
    targets: [within(1.5, 'parseXml')],
  },
  // Ten times the size costs ten times as much if the work is linear, and a hundred times if it is quadratic. Both
  // sizes are past the processor's cache and V8's young heap, within which each node costs half as much.
  ...Object.entries(LINEAR_WORK).map(([name, { work, prepare }]) => ({
    name: `ten-times-${name}`,
    work: `${work}, at ten times the size`,
    limitSeconds: 60,
    contenders: {
      '200,000': async () => prepare(await import('pmc-bridge/xml'), 200_000),
      '20,000': async () => prepare(await import('pmc-bridge/xml'), 20_000),
    },
    targets: [within(12, '20,000')],
  })),
];
