// JSON.stringify gives `{}` for a Map or a Set, numbers its TypedArrays' elements, and throws on a bigint.

import { types } from 'node:util';
import { isTypedArray } from './dtype.js';
import { plainInteger } from './elements.js';
import { failure } from './errors.js';
import { isPlainObject, setOwn } from './objects.js';

function objectOf(entries: Iterable<[unknown, unknown]>, convert: (value: unknown) => unknown): object {
  const object: Record<string, unknown> = {};
  for (const [key, value] of entries) {
    const plain = convert(key);
    const text = JSON.stringify(plain) ?? 'null';
    const name: string = text.startsWith('"') ? JSON.parse(text) : text;
    if (Object.hasOwn(object, name)) throw failure(`expected keys that differ as text, found ${text} twice`);
    setOwn(object, name, convert(value));
  }
  return object;
}

/** A value in which JSON.stringify finds everything. An integer that no number holds becomes text. */
export function forJson(value: unknown, open: unknown[] = []): unknown {
  if (typeof value === 'bigint') return typeof plainInteger(value) === 'number' ? Number(value) : String(value);
  const isList = Array.isArray(value) || types.isSet(value) || (isTypedArray(value) && !Buffer.isBuffer(value));
  if (!isList && !types.isMap(value) && !isPlainObject(value)) return value;
  if (open.includes(value)) throw failure('expected a value that JSON can hold, found one that contains itself');
  const inside = [...open, value];
  const convert = (part: unknown): unknown => forJson(part, inside);
  if (isList) return Array.from(value as Iterable<unknown>, convert);
  return objectOf(types.isMap(value) ? value : Object.entries(value as object), convert);
}
