// Containers and the vocabulary of types. python/pmc/_containers/casts.py is its twin.

import { entryNamed } from '../registry/table.js';
import { checkFor } from '../types/conform.js';
import { ANY, printType, resolved, type Type } from '../types/model.js';
import type { Element } from '../values/elements.js';
import { atIndex, atKey, failure } from '../values/errors.js';
import { FrozenSet } from '../values/frozen-set.js';
import { plainOf } from '../values/objects.js';
import { Float, scalar } from '../values/scalar.js';
import { tupleOf } from '../values/tuple.js';
import { operate, releasing } from './operations.js';

function nameOf(type: Type): string {
  return type.kind === 'number' || type.kind === 'vector' ? printType(type) : type.kind;
}

/** The type of the `index`th entry of a collection. A dict's keys and values take turns. */
export function partType(type: Type, index: number): Type {
  if (type.kind === 'list' || type.kind === 'set') return type.item;
  if (type.kind === 'dict') return index % 2 ? type.value : type.key;
  return (type.kind === 'tuple' && type.items?.[index]) || ANY;
}

function passes(type: Type, value: unknown): boolean {
  try {
    checkFor(type)(value);
    return true;
  } catch {
    return false;
  }
}

function holdsParts(container: object, type: Type): boolean {
  const length = operate('length', container);
  if (type.kind === 'list' && (length < type.min || length > type.max)) return false;
  if (type.kind === 'tuple' && type.items && length !== type.items.length) return false;
  if (type.kind === 'tuple' ? !type.items : partType(type, 0) === ANY && partType(type, 1) === ANY) return true;
  return releasing(operate('entryContainers', container), (parts) =>
    parts.every((part, index) => holds(part, partType(type, index))),
  );
}

export function holds(container: object, declared: Type): boolean {
  const [type, found] = [resolved(declared), operate('type', container)];
  switch (type.kind) {
    case 'any':
      return true;
    case 'optional':
      return found === 'empty' || holds(container, type.inner);
    case 'union':
      return type.options.some((option) => holds(container, option));
    case 'enum':
      return found === type.name;
    case 'ndarray':
      return found === 'ndarray' || found.endsWith('[]');
    case 'struct':
      return found === 'dict' && passes(type, operate('value', container));
    case 'class': {
      const entry = entryNamed(found);
      if (entry?.fields) return entry.class === type.class || entry.class.prototype instanceof type.class;
      return (entry !== undefined || found === 'object') && operate('value', container) instanceof type.class;
    }
    case 'list':
    case 'tuple':
    case 'set':
    case 'dict':
      return found === type.kind && holdsParts(container, type);
    default:
      return found === nameOf(type);
  }
}

function castParts(container: object, type: Type): unknown[] {
  return releasing(operate('entryContainers', container), (parts) =>
    parts.map((part, index) => {
      try {
        return cast(part, partType(type, index));
      } catch (error) {
        if (type.kind !== 'dict') throw atIndex(error, index);
        throw atKey(error, operate('value', parts[index - (index % 2)]), index >> 1);
      }
    }),
  );
}

function castTable(container: object, type: Type): unknown {
  const parts = castParts(container, type);
  const keys = type.kind === 'set' ? parts : parts.filter((_, index) => index % 2 === 0);
  if (new Set(keys).size < keys.length)
    throw failure(`expected keys that differ as ${printType(type)}, found two that merge`);
  return checkFor(type)(
    type.kind === 'set' ? new Set(keys) : new Map(keys.map((key, index) => [key, parts[2 * index + 1]])),
  );
}

export function cast(container: object, declared: Type): unknown {
  const [type, found] = [resolved(declared), operate('type', container)];
  if (holds(container, type)) return checkFor(type)(operate('value', container));
  switch (type.kind) {
    case 'optional':
      return cast(container, type.inner);
    case 'union':
      for (const option of type.options) {
        try {
          return cast(container, option);
        } catch {
          // The error below names every option.
        }
      }
      break;
    case 'set':
    case 'dict':
      if (found === type.kind) return castTable(container, type);
      break;
    case 'list':
    case 'tuple':
      return releasing([operate('cast', container, type.kind)], ([items]) => checkFor(type)(castParts(items, type)));
    case 'bool':
    case 'int':
    case 'number':
    case 'vector':
      return releasing([operate('cast', container, nameOf(type))], ([converted]) => operate('value', converted));
  }
  throw failure(`expected a value that casts to ${printType(type)}, found ${found}`);
}

/** The first that fits, except that a list stays a list, and a tuple a tuple, if an option allows it. */
function optionFor(options: readonly Type[], value: unknown): Type {
  const fits = (option: Type): boolean => passes(option, value);
  if (!Array.isArray(value)) return options.find(fits) ?? ANY;
  const keepsKind = (option: Type): boolean => (checkFor(option)(value) as object).constructor === value.constructor;
  return options.find((option) => fits(option) && keepsKind(option)) ?? options.find(fits) ?? ANY;
}

function widened(declared: Type, value: unknown): unknown {
  const type = resolved(declared);
  const parts = (items: unknown): unknown[] =>
    [...(items as unknown[])].map((item, index) => widened(partType(type, index), item));
  switch (type.kind) {
    case 'number':
      return scalar(type.dtype, (value instanceof Float ? value.value : value) as Element);
    case 'optional':
      return value === null || value === undefined ? null : widened(type.inner, value);
    case 'union':
      return widened(optionFor(type.options, value), value);
    case 'list':
      return parts(value);
    case 'tuple':
      return tupleOf(parts(value));
    case 'set':
      return value instanceof FrozenSet ? new FrozenSet(parts(value)) : new Set(parts(value));
    case 'dict': {
      const entries =
        Symbol.iterator in (value as object) ? [...(value as Map<unknown, unknown>)] : Object.entries(value as object);
      return new Map(entries.map(([key, item]) => [widened(type.key, key), widened(type.value, item)]));
    }
    default:
      return value;
  }
}

/** The value, checked, with each number marked with its width. */
export function withWidths(type: Type, value: unknown): unknown {
  return type === ANY ? value : widened(type, checkFor(type, true)(plainOf(value)));
}
