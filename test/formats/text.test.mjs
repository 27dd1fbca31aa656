import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  Complex,
  deserialize,
  FrozenSet,
  float,
  python,
  register,
  scalar,
  serialize,
  Tagged,
  t,
  tuple,
} from 'pmc-bridge';

describe('TEXT as people type it', () => {
  class Point {
    constructor(x, y) {
      Object.assign(this, { x, y });
    }
  }
  before(() => register(Point, { name: 'text.Point', fields: { x: 'float64', y: 'float64' } }));

  it('is written in constructor notation', () => {
    const value = { at: new Point(5, 0.5), ids: new Set([1, 2]), gain: scalar('float32', 0.1), one: tuple(float(1)) };
    assert.equal(
      serialize(value, 'TEXT'),
      '{"at": text.Point(x=5.0, y=0.5), "ids": {1, 2}, "gain": float32(0.1), "one": (1.0,)}',
    );
  });

  it('refuses a Decimal typed as a float, which would lose digits', () => {
    const text = 'Decimal(0.12345678901234567890)';
    assert.throws(() => deserialize(text), /a Decimal's digits in quotes/);
    assert.throws(() => python.import('pmc').deserialize(text), /a Decimal's digits in quotes/);
    assert.equal(deserialize('[Decimal(12), Decimal("0.10")]').join(), '12,0.10');
  });

  it('reads any JSON', () => {
    fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), (json) => {
        const exact = (_, value) => (typeof value === 'bigint' ? Number(value) : value);
        assert.equal(JSON.stringify(deserialize(json), exact), JSON.stringify(JSON.parse(json)));
      }),
      { seed: 1, numRuns: 500 },
    );
    assert.deepEqual(deserialize('[-0, 1E400, 1e-400, "\\ud83d\\ude00\\/", {"a": 1, "b": 2, "a": 3}]'), [
      -0,
      Number.POSITIVE_INFINITY,
      0,
      '😀/',
      { a: 3, b: 2 },
    ]);
  });

  it("reads Python's literals, comments and trailing commas", () => {
    const text = `# one
      [None, True, 'it\\'s', b'\\x00\\n', r'\\d', """a\r\nb""", (1+2j), -3j, 0xff, 1_000, .5, // two
       (1), (), set(), frozenset({1}), /* three */ {(1, 2): 3,}, text.Point(1, y=2,), -inf, float32([1, 2]),]`;
    assert.deepEqual(deserialize(text), [
      ...[
        null,
        true,
        "it's",
        Buffer.from('\0\n'),
        '\\d',
        'a\nb',
        new Complex(1, 2),
        new Complex(0, -3),
        255,
        1000,
        0.5,
        1,
      ],
      ...[
        tuple(),
        new Set(),
        new FrozenSet([1]),
        new Map([[tuple(1, 2), 3]]),
        new Point(1, 2),
        Number.NEGATIVE_INFINITY,
        new Float32Array([1, 2]),
      ],
    ]);
    t.enum('text.Colour', ['RED']);
    assert.equal(deserialize('text.Colour.RED'), 'RED');
  });

  it('evaluates nothing', () => {
    assert.deepEqual(deserialize('__import__("os")'), new Tagged('__import__', 'os'));
    for (const text of ['__import__("os").getcwd()', '1 + 1', 'name', '[x for x in y]'])
      assert.throws(() => deserialize(text), SyntaxError);
  });

  it('says what was expected, where, and at what path', () => {
    assert.throws(() => deserialize('{"a": [1,\n  2 3]}'), {
      message: 'expected "," or "]", found "3" (line 2, column 5) at .a',
    });
    assert.throws(
      () => deserialize('{"a": uint8([1, 300])}'),
      /expected uint8, found 300 \(line 1, column 17\) at \.a/,
    );
    assert.throws(() => deserialize('[text.Point(1, "y")]'), /expected float64.* at \[0\]\.y/);
    assert.throws(() => deserialize('[*1]'), /earlier label/);
  });

  it('reads files as people save them, and names a legacy code page', () => {
    const text = '["é",\r\n "€"]\r\n';
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [Buffer.from(`\ufeff${text}`), utf16, utf16.subarray(2), Buffer.from(utf16).swap16()]) {
      assert.deepEqual(deserialize(bytes), ['é', '€']);
    }
    assert.throws(() => deserialize(Buffer.from('[\n"é"]', 'latin1')), /legacy code page.*\(line 2\)/);
  });

  it('refuses deep nesting, long decimals and keys that expand without bound', () => {
    assert.throws(() => deserialize('['.repeat(1e6)), /1024 levels/);
    assert.throws(() => deserialize('9'.repeat(1e6)), /decimal digits/);
    const doubling = Array.from({ length: 80 }, (_, i) => `&${i + 1} (*${i}, *${i})`);
    assert.equal(deserialize(`[&0 (1,), ${doubling}]`).length, 81);
    assert.throws(() => deserialize(`[&0 (1,), ${doubling}, {*80}]`), /bounded size/);
  });
});

describe('XML as people edit it', () => {
  const stored = (body) => `<pmc version="1">${body}</pmc>`;

  it('takes comments, CDATA and spaces round a number', () => {
    const body =
      '<dict><!-- c --><int key="a"> 1\n</int><string key="b"><![CDATA[<]]> </string><array key="c" dtype="int8">1\n 2</array></dict>';
    assert.deepEqual(deserialize(stored(body)), { a: 1, b: '< ', c: new Int8Array([1, 2]) });
    assert.equal(
      deserialize(
        Buffer.from(`<?xml version="1.0" encoding="windows-1252"?>${stored('<string>é</string>')}`, 'latin1'),
      ),
      'é',
    );
  });

  it('refuses duplicates, strays, entities and later versions', () => {
    assert.throws(() => deserialize(stored('<dict><none key="a"/>\n<none key="a"/></dict>')), /duplicate.*line 2/);
    assert.throws(() => deserialize(stored('<list><int>x</int></list>')), /expected int, found "x".* at \[0\]/);
    assert.throws(() => deserialize(stored('<list size="1"/>')), /no attribute size/);
    assert.throws(
      () => deserialize(`<!DOCTYPE pmc [<!ENTITY a SYSTEM "a.txt">]>${stored('<string>&a;</string>')}`),
      /DOCTYPE/,
    );
    assert.throws(() => deserialize('<pmc version="2"><none/></pmc>'), /version 1/);
  });
});
