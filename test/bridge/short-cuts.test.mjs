// Text, look-up tables, dates and record shapes each have a quicker way, which must give what the plain one does.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { python } from 'pmc-bridge';

const seeded = { seed: 15, numRuns: 300 };

describe('text of every width', () => {
  const LAST = [0x41, 0x7f, 0x80, 0xff, 0x100, 0xd800, 0xdfff, 0xffff, 0x10000, 0x10ffff];
  const LENGTHS = [1, 2, 7, 8, 9, 12, 13, 47, 48, 49, 96, 97, 511, 512, 513, 4097, 70_000];

  // Python's strings compare equal only if each is stored in its narrowest form.
  for (const filler of [0x61, 0xe9, 0x4e16]) {
    it(`crosses with one other character among U+${filler.toString(16)}`, () => {
      const { make, same } = python.exec(`
def make(filler, other, length, at): return chr(filler) * at + chr(other) + chr(filler) * (length - at - 1)
def same(text, *recipe): return text == make(*recipe) and text.isascii() == make(*recipe).isascii()`);
      const fill = (count) => String.fromCodePoint(filler).repeat(count);
      for (const other of LAST) {
        for (const length of LENGTHS) {
          for (const at of [0, length >> 1, length - 1]) {
            const recipe = [filler, other, length, at];
            const text = fill(at) + String.fromCodePoint(other) + fill(length - at - 1);
            assert.ok(make(...recipe) === text, `to JavaScript: ${recipe}`);
            assert.ok(same(text, ...recipe), `to Python: ${recipe}`);
          }
        }
      }
    });
  }

  it('crosses in lists of any strings', () => {
    const { points, texts } = python.exec(`
def points(texts): return [list(map(ord, text)) for text in texts]
def texts(points): return [''.join(map(chr, text)) for text in points]`);
    const unit = fc.oneof(...[0x7f, 0xff, 0xffff].map((max) => fc.nat(max)), fc.constantFrom(0xd83d, 0xde00));
    const text = fc.array(unit, { maxLength: 60, size: 'max' }).map((units) => String.fromCharCode(...units));
    const property = fc.property(fc.array(text), (list) => {
      const expected = list.map((item) => Array.from(item, (character) => character.codePointAt(0)));
      assert.deepEqual(points(list), expected);
      assert.deepEqual(texts(expected), list);
    });
    fc.assert(property, seeded);
  });
});

describe('an object with hundreds of keys', () => {
  const table = () => Object.fromEntries(Array.from({ length: 400 }, (_, i) => [`key ${i}`, i]));
  const withGetter = (object, key, get) => Object.defineProperty(object, key, { get, enumerable: true });
  const echo = (value) => python.eval('lambda value: value')(value);

  it('keeps its order, its getters and its odd keys', () => {
    const object = withGetter(table(), 'key 7', () => 'got');
    Object.defineProperty(object, '__proto__', { value: 1, enumerable: true });
    assert.deepEqual(Object.entries(echo(object)), Object.entries(object));
  });

  it('is read through a proxy', () => {
    assert.equal(echo(new Proxy(table(), { get: (target, key) => target[key] + 1 }))['key 9'], 10);
  });

  const changes = {
    'adds a key': (object) => Object.assign(object, { late: 1 }),
    'deletes a later key': (object) => delete object['key 300'],
    'deletes an earlier key': (object) => delete object['key 1'],
  };
  for (const [name, change] of Object.entries(changes)) {
    it(`is refused if a getter ${name}`, () => {
      const own = withGetter(table(), 'key 5', () => Boolean(change(own)));
      assert.throws(() => echo(own), /changed/);
      const outer = table();
      outer['key 5'] = withGetter({}, 'inner', () => Boolean(change(outer)));
      assert.throws(() => echo(outer), /changed/);
    });
  }
});

describe('a datetime', () => {
  it('has the text that isoformat gives', () => {
    const { differences } = python.exec(`
import random
from datetime import datetime, timedelta, timezone, tzinfo
from pmc import _native

class NoOffset(tzinfo):
    def utcoffset(self, moment): return None

class Odd(datetime):
    year = 5

def differences():
    draw = random.Random(15).randrange
    offsets = [timedelta(minutes=m) for m in (0, 1, -1, 330, -1439, 1439)] + [timedelta(0, 1), timedelta(0, -60, 1)]
    zones = [None, NoOffset(), *map(timezone, offsets)]
    moments = [datetime.min, datetime.max, Odd(2024, 2, 29)]
    moments += [datetime.min + timedelta(draw(3_650_000), draw(86_400), draw(2) * draw(10**6)) for _ in range(300)]
    moments = [moment.replace(tzinfo=zone) for moment in moments for zone in zones]
    return len(moments), [repr(m) for m in moments if _native.isoformat(datetime, m) != datetime.isoformat(m)]`);
    assert.deepEqual([...differences()], [3030, []]);
  });
});

describe('records whose keys differ from call to call', () => {
  it('never get the keys of an earlier call', () => {
    const record = python.eval('lambda keys: {key: len(key) for key in keys}');
    const key = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '世'), maxLength: 9 });
    const property = fc.property(fc.uniqueArray(key, { maxLength: 6 }), (keys) => {
      const expected = keys.map((name) => [name, name.length]);
      for (let repeat = 0; repeat < 10; repeat++) assert.deepEqual(Object.entries(record(keys)), expected);
    });
    fc.assert(property, { ...seeded, numRuns: 1000 });
  });

  it('are told apart when their bytes hash alike', () => {
    const record = python.eval('lambda key: {key: 1}');
    for (let shift = 0; shift < 8; shift++) {
      // One more in a word is 31 fewer in the next.
      for (const middle of ['AxxxZ', 'Bxxx;']) {
        const key = `${'x'.repeat(shift)}${middle}xxxxxxxx`;
        assert.deepEqual(record(key), { [key]: 1 });
      }
    }
  });
});
