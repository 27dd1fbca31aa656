// Reads the files of cases that the Python suite also runs. test/python/cases.py is its twin.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { DateTime, Decimal, deserialize, Fraction, PlainDate, PlainTime, TimeDelta, t, UUID } from 'pmc-bridge';

const CLASSES = { datetime: DateTime, date: PlainDate, time: PlainTime, timedelta: TimeDelta, Decimal, Fraction, UUID };

export const read = (text) => deserialize(text, 'TEXT');

/** From a name, or from a function of `t` and its arguments, such as `["list", "int", { "max": 2 }]`. */
export function typeFrom(spec) {
  if (typeof spec === 'string') return CLASSES[spec] ?? spec;
  const [kind, ...args] = spec;
  const [first, second] = args;
  switch (kind) {
    case 'enum':
      return t.enum(first, second);
    case 'list':
      return t.list(typeFrom(first), second);
    case 'optional':
      return t.optional(typeFrom(first), second && read(second));
    case 'lazy':
      return t.lazy(() => typeFrom(first));
    case 'struct':
      return t.struct(Object.fromEntries(Object.entries(first).map(([name, part]) => [name, typeFrom(part)])), second);
    default:
      return t[kind](...args.map(typeFrom));
  }
}

/** One section of a file. A case may name a type that the file defines, and what it says under `js` holds here. */
export function casesIn(url, section) {
  const file = JSON.parse(readFileSync(url, 'utf8'));
  return file[section].map((one) => ({ ...one, ...one.js, type: file.types?.[one.type] ?? one.type }));
}

/** For `assert.throws`: the message matches `refused`, and the error has the case's `path` and any `line`. */
export function refusalOf({ refused, path = '', line }, Class = Error) {
  return (error) => {
    assert.ok(error instanceof Class, error);
    assert.match(error.message, new RegExp(refused));
    assert.equal(error.path ?? '', path);
    if (line) assert.equal(error.line, line);
    return true;
  };
}
