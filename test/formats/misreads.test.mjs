// Files that could pass for another value. Each is read rightly or refused, in both languages.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as pmc from 'pmc-bridge';
import { pmc as command } from '../support/command.mjs';
import { temporaryFolder } from '../support/project.mjs';

const { DateTime, deserialize, Fraction, load, NDArray, PlainDate, python, save, scalar, TimeDelta, tuple } = pmc;

function fileOf(name, content = '') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

async function reads(name, content, expected) {
  const path = fileOf(name, content);
  assert.deepEqual(await load(path), expected);
  assert.deepEqual(python.import('pmc').load(path), expected);
}

async function refuses(name, content, message) {
  const path = fileOf(name, content);
  await assert.rejects(load(path), message);
  assert.throws(() => python.import('pmc').load(path), message);
}

describe('a .json file', () => {
  it('has only the escapes of JSON, and no mistake in it gets a meaning', async () => {
    await refuses(
      'a.json',
      String.raw`{"p":"D:\apps\2024"}`,
      /JSON's escapes.*found "apps" \(line 1, column 10\) at \.p/,
    );
    for (const path of ['D:\\2024', 'D:\\x64', 'D:\\videos', 'a\\\nb'])
      await refuses('a.JSON', `['${path}']`, /JSON's escapes/);
    await refuses('a.json', '{"zip": 01234}', /leading zero/);
    await refuses('a.json', '{"name","Ada"}', /expected ":"/);
    await refuses('a.json', '{"host": example.com}', /needs quotes/);
    assert.match(command(['convert', fileOf('a.json', '"\\2024"'), '-']).stderr, /JSON's escapes/);
  });

  it('may have the lenient forms that change no value', async () => {
    const text = `\ufeff// note\n{'a': [True, None, NaN, .5, 0x10,], /* b */ "b": (1, "\\/\\u00e9\\b"), 'c': 'it\\'s',}`;
    await reads('a.json', text, { a: [true, null, Number.NaN, 0.5, 16], b: tuple(1, '/é\b'), c: "it's" });
  });

  it('may be any stored value that was saved under that name', async () => {
    for (const extension of ['txt', 'cbor', 'xml']) {
      const golden = readFileSync(new URL(`golden/v1.${extension}`, import.meta.url));
      await reads('a.json', golden, deserialize(golden));
    }
  });

  it('is not written with what JSON cannot hold, and the error names that', async () => {
    const shared = [];
    for (const [value, message] of [
      [{ rows: [{ v: Number.NaN }] }, /found NaN at \.rows\[0\]\.v$/],
      [[1, tuple(1)], /found a tuple at \[1\]$/],
      [{ a: new Map([[7, 1]]) }, /found the key 7 at \.a$/],
      [{ a: shared, b: shared }, /used twice at \.b$/],
      [[new Float32Array(1)], /an array of float32 at \[0\]$/],
      [[new PlainDate(2024, 1, 2)], /the type date at \[0\]$/],
      [[7n ** 9000n], /thousands of digits at \[0\]$/],
    ]) {
      const path = fileOf('a.json', '1');
      await assert.rejects(save(path, value), { name: 'TypeError', message });
      assert.throws(() => python.import('pmc').save(path, value), { message: new RegExp(message.source, 'm') });
      assert.equal(readFileSync(path, 'utf8'), '1');
    }
  });
});

describe('stored dates and numbers', () => {
  const NINE_DIGITS = '2024-01-31T13:45:00.123456789Z';
  const inCbor = Buffer.concat([Buffer.of(0xc0, 0x78, NINE_DIGITS.length), Buffer.from(NINE_DIGITS)]);

  it('keep six digits of a second', async () => {
    const moment = DateTime.fromIso('2024-01-31T13:45:00.123456Z');
    await reads('a.cbor', inCbor, moment);
    await reads('a.txt', `datetime("${NINE_DIGITS}")`, moment);
    await reads('a.xml', `<pmc><object type="datetime"><string>${NINE_DIGITS}</string></object></pmc>`, moment);
    assert.equal(command(['convert', '-', '-'], { input: inCbor }).stdout, `datetime("${NINE_DIGITS}")\n`);
  });

  it('have several spellings', async () => {
    const day = new PlainDate(2024, 1, 31);
    await reads(
      'a.txt',
      '[date("2024-01-31+01:00"), date("20240131"), date("2024-W05-3"), date(2024, 1, 31)]',
      Array(4).fill(day),
    );
    await reads('a.txt', 'datetime("2024-01-31+01:00")', DateTime.fromIso('2024-01-31T00:00+01:00'));
    await reads('a.txt', 'date("2020-W53-7")', new PlainDate(2021, 1, 3));
    await reads('a.txt', 'datetime(2024, 1, 31, 13, 45, 0, 7)', DateTime.fromIso('2024-01-31T13:45:00.000007'));
    await reads('a.txt', '[timedelta(-1.5), timedelta(0, 0.25, 0, 1, 1, 1, 1)]', [
      new TimeDelta(-2, 43200),
      new TimeDelta(7, 3660, 251000),
    ]);
    await reads('a.txt', '[Fraction("-3/2"), Fraction("-1.50"), Fraction(-1.5)]', Array(3).fill(new Fraction(-3, 2)));
    await refuses(
      'a.txt',
      '{"on": date("2023-02-29")}',
      /a date such as 2024-01-31, found "2023-02-29" \(line 1, column 8\) at \.on/,
    );
  });
});

describe("other programs' files", () => {
  it('give a dict for the tag of a Map', async () => {
    await reads('a.cbor', Buffer.from('d90103a1016161', 'hex'), new Map([[1, 'a']]));
    await reads('a.cbor', Buffer.from('82d81cd90103a1616101d81d00', 'hex'), [{ a: 1 }, { a: 1 }]);
  });

  it('may be XML in UTF-32, and a legacy code page gets a fix that exists', async () => {
    const utf32 = (text) => Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0)).buffer);
    const text = '<pmc><string>é😀</string></pmc>';
    for (const bytes of [utf32(text), utf32(`\ufeff${text}`).swap32()]) await reads('a.xml', bytes, 'é😀');
    const latin1 = Buffer.from('<pmc>\n<string>é</string></pmc>', 'latin1');
    await refuses('a.xml', latin1, /not UTF-8: save the file as UTF-8.*line 2, column 9/);
    assert.match(
      command(['inspect', '-'], { input: latin1 }).stderr,
      /save the file as UTF-8, or start it with <\?xml/,
    );
  });
});

describe("numpy's files", () => {
  const numpy = () =>
    python.exec(`
      import numpy as np
      def write(path, source): np.save(path, eval(source))
      def write_named(path, sources): np.savez(path, **{f"a{i}": eval(one) for i, one in enumerate(sources)})
      def shown(array): return f"{array.dtype} {array.shape} {array.tolist()}"
      def show(path): return shown(np.load(path)) if path.endswith("y") else [*map(shown, np.load(path).values())]
    `);
  const STRINGS = ["np.array([b'ab'])", "np.array([['é😀'], ['']], 'U5')", "np.array(b'ab')", "np.zeros((0, 2), 'S3')"];
  const LONE = ['np.int16(7)', 'np.float32(0.5)', 'np.uint64(2**60)'];

  it('keep their dtype through load and save', async () => {
    const [from, to] = [fileOf('a.npy'), fileOf('b.npy')];
    for (const source of [...STRINGS, ...LONE]) {
      numpy().write(from, source);
      await save(to, await load(from, LONE.includes(source) ? { type: 'ndarray' } : {}));
      assert.equal(numpy().show(to), numpy().show(from));
      python.eval('pmc.save(to, pmc.load(start))', { pmc: python.import('pmc'), start: from, to });
      assert.equal(numpy().show(to), numpy().show(from));
    }
    await assert.rejects(save(to, await load(from)), /loaded from an array of uint64.*save scalar\('uint64'/);
    await save(to, scalar('int8', 7));
    assert.deepEqual(await load(to, { type: 'ndarray' }), NDArray.from(7, 'int8'));
    await assert.rejects(save(to, ['a\0']), /zero at its end.* at \[0\]/);
  });

  it('are written from a plain number, unless that would change an array that was loaded', async () => {
    const [one, many] = [fileOf('a.npy'), fileOf('a.npz')];
    await save(one, 4021);
    await save(one, await load(one));
    assert.equal(numpy().show(one), 'float64 () 4021.0');
    await save(one, 4022n);
    await assert.rejects(save(one, await load(one)), /an array of int64 and would be saved as float64/);
    assert.equal(numpy().show(one), 'int64 () 4022');
    await save(many, { epoch: scalar('int16', 4023) });
    const loaded = await load(many);
    await assert.rejects(save(many, { ...loaded }), /an array of int16.* at \.epoch/);
    await assert.rejects(save(one, loaded.epoch), /an array of int16/);
    await save(many, { other: 4023 });
    assert.deepEqual(numpy().show(many), ['float64 () 4023.0']);
  });

  it('take Buffers as rows of uint8, unless they were loaded as items of bytes', async () => {
    const path = fileOf('a.npy');
    await save(path, [Buffer.of(1, 0), Buffer.of(2, 3)]);
    assert.equal(numpy().show(path), 'uint8 (2, 2) [[1, 0], [2, 3]]');
    numpy().write(path, "np.array([b'a', b'bc', b'de'])");
    await save(path, (await load(path)).slice(1));
    assert.equal(numpy().show(path), "|S2 (2,) [b'bc', b'de']");
  });

  it('keep it in an archive, and through pmc convert', async () => {
    const [from, to] = [fileOf('a.npz'), fileOf('b.npz')];
    numpy().write_named(from, [...STRINGS, ...LONE]);
    await save(to, await load(from));
    assert.deepEqual(numpy().show(to), numpy().show(from));
    assert.equal(command(['convert', from, to, '--compress']).status, 0);
    assert.deepEqual(numpy().show(to), numpy().show(from));
    command(['convert', '-', to], { input: '{"a": [b"ab"], "b": int8(7), "c": [int8(1), 2], "d": 1.5}' });
    assert.deepEqual(numpy().show(to), ["|S2 (1,) [b'ab']", 'int8 () 7', 'float64 (2,) [1.0, 2.0]', 'float64 () 1.5']);
  });

  it('name a dtype that only numpy has', async () => {
    const path = fileOf('a.npy');
    for (const [source, message] of [
      ["np.zeros(1, 'datetime64[s]')", /found datetime64\[s\]; load it in Python, or save it as array.astype/],
      ["np.zeros(1, [('a1L', 'i4'), ('b', 'f4', 2)])", /a structured array; load it in Python/],
    ]) {
      numpy().write(path, source);
      await assert.rejects(load(path), message);
      assert.ok(python.eval('m.shown(__import__("pmc").load(path)) == m.show(path)', { m: numpy(), path }));
    }
  });

  it('are refused if part of them would be passed over', async () => {
    const [one, many] = [fileOf('a.npy'), fileOf('a.npz')];
    await save(one, new Int8Array(2));
    await refuses('a.npy', Buffer.concat([readFileSync(one), readFileSync(one)]), /expected 2 bytes of elements/);
    await save(many, { first: [1], second: [2] });
    const [renamed, shortened] = [readFileSync(many), readFileSync(many)];
    renamed.write('w', renamed.lastIndexOf('first'));
    await refuses('a.npz', renamed, /the member wirst/);
    shortened[shortened.length - 12] = 1;
    await refuses('a.npz', shortened, /the end of the directory/);
  });
});
