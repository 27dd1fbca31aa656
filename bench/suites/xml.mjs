import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { expectSame, faster, peakMemory, under } from '../harness/index.mjs';

export const title = 'XML';

const RECORDS = 10_000;
const FILE_BYTES = 500e6;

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
];
