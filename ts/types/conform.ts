// Checks a value against a type, and gives it in the type's own form: an Array becomes the Tuple, Set or TypedArray
// that was declared. Whatever needs no change stays the same object, so that cycles and sharing survive.

import { types } from 'node:util';
import { atField, atIndex, atKey, atStep, failure, mismatch } from '../values/errors.js';
import { FrozenSet } from '../values/frozen-set.js';
import { isPlainObject, setOwn } from '../values/objects.js';
import { Tuple, tupleOf } from '../values/tuple.js';
import * as leaves from './leaves.js';
import { type Field, isOptional, printType, resolved, type Type, type TypeOfKind, typeOf } from './model.js';
import { attempt, chooseOnce, NO_OPTION } from './unions.js';

export type Check = leaves.Check;

const MAX_DEPTH = 1024;

/** By direction. On the way out, floats and enum members are marked as what they are. */
const checks = [new WeakMap<Type, Check>(), new WeakMap<Type, Check>()];

/** `items` itself if no item changed. A hole is an item still to come in a cyclic value, and is passed over. */
function checkItems(
  items: readonly unknown[],
  checkAt: (index: number) => Check,
  outgoing: boolean,
): readonly unknown[] {
  let changed: unknown[] | undefined;
  let index = 0;
  try {
    for (; index < items.length; index++) {
      const item = items[index];
      if (item === undefined && !outgoing && !(index in items)) continue;
      const checked = checkAt(index)(item);
      if (Object.is(checked, item)) continue;
      changed ??= [...items];
      changed[index] = checked;
    }
  } catch (error) {
    throw atIndex(error, index);
  }
  return changed ?? items;
}

function listCheck(type: TypeOfKind<'list'>, outgoing: boolean): Check {
  const check = checkFor(type.item, outgoing);
  const checkAt = (): Check => check;
  return (value) => {
    if (!Array.isArray(value)) throw mismatch(printType(type), value);
    if (value.length < type.min) throw mismatch(`at least ${type.min} items`, value.length, RangeError);
    if (value.length > type.max) throw mismatch(`at most ${type.max} items`, value.length, RangeError);
    return checkItems(value instanceof Tuple ? [...value] : value, checkAt, outgoing);
  };
}

function tupleCheck(type: TypeOfKind<'tuple'>, outgoing: boolean): Check {
  const each = type.items?.map((item) => checkFor(item, outgoing));
  return (value) => {
    if (!Array.isArray(value)) throw mismatch(printType(type), value);
    if (each && value.length !== each.length) throw mismatch(`a tuple of ${each.length} items`, value.length);
    const items = each ? checkItems(value, (index) => each[index], outgoing) : value;
    return items instanceof Tuple ? items : tupleOf(items);
  };
}

function setCheck(type: TypeOfKind<'set'>, outgoing: boolean): Check {
  const check = checkFor(type.item, outgoing);
  return (value) => {
    // Written by hand, an empty set and an empty dict are both `{}`.
    if (isPlainObject(value) && Object.keys(value).length === 0) return new Set();
    if (!types.isSet(value) && !Array.isArray(value)) throw mismatch(printType(type), value);
    const members = [...value];
    const checked = checkItems(members, () => check, outgoing);
    if (checked === members && types.isSet(value)) return value;
    const set = value instanceof FrozenSet ? new FrozenSet(checked) : new Set(checked);
    if (set.size < members.length) throw failure('expected a set, found a member twice');
    return set;
  };
}

function hasStringKeys(key: Type): boolean {
  const type = resolved(key);
  if (type.kind === 'enum') return [...type.members.values()].every((member) => typeof member === 'string');
  return type.kind === 'union' ? type.options.every(hasStringKeys) : type.kind === 'string';
}

function dictCheck(type: TypeOfKind<'dict'>, outgoing: boolean): Check {
  const [checkKey, checkValue] = [checkFor(type.key, outgoing), checkFor(type.value, outgoing)];
  return (value) => {
    const isMap = types.isMap(value);
    if (!isMap && !isPlainObject(value)) throw mismatch(printType(type), value);
    const asMap = outgoing || type.key.kind === 'any' ? undefined : !hasStringKeys(type.key);
    let changed = asMap !== undefined && asMap !== isMap;
    const entries = (isMap ? [...value] : Object.entries(value)).map(([key, item], index): [unknown, unknown] => {
      let checkedKey: unknown;
      try {
        checkedKey = checkKey(key);
      } catch (error) {
        throw atStep(error, `[key ${index}]`);
      }
      try {
        const checked = checkValue(item);
        changed ||= !Object.is(checkedKey, key) || !Object.is(checked, item);
        return [checkedKey, checked];
      } catch (error) {
        throw atKey(error, key, index);
      }
    });
    if (!changed) return value;
    const map = new Map(entries);
    if (map.size < entries.length) throw failure('expected a dict, found a key twice');
    return (asMap ?? (outgoing || isMap)) ? map : Object.fromEntries(map);
  };
}

/** Throws unless `names` are the declared fields, less any optional ones. The message gives both lists. */
export function checkFieldNames(owner: string, declared: readonly Field[], names: readonly string[]): void {
  const unknown = names.find((name) => !declared.some((field) => field.name === name));
  const missing = declared.find((field) => !names.includes(field.name) && !isOptional(field.type))?.name;
  if (unknown === undefined && missing === undefined) return;
  const expected = declared.map((field) => field.name).join(', ');
  const problem = unknown === undefined ? `${missing} is missing` : `${unknown} is unknown`;
  const error = failure(`expected ${owner} with the fields (${expected}), found (${names.join(', ')}): ${problem}`);
  throw atField(error, unknown ?? (missing as string));
}

function structCheck(type: TypeOfKind<'struct'>, outgoing: boolean): Check {
  const each = type.fields.map((field) => checkFor(field.type, outgoing));
  return (value) => {
    if (!isPlainObject(value)) throw mismatch(printType(type), value);
    checkFieldNames(type.name ?? 'an object', type.fields, Object.keys(value));
    let changed: Record<string, unknown> | undefined;
    type.fields.forEach(({ name }, index) => {
      const item = Object.hasOwn(value, name) ? value[name] : undefined;
      try {
        const checked = each[index](item);
        if (Object.is(checked, item)) return;
        changed ??= { ...value };
        setOwn(changed, name, checked);
      } catch (error) {
        throw atField(error, name);
      }
    });
    return changed ?? value;
  };
}

function optionalCheck({ inner, fallback }: TypeOfKind<'optional'>, outgoing: boolean): Check {
  const check = checkFor(inner, outgoing);
  // Each taker gets a collection of its own to change.
  const fresh = (): unknown => {
    if (Array.isArray(fallback) && !(fallback instanceof Tuple)) return [...fallback];
    if (types.isMap(fallback)) return new Map(fallback);
    if (types.isSet(fallback) && !(fallback instanceof FrozenSet)) return new Set(fallback);
    return isPlainObject(fallback) ? { ...fallback } : fallback;
  };
  return (value) => {
    const given = value === undefined ? fresh() : value;
    return given === undefined || given === null ? given : check(given);
  };
}

/** An option that takes the value as it is comes before one that would convert it. */
function unionCheck(type: TypeOfKind<'union'>, outgoing: boolean): Check {
  const choose = (value: unknown): unknown => {
    let converting: Type | undefined;
    let converted: unknown = NO_OPTION;
    for (const option of type.options) {
      const checked = attempt(() => checkFor(option)(value));
      if (Object.is(checked, value)) return outgoing ? checkFor(option, true)(value) : value;
      if (!converting && checked !== NO_OPTION) [converting, converted] = [option, checked];
    }
    return outgoing && converting ? checkFor(converting, true)(value) : converted;
  };
  return (value) => {
    const chosen = chooseOnce(choose, value, choose);
    if (chosen === NO_OPTION) throw mismatch(printType(type), value);
    return chosen;
  };
}

function lazyCheck(type: TypeOfKind<'lazy'>, outgoing: boolean): Check {
  const open = new Set<unknown>();
  return (value) => {
    if (open.has(value)) return value;
    if (open.size >= MAX_DEPTH)
      throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more`, RangeError);
    open.add(value);
    try {
      return checkFor(type.get(), outgoing)(value);
    } finally {
      open.delete(value);
    }
  };
}

function makeCheck(type: Type, outgoing: boolean): Check {
  switch (type.kind) {
    case 'any':
      return (value) => value;
    case 'bool':
      return leaves.checkBool;
    case 'int':
      return leaves.checkInt;
    case 'string':
      return leaves.checkString;
    case 'bytes':
      return leaves.checkBytes;
    case 'ndarray':
      return leaves.checkNDArray;
    case 'number':
      return leaves.numberCheck(type.dtype, outgoing);
    case 'vector':
      return leaves.vectorCheck(type.dtype);
    case 'enum':
      return leaves.enumCheck(type, outgoing);
    case 'class':
      return leaves.classCheck(type.class);
    case 'list':
      return listCheck(type, outgoing);
    case 'tuple':
      return tupleCheck(type, outgoing);
    case 'set':
      return setCheck(type, outgoing);
    case 'dict':
      return dictCheck(type, outgoing);
    case 'struct':
      return structCheck(type, outgoing);
    case 'optional':
      return optionalCheck(type, outgoing);
    case 'union':
      return unionCheck(type, outgoing);
    case 'lazy':
      return lazyCheck(type, outgoing);
    case 'attribute':
      return checkFor(type.inner, outgoing);
  }
}

export function checkFor(type: Type, outgoing = false): Check {
  const known = checks[Number(outgoing)];
  let check = known.get(type);
  if (!check) {
    check = makeCheck(type, outgoing);
    known.set(type, check);
  }
  return check;
}

/** The value in the type's own form. Throws an error with a path if it does not fit. */
export function conform(spec: unknown, value: unknown): unknown {
  return checkFor(typeOf(spec))(value);
}
