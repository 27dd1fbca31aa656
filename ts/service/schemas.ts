// The JSON that json-reader.ts takes and json-writer.ts gives, as JSON Schema.

import { entriesUnder, entryFor, type FieldsEntry } from '../registry/table.js';
import { type Class, type Field, isOptional, resolved, type Type } from '../types/model.js';
import { type DType, isComplex, isIntegral, itemSize } from '../values/dtype.js';
import { TYPE_KEY } from './json-reader.js';
import { isNamed } from './json-writer.js';
import { asJson, boundsIn, type Keywords, keywordsIn, ownNotes } from './notes.js';

export type Schema = Record<string, unknown>;

const WIDE_INTEGER: Schema = {
  type: ['integer', 'string'],
  description: 'A string of digits beyond ±(2^53−1)',
};
const NOT_FINITE = { type: 'string', enum: ['NaN', 'Infinity', '-Infinity'] };
const REAL: Schema = { anyOf: [{ type: 'number' }, NOT_FINITE] };
const TEXT_FORMATS = new Map([
  ['datetime', 'date-time'],
  ['date', 'date'],
  ['time', 'time'],
  ['Decimal', 'decimal'],
  ['UUID', 'uuid'],
]);

function elementSchema(dtype: DType): Schema {
  if (dtype === 'bool') return { type: 'boolean' };
  if (isComplex(dtype)) return { type: 'array', items: REAL, minItems: 2, maxItems: 2 };
  if (!isIntegral(dtype)) return REAL;
  if (itemSize(dtype) === 8) return { ...WIDE_INTEGER, format: dtype };
  const minimum = dtype[0] === 'u' ? 0 : -(2 ** (8 * itemSize(dtype) - 1));
  return { type: 'integer', minimum, maximum: minimum + 2 ** (8 * itemSize(dtype)) - 1 };
}

function choiceSchema(values: readonly unknown[]): Schema {
  const typeOf = (value: unknown): string => (Number.isInteger(value) ? 'integer' : typeof value);
  const options = [...new Set(values.map(typeOf))].map((type) => ({
    type,
    enum: values.filter((value) => typeOf(value) === type),
  }));
  return options.length === 1 ? options[0] : { anyOf: options };
}

/** A Decimal is text, for which a number's bounds can only be said in words. */
function forText(keywords: Keywords): Keywords {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf, ...others } = keywords;
  const bounds = boundsIn({ minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf }).join(', ');
  return bounds ? { ...others, description: [others.description, bounds].filter(Boolean).join('\n\n') } : keywords;
}

/** Client generators read a default by the first option, and would take "Infinity" for the name of a number. */
function forDefault(schema: Schema, value: unknown): Schema {
  if (typeof value !== 'string' || !Array.isArray(schema.anyOf)) return schema;
  if (schema.anyOf === REAL.anyOf) return { ...schema, anyOf: [NOT_FINITE, { type: 'number' }] };
  return { ...schema, anyOf: schema.anyOf.map((option) => forDefault(option, value)) };
}

export class Schemas {
  readonly #names = new Map<object, string>();
  readonly #defined = new Map<string, Schema>();

  get components(): Schema {
    return Object.fromEntries(this.#defined);
  }

  object(fields: readonly Field[], extra: Schema = {}): Schema {
    const properties = { ...extra, ...Object.fromEntries(fields.map(({ name, type }) => [name, this.of(type)])) };
    const required = fields.filter(({ type }) => !isOptional(type)).map(({ name }) => name);
    return { type: 'object', properties, required, additionalProperties: false };
  }

  of(type: Type): Schema {
    const notes = type.kind === 'struct' ? undefined : ownNotes(type);
    if (!notes) return this.#unnoted(type);
    const { enum: values, ...keywords } = keywordsIn(notes);
    const schema = values ? choiceSchema(values) : this.#unnoted(type);
    return { ...forDefault(schema, keywords.default), ...(schema.type === 'string' ? forText(keywords) : keywords) };
  }

  #unnoted(type: Type): Schema {
    switch (type.kind) {
      case 'any':
        return {};
      case 'bool':
        return elementSchema('bool');
      case 'int':
        return WIDE_INTEGER;
      case 'string':
        return { type: 'string' };
      case 'bytes':
        return { type: 'string', contentEncoding: 'base64' };
      case 'number':
        return elementSchema(type.dtype);
      case 'vector':
        return { type: 'array', items: elementSchema(type.dtype) };
      case 'ndarray':
        return { type: 'array', items: {}, description: 'Nested arrays of numbers' };
      case 'list':
        return {
          type: 'array',
          items: this.of(type.item),
          minItems: type.min || undefined,
          maxItems: Number.isFinite(type.max) ? type.max : undefined,
        };
      case 'set':
        return { type: 'array', items: this.of(type.item), uniqueItems: true };
      case 'tuple': {
        const each = type.items?.map((item) => this.of(item));
        const kinds = [...new Map(each?.map((schema) => [JSON.stringify(schema), schema])).values()];
        return {
          type: 'array',
          prefixItems: each?.length ? each : undefined,
          // Many client generators know only this.
          items: kinds.length > 1 ? { anyOf: kinds } : (kinds[0] ?? {}),
          minItems: each?.length,
          maxItems: each?.length,
        };
      }
      case 'dict': {
        const byName = { type: 'object', additionalProperties: this.of(type.value) };
        const pairs = { type: 'array', items: this.of({ kind: 'tuple', items: [type.key, type.value] }) };
        return ['string', 'enum', 'int'].includes(resolved(type.key).kind) ? byName : { anyOf: [byName, pairs] };
      }
      case 'optional': {
        const inner = this.of(type.inner);
        if (ownNotes(type)?.isNullable === false) return inner;
        const fallback = type.fallback === undefined ? undefined : asJson(type, type.fallback);
        return { anyOf: [forDefault(inner, fallback), { type: 'null' }], default: fallback };
      }
      case 'enum':
        return { type: 'string', enum: [...type.members.keys()] };
      case 'union':
        return { anyOf: type.options.map((option) => this.of(option)) };
      case 'struct':
        return type.name ? this.#reference(type, type.name, () => this.object(type.fields)) : this.object(type.fields);
      case 'class':
        return this.#instances(type.class);
      case 'lazy': {
        const inner = type.get();
        const isDefined = inner.kind === 'class' || inner.kind === 'enum' || (inner.kind === 'struct' && inner.name);
        return isDefined ? this.of(inner) : this.#reference(inner, 'Nested', () => this.of(inner));
      }
      case 'attribute':
        return this.of(type.inner);
    }
  }

  #instances(declared: Class): Schema {
    const own = entryFor(declared.prototype);
    if (own && !own.fields)
      return TEXT_FORMATS.has(own.name) ? { type: 'string', format: TEXT_FORMATS.get(own.name) } : { title: own.name };
    const options = entriesUnder(declared)
      .filter((entry): entry is FieldsEntry => entry.fields !== undefined)
      .map((entry) =>
        this.#reference(entry.class, entry.name, () =>
          this.object(entry.fields, isNamed(entry) ? { [TYPE_KEY]: { const: entry.name } } : {}),
        ),
      );
    return options.length > 1 ? { anyOf: options } : (options[0] ?? {});
  }

  #reference(key: object, wanted: string, define: () => Schema): Schema {
    let name = this.#names.get(key);
    if (name === undefined) {
      // Client generators make a class's name of the letters and digits alone.
      const plain = (text: string): string => text.replace(/[^a-z\d]/gi, '').toLowerCase();
      const taken = new Set(Array.from(this.#defined.keys(), plain));
      const stem = wanted.replace(/[^\w.-]/g, '_');
      name = stem;
      for (let count = 2; taken.has(plain(name)); count++) name = stem + count;
      this.#names.set(key, name);
      // Listed before it is defined, for a type that refers to itself.
      this.#defined.set(name, {}).set(name, { ...define(), ...ownNotes(key) });
    }
    return { $ref: `#/components/schemas/${name}` };
  }
}
