// The same bytes give the same value in Node and in Python, or both refuse them.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { deserialize, load, python, serialize } from 'pmc-bridge';
import { parseXml } from 'pmc-bridge/xml';
import { temporaryFolder } from '../support/project.mjs';
import { anyValue } from '../support/values.mjs';

// For a longer search, set these in the environment.
const RUNS = Number(process.env.PMC_TEST_RUNS ?? 300);
const SEED = Number(process.env.PMC_TEST_SEED ?? 20);

const HELPERS = `
import io, numpy as np, pmc

def outcome(path):
    try:
        return True, pmc.load(path)
    except (TypeError, ValueError, OverflowError) as error:
        return False, str(error)

def numpy_file(kind, dtype, shape, order):
    array = np.arange(1, 1 + np.prod(shape, dtype=int)).reshape(shape).astype(dtype, order=order)
    file = io.BytesIO()
    np.save(file, array) if kind == "save" else getattr(np, kind)(file, a=array, größe=array.T)
    return file.getvalue()
`;

// The limits of each language's own types, which docs/formats.md lists. No reader can make up for them.
const BEYOND_PYTHON = /hash|that Python tells apart/;
const BEYOND_NODE = /that JavaScript tells apart|load it in Python|found the string "[<>|=]?(V\d+|f1[26]|c24|c32)"/;

const OUTSIDE_EXPAT = 'boolean((//@* | //processing-instruction())[matches(name(), "[^ -~]")])';

const TOKENS = [
  ...'[]{}(),:"\'\\&*@#.-+_ 019ejxTZW<>/=;\n\0é',
  '\ufeff',
  '1.0',
  'true',
  'null',
  '&#0;',
  '<!--',
  ']]>',
  'a:',
];
const edit = fc.tuple(
  fc.nat(),
  fc.nat(2),
  fc.oneof(
    fc.uint8Array({ maxLength: 1 }),
    fc.constantFrom(...TOKENS).map((token) => Buffer.from(token)),
  ),
);

/** Bytes replaced, put in or left out, one bit flipped, or the end cut off. */
function damaged(files) {
  const spliced = (whole, [place, dropped, added]) => {
    const at = place % (whole.length + 1);
    return Buffer.concat([whole.subarray(0, at), added, whole.subarray(at + dropped)]);
  };
  const flipped = (whole, place) =>
    whole.map((byte, at) => (at === (place >> 3) % whole.length ? byte ^ (1 << (place & 7)) : byte));
  // A hash spreads the places, which fast-check draws mostly from the ends of their range.
  const spread = (place) => Math.imul(place, 0x9e3779b1) >>> 4;
  return fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .tuple(files, fc.array(edit, { minLength: 1, maxLength: 2 }))
        .map(([file, edits]) => edits.map(([place, ...rest]) => [spread(place), ...rest]).reduce(spliced, file)),
    },
    { weight: 4, arbitrary: fc.tuple(files, fc.nat()).map(([file, place]) => flipped(file, spread(place))) },
    {
      weight: 1,
      arbitrary: fc.tuple(files, fc.nat()).map(([file, place]) => file.subarray(0, spread(place) % (file.length + 1))),
    },
  );
}

const utf32 = (text) => Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0)).buffer);
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => utf32(`\ufeff${text}`),
  (text) => utf32(text).swap32(),
];
const inUtf8 = (texts) => texts.map(ENCODINGS[0]);
const inAnyEncoding = (texts) => fc.tuple(texts, fc.constantFrom(...ENCODINGS)).map(([text, encode]) => encode(text));

const joined = (...parts) =>
  fc.tuple(...parts.map((part) => fc.constantFrom(...part.split('|')))).map((all) => all.join(''));
const DAYS = '2024-01-31|20240131|2024-W05-3|2020W537|2024-W53|2023-02-29|0000-01-01|2024-1-31|2024-031';
const CLOCKS = '13:45:00|13:45|13|134500|24:00:00|23:59:60|13:45:00.5|13:45:00,123456789|13:45.5|';
const ZONES = '||Z|z|+01:00|-0530|+01|+24:00|+01:75| +01:00|-01:02:03';
const NUMBERS = '0|1|-3|2.0|1.5|2024|13|1e30|nan|true|null|"7"|[1]|10000000000000000000000';
const calls = fc.oneof(
  joined('datetime("|date("', DAYS, 'T| |t|x|', CLOCKS, ZONES, '")'),
  joined('datetime("|date("', DAYS, ZONES, '")'),
  joined('time("|time("T', CLOCKS, ZONES, '")'),
  joined(
    'Decimal("|Fraction("',
    '|-|+| ',
    '1.50|1_0|.5|1/3|1/0|1e3|nan|sNaN12|Inf|1e9999999999999999999|٣|',
    '| ',
    '")',
  ),
  joined(
    'UUID("',
    '|{|urn:uuid:',
    '12345678-1234-5678-1234-56781234567F|123456781234567812345678123456-78|1',
    '|}',
    '")',
  ),
  fc
    .tuple(
      fc.constantFrom(...'datetime date time timedelta Decimal Fraction UUID range slice interned'.split(' ')),
      fc.array(joined(NUMBERS), { maxLength: 4 }),
      fc.constantFrom(['(', ')'], ['([', '])']),
    )
    .map(([name, numbers, [open, close]]) => `${name}${open}${numbers}${close}`),
);

describe('Node and Python', () => {
  let [helpers, folder] = [];
  before(() => {
    [helpers, folder] = [python.exec(HELPERS), temporaryFolder()];
  });

  // BINARY has one spelling for a value that has several, such as a Decimal.
  const usual = (value) => deserialize(serialize(value));

  /** Returns how many of the files were read. */
  async function agreeOn(extension, files) {
    const path = join(folder, `file.${extension}`);
    let read = 0;
    const agree = async (bytes) => {
      writeFileSync(path, bytes);
      const [isOurs, ours] = await load(path).then(
        (value) => [true, value],
        (error) => [false, error.message],
      );
      const [isTheirs, theirs] = helpers.outcome(path);
      const both = () =>
        `${inspect(Buffer.from(bytes).toString('latin1'))}: Node ${inspect(ours)}, Python ${inspect(theirs)}`;
      if (isOurs && isTheirs) assert.deepEqual(usual(ours), usual(theirs));
      else if (isOurs && /invalid token/.test(theirs)) assert.ok(parseXml(bytes).evaluate(OUTSIDE_EXPAT), both());
      else if (isOurs) assert.match(theirs, BEYOND_PYTHON, both());
      else if (isTheirs) assert.match(ours, BEYOND_NODE, both());
      read += isOurs && isTheirs;
    };
    await fc.assert(fc.asyncProperty(files, agree), { seed: SEED, numRuns: RUNS });
    return read;
  }

  const numpyFiles = (...kinds) =>
    fc
      .tuple(
        fc.constantFrom(...kinds),
        joined('<|>', 'i1|u2|i8|f2|f4|c16|U2|S3'),
        fc.constantFrom([], [0, 2], [3], [2, 3]),
        fc.constantFrom('C', 'F'),
      )
      .map((choices) => helpers.numpy_file(...choices));
  const stored = (format) => anyValue.map((value) => serialize(value, format));
  const texts = { txt: stored('TEXT'), xml: stored('XML'), json: fc.json({ stringUnit: 'binary' }) };
  const whole = {
    cbor: stored('BINARY'),
    ...Object.fromEntries(Object.entries(texts).map(([extension, text]) => [extension, inAnyEncoding(text)])),
    npy: numpyFiles('save'),
    npz: numpyFiles('savez', 'savez_compressed'),
  };

  for (const [extension, files] of Object.entries(whole)) {
    it(`read the same value from a .${extension} file`, async () => {
      assert.equal(await agreeOn(extension, files), RUNS);
    });

    it(`read or refuse a damaged .${extension} file alike`, async () => {
      const read = await agreeOn(
        extension,
        damaged(texts[extension] ? fc.oneof(inUtf8(texts[extension]), files) : files),
      );
      assert.ok(read > 0 && read < RUNS, `${read} were read`);
    });
  }

  it('take the same spellings of dates, decimals and the like', async () => {
    const read = await agreeOn('txt', inUtf8(calls));
    assert.ok(read > 0 && read < RUNS, `${read} were read`);
  });

  it('take the same spellings in CBOR', async () => {
    // Under another name of the same length, a call is copied with its arguments as they are.
    const inCbor = (call) => {
      const bytes = serialize(deserialize(`Q${call.slice(1)}`));
      bytes.write(call[0], bytes.indexOf('Q'));
      return bytes;
    };
    const read = await agreeOn('cbor', calls.map(inCbor));
    assert.ok(read > 0 && read < RUNS, `${read} were read`);
  });
});
