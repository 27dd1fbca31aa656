// From JSON, and from the text of a URL, to the values of a type. What does not fit is left for the type's own check.

import { decode } from '../formats/codec.js';
import { native } from '../native.js';
import { fromFields } from '../registry/build.js';
import { entriesUnder, entryFor } from '../registry/table.js';
import { checkFor } from '../types/conform.js';
import { ANY, type Class, type Field, resolved, type Type } from '../types/model.js';
import { attempt, chooseOnce, NO_OPTION } from '../types/unions.js';
import { PlainDate } from '../values/calendar.js';
import { Complex } from '../values/complex.js';
import { type DType, isComplex, isIntegral } from '../values/dtype.js';
import { plainInteger } from '../values/elements.js';
import { atField, atIndex, failure, mismatch } from '../values/errors.js';
import { NDArray } from '../values/ndarray.js';
import { isPlainObject, setOwn } from '../values/objects.js';

export const MAX_DEPTH = 256;
export const TYPE_KEY = '$type';

const REAL = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|NaN|-?Infinity)$/i;
const BARE_DATE = /^\d{4}-\d\d-\d\d$/;
const OF_INTEGERS = ['Fraction', 'range', 'timedelta'];

function isBase64(value: unknown): value is string {
  if (typeof value !== 'string' || !/^[\w+/-]*={0,2}$/.test(value)) return false;
  return value.endsWith('=') ? value.length % 4 === 0 : value.length % 4 !== 1;
}

export function parseJson(source: Uint8Array | string): unknown {
  const text = typeof source === 'string' ? source : native().decodeText(source);
  if (text.trim() === '') return {};
  const value = JSON.parse(text);
  // JSON.parse has rounded any integer this long. TEXT reads JSON too, and exactly.
  return /\d{16}/.test(text) ? decode(text, 'TEXT', {}) : value;
}

/** For a body that a middleware has parsed, with no care for long integers. */
export function unrounded(value: unknown): unknown {
  if (typeof value === 'object' && value !== null) Object.values(value).forEach(unrounded);
  else if (typeof value === 'number' && Math.abs(value) >= 2 ** 53 && Math.abs(value) <= 2 ** 64) {
    throw failure(`expected an integer beyond 2^53 as a string, found ${value}, which a middleware may have rounded`);
  }
  return value;
}

function integer(value: unknown): unknown {
  return typeof value === 'string' && /^[+-]?\d{1,4000}$/.test(value) ? BigInt(value) : value;
}

function real(value: unknown): unknown {
  const isText = typeof value === 'string' && REAL.test(value) && (value === 'NaN' || !Number.isNaN(Number(value)));
  return isText || typeof value === 'bigint' ? Number(value) : value;
}

function element(dtype: DType, value: unknown): unknown {
  if (dtype === 'bool') return value === 'true' ? true : value === 'false' ? false : value;
  if (isIntegral(dtype)) return integer(value);
  const isPair = isComplex(dtype) && Array.isArray(value) && value.length === 2;
  return isPair ? new Complex(real(value[0]) as number, real(value[1]) as number) : real(value);
}

function items(value: unknown, read: (item: unknown, index: number) => unknown): unknown {
  if (!Array.isArray(value)) return value;
  return value.map((item, index) => {
    try {
      return read(item, index);
    } catch (error) {
      throw atIndex(error, index);
    }
  });
}

function members(
  object: Record<string, unknown>,
  typeOf: (name: string) => Type,
  depth: number,
): Record<string, unknown> {
  const result: Record<string, unknown> = {};
  for (const name of Object.keys(object)) {
    try {
      setOwn(result, name, fromJson(typeOf(name), object[name], depth));
    } catch (error) {
      throw atField(error, name);
    }
  }
  return result;
}

function fields(declared: readonly Field[], object: Record<string, unknown>, depth: number): Record<string, unknown> {
  return members(object, (name) => declared.find((field) => field.name === name)?.type ?? ANY, depth);
}

function instance(declared: Class, value: unknown, depth: number): unknown {
  const own = entryFor(declared.prototype);
  if (own && !own.fields) {
    return own.decode((OF_INTEGERS.includes(own.name) ? items(value, integer) : fromJson(ANY, value, depth)) as never);
  }
  if (!isPlainObject(value)) return value;
  const { [TYPE_KEY]: name, ...given } = value;
  const allowed = entriesUnder(declared);
  const entry = name === undefined ? own : allowed.find((candidate) => candidate.name === name);
  if (!entry?.fields) throw mismatch(`a ${TYPE_KEY} of ${allowed.map((one) => one.name).join(' or ')}`, name);
  return fromFields(entry, fields(entry.fields, given, depth));
}

function dict(key: Type, item: Type, value: unknown, depth: number): unknown {
  const pairs = isPlainObject(value)
    ? Object.entries(members(value, () => item, depth))
    : items(value, (pair) => fromJson({ kind: 'tuple', items: [ANY, item] }, pair, depth));
  if (!Array.isArray(pairs) || !pairs.every((pair) => Array.isArray(pair) && pair.length === 2)) return value;
  const map = new Map(pairs.map(([name, entry]) => [fromJson(key, name, depth), entry]));
  if (map.size < pairs.length) throw failure('expected a dict, found a key twice');
  return key === ANY && isPlainObject(value) ? Object.fromEntries(map) : map;
}

/** A string stays one if any option takes it, and a bare date stays a date, though a datetime could be read from it. */
function isTriedFirst(option: Type, text: string): boolean {
  const type = resolved(option);
  return type.kind === 'string' || (type.kind === 'class' && type.class === PlainDate && BARE_DATE.test(text));
}

function union(options: readonly Type[], value: unknown, depth: number): unknown {
  const textFirst = typeof value === 'string' ? options.filter((option) => isTriedFirst(option, value)) : [];
  textFirst.sort((one, other) => Number(resolved(other).kind === 'string') - Number(resolved(one).kind === 'string'));
  return chooseOnce(options, value, () => {
    for (const option of [...textFirst, ...options]) {
      const read = attempt(() => checkFor(option)(fromJson(option, value, depth)));
      if (read !== NO_OPTION) return read;
    }
    return value;
  });
}

/** Of float64, unless an integer needs more digits than that has. */
function ndarray(nested: unknown[]): NDArray {
  const leaves: unknown[] = [];
  const numbers = (level: unknown): unknown => {
    if (Array.isArray(level)) return level.map(numbers);
    const number = typeof level === 'string' ? integer(level) : level;
    leaves.push(typeof number === 'bigint' ? plainInteger(number) : real(number));
    return leaves.at(-1);
  };
  const values = numbers(nested) as number[];
  const wide = leaves.filter((leaf) => typeof leaf === 'bigint');
  if (wide.length === 0) return NDArray.from(values);
  if (!leaves.every((leaf) => typeof leaf === 'bigint' || Number.isInteger(leaf)))
    return NDArray.from(values, 'float64');
  return NDArray.from(values, wide.some((leaf) => leaf >= 2n ** 63n) ? 'uint64' : 'int64');
}

export function fromJson(declared: Type, value: unknown, outerDepth = 0): unknown {
  const depth = outerDepth + 1;
  if (depth > MAX_DEPTH) throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more`, RangeError);
  const type = resolved(declared);
  switch (type.kind) {
    case 'any':
      return isPlainObject(value)
        ? members(value, () => ANY, depth)
        : items(value, (item) => fromJson(ANY, item, depth));
    case 'bool':
      return element('bool', value);
    case 'int':
      return integer(value);
    case 'number':
      return element(type.dtype, value);
    case 'bytes':
      return isBase64(value) ? Buffer.from(value, 'base64') : value;
    case 'vector':
      return items(value, (item) => element(type.dtype, item));
    case 'ndarray':
      return Array.isArray(value) ? ndarray(fromJson(ANY, value, outerDepth) as unknown[]) : value;
    case 'list':
    case 'set':
      return items(value, (item) => fromJson(type.item, item, depth));
    case 'tuple':
      return items(value, (item, index) => fromJson(type.items?.[index] ?? ANY, item, depth));
    case 'dict':
      return dict(type.key, type.value, value, depth);
    case 'struct':
      return isPlainObject(value) ? fields(type.fields, value, depth) : value;
    case 'class':
      return instance(type.class, value, depth);
    case 'optional':
      // Where there is a fallback, the action's type has no null.
      return value === null || value === undefined
        ? type.fallback === undefined
          ? value
          : undefined
        : fromJson(type.inner, value, outerDepth);
    case 'union':
      return union(type.options, value, outerDepth);
    default:
      return value;
  }
}

function itemTypeOf(type: Type): Type | undefined {
  const inner = resolved(type);
  if (inner.kind === 'optional') return itemTypeOf(inner.inner);
  return inner.kind === 'list' || inner.kind === 'set' ? inner.item : inner.kind === 'vector' ? ANY : undefined;
}

/** Whether a URL spells the type as JSON, and not as bare text. */
export function isCompound(type: Type): boolean {
  const inner = resolved(type);
  if (inner.kind === 'optional') return isCompound(inner.inner);
  if (inner.kind === 'class')
    return !['datetime', 'date', 'time', 'Decimal', 'UUID'].includes(entryFor(inner.class.prototype)?.name ?? '');
  if (inner.kind === 'number') return isComplex(inner.dtype);
  return ['list', 'set', 'tuple', 'dict', 'struct', 'vector', 'ndarray'].includes(inner.kind);
}

/** Whether a URL repeats the name for each item. */
export function isRepeated(type: Type): boolean {
  const item = itemTypeOf(type);
  return item !== undefined && !isCompound(item);
}

/** A parameter of a URL, or a part of a form. */
export type Pair = readonly [name: string, value: string | Buffer];

/** The parameters as JSON would have given them. */
export function jsonFromPairs(declared: readonly Field[], pairs: readonly Pair[]): Record<string, unknown> {
  const texts = new Map<string, Pair[1][]>();
  for (const { name, type } of declared)
    if (isRepeated(type) && resolved(type).kind !== 'optional') texts.set(name, []);
  for (const [name, text] of pairs) texts.get(name)?.push(text) ?? texts.set(name, [text]);
  const params: Record<string, unknown> = {};
  for (const [name, given] of texts) {
    const type = declared.find((field) => field.name === name)?.type ?? ANY;
    try {
      if (!isRepeated(type) && given.length > 1) throw mismatch('one value', given.length);
      setOwn(params, name, isRepeated(type) ? given : isCompound(type) ? parseJson(given[0]) : given[0]);
    } catch (error) {
      throw atField(error, name);
    }
  }
  return params;
}
