// From a parsed value to one of the declared type. The type leads, so that a list can stand for a class at any depth.
// python/pmc/_params/reader.py is its twin.

import { types } from 'node:util';
import { decode, serialize } from '../formats/codec.js';
import { buildNamed } from '../registry/build.js';
import { type Entry, entriesUnder, entryNamed, type FieldsEntry } from '../registry/table.js';
import { checkFor } from '../types/conform.js';
import { ANY, type Class, type Field, printType, resolved, type Type, type TypeOfKind } from '../types/model.js';
import { atField, atIndex, atKey, atStep, describe, failure, isPathError, mismatch } from '../values/errors.js';
import { DateTime, FrozenSet, Tagged } from '../values/index.js';
import { isPlainObject } from '../values/objects.js';
import { Tuple, tupleOf } from '../values/tuple.js';
import { arrayFrom } from './arrays.js';
import { suggestion } from './suggest.js';

const MAX_DEPTH = 100;
const SPELT_AS_TEXT = ['datetime', 'date', 'time', 'Decimal', 'UUID'];
const RESPELLED = [...SPELT_AS_TEXT, 'timedelta', 'Fraction', 'range'];

/** A constructor call as the TEXT parser leaves it for a command line: name, positional and named arguments. */
type Call = Tagged<readonly [string, unknown[], Record<string, unknown>]>;

/** No other reading of the value can mend it. */
class Refusal extends TypeError {}

function isCall(value: unknown): value is Call {
  return value instanceof Tagged && value.name === '(call)';
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value) && !(value instanceof Tuple);
}

/** Spreadsheets write TRUE and FALSE. */
function asBool(value: unknown): unknown {
  return value === 'TRUE' || value === 'FALSE' ? value === 'TRUE' : value;
}

/** A set that is a member or a key cannot change. */
function frozen(value: unknown): unknown {
  return types.isSet(value) && !(value instanceof FrozenSet) ? new FrozenSet(value) : value;
}

function found(value: unknown): string {
  return isCall(value) ? `${value.value[0]}(...)` : isList(value) ? 'a list' : describe(value);
}

function ambiguity(names: string[]): Error {
  return failure(
    `expected one reading of the list, found ${names.map((name) => `${name}([...])`).join(' and ')}`,
    Refusal,
  );
}

/** Goes through a stored format, whose reader has the spellings that both languages take. */
function builtIn(name: string, values: unknown[]): unknown {
  try {
    return decode(serialize(new Tagged(name, tupleOf(values), { form: 'arguments' }), 'TEXT'), 'TEXT', {});
  } catch (error) {
    throw failure((error as Error).message.replace(/ \(line \d+, column \d+\).*/s, ''));
  }
}

function under<T>(step: (error: unknown) => Error, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw step(error);
  }
}

/** The results of those readings that work, and the errors of the rest. */
function attempt<C>(choices: readonly C[], read: (choice: C) => unknown): [{ choice: C; value: unknown }[], unknown[]] {
  const [readings, errors]: ReturnType<typeof attempt<C>> = [[], []];
  for (const choice of choices) {
    try {
      readings.push({ choice, value: read(choice) });
    } catch (error) {
      if (error instanceof Refusal) throw error;
      errors.push(error);
    }
  }
  return [readings, errors];
}

export function constructorsOf(base: Class): Entry[] {
  return entriesUnder(base === DateTime ? Date : base);
}

/** The built-in entry, such as a date's, whose values are written as plain text. */
export function textEntryOf(base: Class): Entry | undefined {
  return constructorsOf(base).find((entry) => SPELT_AS_TEXT.includes(entry.name));
}

export function wrapsList(entry: Entry): entry is FieldsEntry {
  return entry.fields?.length === 1 && ['list', 'vector'].includes(resolved(entry.fields[0].type).kind);
}

export class Reader {
  /** What each part gave as each type: references stay shared, and trying several readings stays linear. */
  private readonly outcomes = new Map<object, Map<Type, () => unknown>>();
  private depth = 0;

  read(declared: Type, value: unknown): unknown {
    const type = resolved(declared);
    if (typeof value !== 'object' || value === null) return this.convert(type, value);
    const outcomes = this.outcomes.get(value) ?? new Map<Type, () => unknown>();
    const known = outcomes.get(type);
    if (known) return known();
    this.outcomes.set(value, outcomes);
    outcomes.set(type, () => {
      throw failure('expected a value with no cycle, found one', Refusal);
    });
    if (++this.depth > MAX_DEPTH) throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more`, Refusal);
    try {
      const result = this.convert(type, value);
      outcomes.set(type, () => result);
      return result;
    } catch (error) {
      const { problem, path } = isPathError(error) ? error : { problem: (error as Error)?.message, path: '' };
      outcomes.set(type, () => {
        throw path ? atStep(failure(problem), path) : failure(problem);
      });
      throw error;
    } finally {
      this.depth--;
    }
  }

  private convert(type: Type, value: unknown): unknown {
    if (type.kind === 'optional') return value === null ? null : this.read(type.inner, value);
    if (type.kind === 'union') return this.union(type, value);
    if (type.kind === 'class') return this.instance(type, value);
    if (type.kind === 'enum') return this.member(type, value);
    if (type.kind === 'any') return this.anything(value);
    if (type.kind === 'struct') return this.struct(type, value);
    if (isCall(value)) throw failure(`expected ${printType(type)}, found ${found(value)}`);
    if (type.kind === 'bool') return checkFor(type)(asBool(value));
    if (type.kind === 'vector' && type.dtype === 'bool' && Array.isArray(value))
      return checkFor(type)(Array.from(value, asBool));
    if (type.kind === 'ndarray' && Array.isArray(value)) return arrayFrom(value);
    if ((type.kind === 'list' || type.kind === 'set') && (Array.isArray(value) || types.isSet(value))) {
      const items = this.items(value, () => type.item);
      return checkFor({ ...type, item: ANY })(type.kind === 'set' ? [...items].map(frozen) : items);
    }
    if (type.kind === 'tuple' && Array.isArray(value) && value.length === (type.items ?? value).length) {
      return tupleOf(this.items(value, (index) => type.items?.[index] ?? ANY) as unknown[]);
    }
    if (type.kind === 'dict' && (isPlainObject(value) || types.isMap(value))) {
      return checkFor({ ...type, value: ANY })(this.entries(value, type.key, type.value));
    }
    return checkFor(type)(value);
  }

  private items(value: unknown[] | Set<unknown>, typeAt: (index: number) => Type): unknown[] | Set<unknown> {
    const items = [...value].map((item, index) =>
      under(
        (error) => atIndex(error, index),
        () => this.read(typeAt(index), item),
      ),
    );
    if (Array.isArray(value)) return items;
    return value instanceof FrozenSet ? new FrozenSet(items) : new Set(items);
  }

  private entries(value: Record<string, unknown> | Map<unknown, unknown>, keyType: Type, itemType: Type): unknown {
    const given = types.isMap(value) ? [...value] : Object.entries(value);
    const entries = new Map(
      given.map(([key, item], index) =>
        under(
          (error) => atKey(error, key, index),
          () => [frozen(this.read(keyType, key)), this.read(itemType, item)] as const,
        ),
      ),
    );
    if (entries.size < given.length) throw failure('expected a dict, found a key twice');
    const hasTextKeys = !types.isMap(value) && [...entries.keys()].every((key) => typeof key === 'string');
    return hasTextKeys ? Object.fromEntries(entries) : entries;
  }

  private anything(value: unknown): unknown {
    if (isCall(value)) return this.call(value);
    if (value instanceof Tuple) return tupleOf(this.items([...value], () => ANY) as unknown[]);
    if (Array.isArray(value) || types.isSet(value)) return this.items(value, () => ANY);
    return isPlainObject(value) || types.isMap(value) ? this.entries(value, ANY, ANY) : value;
  }

  private field(name: string, type: Type, value: unknown): unknown {
    return under(
      (error) => atField(error, name),
      () => this.read(type, value),
    );
  }

  private fields(owner: string, fields: readonly Field[] | undefined, given: object): Record<string, unknown> {
    const entries = Object.entries(given).map(([name, value]) => {
      const type = fields ? fields.find((field) => field.name === name)?.type : ANY;
      if (type) return [name, this.field(name, type, value)];
      const names = (fields ?? []).map((field) => field.name);
      throw failure(`expected a field of ${owner} (${names.join(', ')}), found ${name}${suggestion(name, names)}`);
    });
    return Object.fromEntries(entries);
  }

  private struct(type: TypeOfKind<'struct'>, value: unknown): unknown {
    if (!isPlainObject(value)) throw failure(`expected ${printType(type)}, found ${found(value)}`);
    return checkFor(type)(this.fields(type.name ?? 'the object', type.fields, value));
  }

  private call({ value: [name, positional, named], version: stated }: Call): unknown {
    const entry = entryNamed(name);
    if (RESPELLED.includes(name) && Object.keys(named).length === 0) return builtIn(name, positional);
    // A person types a value for the type as it is now.
    const version = stated || (entry?.version ?? 0);
    const fields = version === entry?.version ? entry.fields : undefined;
    const leading = positional.map((value, index) => {
      const field = fields?.[index];
      return field ? this.field(field.name, field.type, value) : this.read(ANY, value);
    });
    return buildNamed(name, version, leading, this.fields(name, fields, named));
  }

  private member(type: TypeOfKind<'enum'>, value: unknown): unknown {
    const isOwnCall = isCall(value) && value.value[0] === type.name && value.value[1].length === 1;
    const given = isOwnCall ? value.value[1][0] : value;
    if (isCall(given)) throw failure(`expected ${printType(type)}, found ${found(given)}`);
    if (typeof given !== 'string') return checkFor(type)(given);
    const name =
      given.startsWith(`${type.name}.`) && !type.members.has(given) ? given.slice(type.name.length + 1) : given;
    if (type.members.has(name)) return type.members.get(name);
    if ([...type.members.values()].includes(given)) return given;
    throw failure(mismatch(printType(type), given).problem + suggestion(name, type.members.keys()));
  }

  private instance(type: TypeOfKind<'class'>, value: unknown): unknown {
    const entries = constructorsOf(type.class);
    const names = entries.map((entry) => entry.name);
    if (isCall(value) && names.includes(value.value[0])) return this.call(value);
    const textEntry = typeof value === 'string' && textEntryOf(type.class);
    if (textEntry) return builtIn(textEntry.name, [value]);
    if (isList(value)) {
      const [readings, errors] = attempt(entries.filter(wrapsList), (entry) => this.read(entry.fields[0].type, value));
      if (readings.length > 1) throw ambiguity(readings.map(({ choice }) => choice.name));
      if (readings.length === 1) return readings[0].choice.construct([readings[0].value]);
      if (errors.length === 1) throw errors[0];
    }
    if (value instanceof type.class) return value;
    const word = isCall(value) ? value.value[0] : value;
    const near = typeof word === 'string' ? suggestion(word, names) : '';
    const hint = isCall(value) ? near : near.replace('?', '(...)?');
    const choices =
      names.length > 1 || names[0] !== type.class.name ? ` (${names.join(', ') || 'not registered'})` : '';
    throw failure(`expected ${type.class.name}${choices}, found ${found(value)}${hint}`);
  }

  /** An option that takes the value as it is written comes before one that converts it. */
  private union(type: TypeOfKind<'union'>, value: unknown): unknown {
    const [readings, errors] = attempt(type.options, (option) => this.read(option, value));
    const direct =
      readings.find((reading) => Object.is(reading.value, value)) ??
      readings.find(({ choice }) => resolved(choice).kind !== 'class');
    if (direct) return direct.value;
    const classes = new Set(readings.map((reading) => (reading.value as object).constructor));
    if (isList(value) && classes.size > 1) throw ambiguity([...classes].map(({ name }) => name));
    if (readings.length > 0) return readings[0].value;
    const inside = errors.filter((error) => isPathError(error) && error.path !== '');
    throw inside.length === 1 ? inside[0] : failure(`expected ${printType(type)}, found ${found(value)}`);
  }
}
