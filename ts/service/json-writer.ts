// Values as JSON that no client rounds or drops. What a JSON number cannot safely hold is a string.

import { types } from 'node:util';
import { MAX_DEPTH } from '../protocol/index.js';
import { entriesUnder, entryFor, type FieldsEntry } from '../registry/table.js';
import { slotOf } from '../tape/slot.js';
import { checkFor } from '../types/conform.js';
import type { Type } from '../types/model.js';
import { Complex } from '../values/complex.js';
import { isTypedArray } from '../values/dtype.js';
import { plainInteger } from '../values/elements.js';
import { atField, atIndex, atStep, failure, mismatch } from '../values/errors.js';
import { NDArray } from '../values/ndarray.js';
import { isPlainObject, plainOf } from '../values/objects.js';
import { Float, Scalar } from '../values/scalar.js';
import { Tagged } from '../values/tagged.js';
import { TYPE_KEY } from './json-reader.js';

/** Classes that share a union with others of the same fields, perhaps. */
export const alwaysNamed = new WeakSet<object>();

/** Whether a reader needs to be told which class of a family it is. */
export function isNamed(entry: FieldsEntry): boolean {
  return alwaysNamed.has(entry.class) || entry.base !== undefined || entriesUnder(entry.class).length > 1;
}

function list(items: Iterable<unknown>, depth: number): string {
  const parts = Array.from(items, (item, index) => {
    try {
      return write(item, depth);
    } catch (error) {
      throw atIndex(error, index);
    }
  });
  return `[${parts.join(',')}]`;
}

function object(
  entries: readonly (readonly [string, unknown])[],
  depth: number,
  typeOf?: (index: number) => Type,
): string {
  const parts = entries.map(([name, value], index) => {
    try {
      return `${JSON.stringify(name)}:${write(typeOf ? checkFor(typeOf(index), true)(value) : value, depth)}`;
    } catch (error) {
      throw atField(error, name);
    }
  });
  return `{${parts.join(',')}}`;
}

/** An object if the keys are strings, integers or enum members and stay apart as text. Otherwise a list of pairs. */
function dict(map: ReadonlyMap<unknown, unknown>, depth: number): string {
  const names = Array.from(map.keys(), (key) => (key instanceof Tagged ? key.value : key));
  const isSimple =
    names.every((name) => typeof name === 'string') ||
    names.every((name) => typeof name === 'bigint' || Number.isSafeInteger(name));
  if (!isSimple || new Set(names.map(String)).size < names.length) return list(map, depth);
  return object(
    Array.from(map.values(), (value, index) => [String(names[index]), value]),
    depth,
  );
}

function instance(value: object, depth: number): string {
  const entry = slotOf(value) ? undefined : entryFor(Object.getPrototypeOf(value));
  if (!entry) throw mismatch('a value that JSON can hold', value);
  if (!entry.fields) return write(entry.encode(value as never), depth);
  const fields = entry.fields.filter(
    ({ name, type }) => !(type.kind === 'optional' && type.staysMissing && Reflect.get(value, name) === undefined),
  );
  const text = object(
    fields.map(({ name }) => [name, Reflect.get(value, name)]),
    depth,
    (index) => fields[index].type,
  );
  return isNamed(entry)
    ? `{"${TYPE_KEY}":${JSON.stringify(entry.name)}${fields.length > 0 ? ',' : ''}${text.slice(1)}`
    : text;
}

function write(given: unknown, outerDepth: number): string {
  if (given === null || given === undefined) return 'null';
  if (typeof given === 'string' || typeof given === 'boolean') return JSON.stringify(given);
  if (typeof given === 'number')
    return Object.is(given, -0) ? '-0.0' : Number.isFinite(given) ? String(given) : `"${given}"`;
  if (typeof given === 'bigint') return typeof plainInteger(given) === 'number' ? String(given) : `"${given}"`;
  if (typeof given !== 'object') throw mismatch('a value that JSON can hold', given);
  const depth = outerDepth + 1;
  if (depth > MAX_DEPTH)
    throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more, or a cycle`, RangeError);
  const value = plainOf(given) as object;
  if (isPlainObject(value)) return object(Object.entries(value), depth);
  if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`;
  if (Array.isArray(value) || isTypedArray(value) || types.isSet(value)) return list(value, depth);
  if (types.isMap(value)) return dict(value, depth);
  if (value instanceof Float || value instanceof Scalar || value instanceof Tagged) return write(value.value, depth);
  if (value instanceof Complex) return list([value.re, value.im], depth);
  return value instanceof NDArray ? write(value.toArray(), depth) : instance(value, depth);
}

export function toJson(type: Type, value: unknown, place = 'result'): string {
  try {
    return write(checkFor(type, true)(value), 0);
  } catch (error) {
    throw atStep(error, place);
  }
}
