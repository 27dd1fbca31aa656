// The value classes of the conversion table. python/pmc/_registry/built_ins.py has the same names and encodings.

import type { Class } from '../types/model.js';
import { isoOf } from '../values/datetime.js';
import { isDType } from '../values/dtype.js';
import { mismatch } from '../values/errors.js';
import {
  DateTime,
  Decimal,
  Fraction,
  PlainDate,
  PlainTime,
  Range,
  Slice,
  TimeDelta,
  tuple,
  UUID,
} from '../values/index.js';
import { addEntry } from './table.js';

/** Stored data and TEXT give these a meaning of their own. */
const names = new Set(['pmc', 'interned', 'set', 'frozenset', 'tuple', 'complex', 'bytes', 'bytearray', 'wtf8']);

export function isBuiltInName(name: string): boolean {
  return names.has(name) || isDType(name);
}

function builtIn<T>(
  name: string,
  target: Class<T>,
  encode: (instance: T) => unknown,
  decode: (value: never) => T,
): void {
  names.add(name);
  addEntry({ name, class: target, version: 0, migrate: undefined, python: undefined, xml: undefined, encode, decode });
}

/** Decodes a tuple of the constructor's arguments. */
function fromParts<T>(Target: new (...parts: never[]) => T, most: number, fewest = 0): (value: unknown) => T {
  return (value) => {
    const parts = Array.isArray(value) ? value : [value];
    if (parts.length > most) throw mismatch(`at most ${most} arguments for a ${Target.name}`, parts.length);
    if (parts.length < fewest) throw mismatch(`at least ${fewest} argument for a ${Target.name}`, parts.length);
    return new Target(...(parts as never[]));
  };
}

builtIn('datetime', Date, isoOf, DateTime.fromIso);
builtIn('date', PlainDate, String, (value: string | number[]) =>
  Array.isArray(value) ? fromParts(PlainDate, 3)(value) : PlainDate.parse(value),
);
builtIn('time', PlainTime, String, PlainTime.parse);
builtIn('timedelta', TimeDelta, (span) => tuple(span.days, span.seconds, span.microseconds), fromParts(TimeDelta, 3));
builtIn(
  'Decimal',
  Decimal,
  (decimal) => decimal.toString(),
  (value: unknown) => {
    // A float has lost digits by now.
    if (typeof value === 'number' && !Number.isSafeInteger(value))
      throw mismatch("a Decimal's digits in quotes", value);
    return typeof value === 'string' ? new Decimal(value) : fromParts(Decimal, 1)(value);
  },
);
builtIn('Fraction', Fraction, (ratio) => tuple(ratio.numerator, ratio.denominator), fromParts(Fraction, 2));
builtIn('UUID', UUID, String, fromParts(UUID, 1));
builtIn('range', Range, (range) => tuple(range.start, range.stop, range.step), fromParts(Range, 3));
builtIn('slice', Slice, (slice) => tuple(slice.start, slice.stop, slice.step), fromParts(Slice, 3, 1));
