import { atField, failure, mismatch } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import type { Tuple } from '../values/tuple.js';
import type { FieldSpecs, Infer, InferFields, TypeSpec } from './infer.js';
import { Descriptor, type Field, type Type, type TypeOfKind, typeOf } from './model.js';

/** pmc-bridge/xml adds its options to this. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface XmlRegistration {}

type DictOf<K, V> = [K] extends [string] ? Record<K, V> : Map<K, V>;

/** The latest enum of each name, for members that arrive outside any typed field. */
export const enumsByName = new Map<string, TypeOfKind<'enum'>>();

export function fieldsOf(specs: FieldSpecs): Field[] {
  if (!isPlainObject(specs)) throw mismatch('an object of fields and their types', specs);
  return Object.entries(specs).map(([name, spec]) => {
    try {
      return { name, type: typeOf(spec) };
    } catch (error) {
      throw atField(error, name);
    }
  });
}

function optional<const S extends TypeSpec>(inner: S): Descriptor<Infer<S> | null | undefined>;
function optional<const S extends TypeSpec>(inner: S, fallback: Infer<S>): Descriptor<Infer<S>>;
function optional(inner: TypeSpec, fallback?: unknown): Descriptor {
  return new Descriptor({ kind: 'optional', inner: typeOf(inner), fallback });
}

function enumOf<const Names extends readonly string[]>(name: string, names: Names): Descriptor<Names[number]>;
function enumOf<const E extends object>(name: string, members: E): Descriptor<E[keyof E]>;
function enumOf(name: string, values: object): Descriptor {
  if (typeof name !== 'string' || name === '') throw mismatch("the enum's name", name);
  // A numeric TypeScript enum also maps each number back to its name.
  const isReverse = ([key, value]: [string, unknown]): boolean =>
    typeof value === 'string' && Reflect.get(values, value) === Number(key);
  const members = new Map<string, unknown>(
    Array.isArray(values)
      ? values.map((member) => [member, member])
      : Object.entries(values).filter((entry) => !isReverse(entry)),
  );
  for (const member of members.keys()) if (typeof member !== 'string') throw mismatch("a member's name", member);
  if (members.size === 0) throw failure(`expected members for the enum ${name}, found none`);
  const type = { kind: 'enum', name, members } as const;
  enumsByName.set(name, type);
  return new Descriptor(type);
}

/** Descriptors of compound types. */
export const t = {
  list<const S extends TypeSpec>(item: S, counts: { min?: number; max?: number } = {}): Descriptor<Infer<S>[]> {
    const { min = 0, max = Number.POSITIVE_INFINITY } = counts;
    if (!(Number.isInteger(min) && min >= 0 && max >= min)) {
      throw failure(`expected 0 <= min <= max, found ${min} and ${max}`, RangeError);
    }
    return new Descriptor({ kind: 'list', item: typeOf(item), min, max });
  },

  tuple<const S extends readonly TypeSpec[]>(...items: S): Descriptor<Tuple<{ [K in keyof S]: Infer<S[K]> }>> {
    return new Descriptor({ kind: 'tuple', items: items.map(typeOf) });
  },

  set<const S extends TypeSpec>(item: S): Descriptor<Set<Infer<S>>> {
    return new Descriptor({ kind: 'set', item: typeOf(item) });
  },

  /** A plain object if the keys are strings, else a Map. */
  dict<const K extends TypeSpec, const V extends TypeSpec>(key: K, value: V): Descriptor<DictOf<Infer<K>, Infer<V>>> {
    return new Descriptor({ kind: 'dict', key: typeOf(key), value: typeOf(value) });
  },

  /** May be null or missing. A missing one takes the fallback. */
  optional,

  /** From the members' names, or from an object of names and values such as a TypeScript enum. */
  enum: enumOf,

  /** The first option that fits. */
  union<const S extends readonly TypeSpec[]>(...options: S): Descriptor<Infer<S[number]>> {
    return new Descriptor({ kind: 'union', options: options.map(typeOf) });
  },

  /** A plain object with these fields, for data that has no class. */
  struct<const F extends FieldSpecs>(
    fields: F,
    options: { name?: string; xml?: XmlRegistration } = {},
  ): Descriptor<InferFields<F>> {
    return new Descriptor({ kind: 'struct', name: options.name, fields: fieldsOf(fields), xml: options.xml });
  },

  /** For a type that refers to itself, or to one defined later. */
  lazy<const S extends TypeSpec>(get: () => S): Descriptor<Infer<S>> {
    let type: Type | undefined;
    return new Descriptor({ kind: 'lazy', get: () => (type ??= typeOf(get())) });
  },

  /** In XML, an attribute and not an element. Anywhere else, the same as `inner`. */
  attribute<const S extends TypeSpec>(inner: S): Descriptor<Infer<S>> {
    return new Descriptor({ kind: 'attribute', inner: typeOf(inner) });
  },
};
