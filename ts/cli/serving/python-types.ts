// The types of a served Python file, as python/pmc/_serve/describer.py describes them.

import { deserialize } from '../../formats/codec.js';
import { register } from '../../registry/register.js';
import { entryNamed } from '../../registry/table.js';
import { fromJson, TYPE_KEY } from '../../service/json-reader.js';
import { alwaysNamed } from '../../service/json-writer.js';
import { asJson, type Notes, noted, ownNotes, setNotes } from '../../service/notes.js';
import { checkFor } from '../../types/conform.js';
import type { TypeSpec } from '../../types/infer.js';
import { ANY, Descriptor, type Type, typeOf } from '../../types/model.js';
import { t } from '../../types/t.js';
import { isPlainObject } from '../../values/objects.js';
import { Tuple, tupleOf } from '../../values/tuple.js';

export type Described =
  | string
  | readonly ['list' | 'set' | 'optional' | 'tuple' | 'dict' | 'union', ...Described[]]
  | readonly ['defaulted', Described]
  | readonly ['noted', Described, DescribedNotes]
  | readonly ['struct', DescribedFields]
  | readonly ['enum', name: string, members: string[]]
  | readonly ['literal', name: string, members: string[]]
  | readonly ['record' | 'class', name: string];

/** A default or an example is BINARY, or null if it is no data. */
interface DescribedNotes extends Omit<Notes, 'like'> {
  default?: Buffer | null;
  examples?: (Buffer | null)[];
  like?: Described;
}

export type DescribedFields = readonly (readonly [name: string, type: Described])[];

export interface DescribedRecord {
  fields: DescribedFields;
  /** It has relatives, or shares a union with other records, so its class is part of its value. */
  isNamed: boolean;
  base: string | null;
  notes: DescribedNotes;
}

/** Stands in for the instances of a Python class. */
class StandIn {}

/** A field that differs from its base's only in its notes is the same field. */
function shapeOf(field: unknown): string {
  const unnoted = (part: unknown): unknown =>
    Array.isArray(part) && part[0] === 'noted' && part.length === 3 ? unnoted(part[1]) : part;
  return JSON.stringify(field, (_, part) => unnoted(part));
}

/** As JSON, or not at all if the type would refuse it. */
function validValues(type: Type, stored: readonly (Buffer | null | undefined)[]): unknown[] {
  return stored.flatMap((data) => {
    try {
      const json = asJson(ANY, deserialize(data as Buffer));
      checkFor(type)(fromJson(type, json));
      return [json];
    } catch {
      return [];
    }
  });
}

export class PythonTypes {
  /** Defaults and examples are read once every record that they may hold is known. */
  readonly #unread: [Type, DescribedNotes, Notes][] = [];
  readonly #known = new Map<string, TypeSpec>();

  constructor(private readonly records: Readonly<Record<string, DescribedRecord>>) {
    // A result may hold any of them.
    for (const [name, { notes }] of Object.entries(records)) {
      const type = typeOf(this.#record(name));
      this.#note(type.kind === 'class' ? type.class : type, type, notes);
    }
  }

  fields(fields: DescribedFields): Record<string, TypeSpec> {
    return Object.fromEntries(fields.map(([name, type]) => [name, this.of(type)]));
  }

  of(described: Described): TypeSpec {
    if (typeof described === 'string') return described as TypeSpec;
    if (described[0] === 'defaulted') {
      const inner = typeOf(this.of(described[1]));
      return new Descriptor({ kind: 'optional', inner, fallback: undefined, staysMissing: true });
    }
    if (described[0] === 'noted') {
      const type = noted(typeOf(this.of(described[1])), {});
      this.#note(type, type, described[2]);
      return new Descriptor(type);
    }
    if (described[0] === 'struct') return t.struct(this.fields(described[1]));
    if (described[0] === 'class') return entryNamed(described[1])?.class ?? 'any';
    if (described[0] === 'enum') return this.#once(described[1], () => t.enum(described[1], described[2]));
    if (described[0] === 'literal') {
      const [, name, texts] = described;
      const members = new Map(texts.map((text) => [text, text]));
      return this.#once(name, () => new Descriptor({ kind: 'enum', name, members, isText: true }));
    }
    // Lazy, because a record may refer to itself.
    if (described[0] === 'record') return t.lazy(() => this.#record(described[1]));
    const [kind, ...rest] = described;
    const parts = rest.map((part) => this.of(part));
    if (kind === 'tuple' || kind === 'union') return t[kind](...parts);
    if (kind === 'dict') return t.dict(parts[0], parts[1]);
    return kind === 'optional' ? t.optional(parts[0]) : t[kind as 'list' | 'set'](parts[0]);
  }

  /** After the last call of `of` and `fields`. */
  readValues(): void {
    for (const [type, described, notes] of this.#unread.splice(0)) {
      for (const value of validValues(type, [described.default])) notes.default = value;
      const examples = validValues(type, described.examples ?? []);
      if (examples.length > 0) notes.examples = examples;
    }
  }

  /** For Python, where each stand-in is a dict that names its class and lacks what the request lacked. */
  plain(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const plain = (part: unknown): unknown => this.plain(part);
    if (Array.isArray(value)) return value instanceof Tuple ? tupleOf(value.map(plain)) : value.map(plain);
    if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [key, plain(item)]));
    if (!(value instanceof StandIn || isPlainObject(value))) return value;
    const entries = Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, plain(item)]]));
    if (value instanceof StandIn) entries.push([TYPE_KEY, Object.getPrototypeOf(value).constructor.name]);
    return Object.fromEntries(entries);
  }

  #note(owner: object, type: Type, described: DescribedNotes): void {
    const { default: _, examples, like, ...plain } = described;
    const notes: Notes = { ...ownNotes(owner), ...plain, ...(like && { like: typeOf(this.of(like)) }) };
    setNotes(owner, notes);
    this.#unread.push([type, described, notes]);
  }

  #record(name: string): TypeSpec {
    return this.#once(name, () => {
      const { fields, isNamed, base } = this.records[name];
      if (!isNamed) return t.struct(this.fields(fields), { name });
      const Base = base === null ? StandIn : (this.#record(base) as typeof StandIn);
      const Class = Object.defineProperty(class extends Base {}, 'name', { value: name });
      const inherited = new Set(base === null ? [] : this.records[base].fields.map(shapeOf));
      alwaysNamed.add(Class);
      return register(Class, {
        fields: this.fields(fields.filter((field) => !inherited.has(shapeOf(field)))),
        create: (given) => Object.assign(new Class(), given),
        ...(base !== null && { extends: Base }),
      });
    });
  }

  #once(name: string, make: () => TypeSpec): TypeSpec {
    if (!this.#known.has(name)) this.#known.set(name, make());
    return this.#known.get(name) as TypeSpec;
  }
}
