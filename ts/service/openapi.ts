// /openapi.json: the JSON that json-reader.ts takes and json-writer.ts gives, as OpenAPI 3.1.

import { entriesUnder, entryFor, type FieldsEntry } from '../registry/table.js';
import { type Class, type Field, isOptional, resolved, type Type } from '../types/model.js';
import { type DType, isComplex, isIntegral, itemSize } from '../values/dtype.js';
import type { Action } from './action.js';
import { isCompound, isRepeated, TYPE_KEY } from './json-reader.js';
import { isNamed, toJson } from './json-writer.js';
import { BINARY_TYPE, JSON_TYPE } from './rest.js';
import type { Settings } from './settings.js';

type Schema = Record<string, unknown>;

const WIDE_INTEGER: Schema = {
  type: ['integer', 'string'],
  pattern: '^-?[0-9]+$',
  description: 'A string beyond ±(2^53−1)',
};
const REAL: Schema = { anyOf: [{ type: 'number' }, { enum: ['NaN', 'Infinity', '-Infinity'] }] };
const TEXT_FORMATS = new Map([
  ['datetime', 'date-time'],
  ['date', 'date'],
  ['time', 'time'],
  ['Decimal', 'decimal'],
  ['UUID', 'uuid'],
]);
const ERROR: Schema = { type: 'object', properties: { error: { type: 'string' } }, required: ['error'] };

function elementSchema(dtype: DType): Schema {
  if (dtype === 'bool') return { type: 'boolean' };
  if (isComplex(dtype)) return { type: 'array', items: REAL, minItems: 2, maxItems: 2 };
  if (!isIntegral(dtype)) return REAL;
  if (itemSize(dtype) === 8) return { ...WIDE_INTEGER, format: dtype };
  const minimum = dtype[0] === 'u' ? 0 : -(2 ** (8 * itemSize(dtype) - 1));
  return { type: 'integer', minimum, maximum: minimum + 2 ** (8 * itemSize(dtype)) - 1 };
}

class Schemas {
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
        const { length } = type.items ?? {};
        return {
          type: 'array',
          prefixItems: length ? type.items?.map((item) => this.of(item)) : undefined,
          minItems: length,
          maxItems: length,
        };
      }
      case 'dict': {
        const byName = { type: 'object', additionalProperties: this.of(type.value) };
        const pairs = { type: 'array', items: this.of({ kind: 'tuple', items: [type.key, type.value] }) };
        return ['string', 'enum', 'int'].includes(resolved(type.key).kind) ? byName : { anyOf: [byName, pairs] };
      }
      case 'optional': {
        const fallback = type.fallback === undefined ? undefined : JSON.parse(toJson(type, type.fallback));
        return { anyOf: [this.of(type.inner), { type: 'null' }], default: fallback };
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
        const isDefined = inner.kind === 'class' || (inner.kind === 'struct' && inner.name);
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
        this.#reference(entry, entry.name, () =>
          this.object(entry.fields, isNamed(entry) ? { [TYPE_KEY]: { const: entry.name } } : {}),
        ),
      );
    return options.length > 1 ? { anyOf: options } : (options[0] ?? {});
  }

  #reference(key: object, wanted: string, define: () => Schema): Schema {
    let name = this.#names.get(key);
    if (name === undefined) {
      name = wanted.replace(/[^\w.-]/g, '_');
      while (this.#defined.has(name)) name += '_';
      this.#names.set(key, name);
      // Listed before it is defined, for a type that refers to itself.
      this.#defined.set(name, {}).set(name, define());
    }
    return { $ref: `#/components/schemas/${name}` };
  }
}

function pathItem(action: Action, schemas: Schemas): Schema {
  const content = (schema: Schema): Schema => ({ [JSON_TYPE]: { schema }, [BINARY_TYPE]: {} });
  const responses = {
    200: { description: 'The result', content: content(schemas.of(action.returns)) },
    default: {
      description: 'A wrong request (4xx), or a failure of the action (5xx)',
      content: { [JSON_TYPE]: { schema: ERROR } },
    },
  };
  const common = { description: action.description, responses };
  const post = {
    ...common,
    operationId: action.name,
    requestBody: { required: true, content: content(schemas.object(action.params.fields)) },
  };
  if (!action.allowsGet) return { post };
  const parameters = action.params.fields.map(({ name, type }) => {
    const schema = schemas.of(type);
    const form = isCompound(type) && !isRepeated(type) ? { content: { [JSON_TYPE]: { schema } } } : { schema };
    return { name, in: 'query', required: !isOptional(type) && !isRepeated(type), ...form };
  });
  return { post, get: { ...common, operationId: `${action.name}:get`, parameters } };
}

export function openApi(
  { name, description, version = '1' }: Settings,
  actions: Iterable<Action>,
  root: string,
): string {
  const schemas = new Schemas();
  const paths = Object.fromEntries(
    Array.from(actions, (action) => [`/rest/${encodeURIComponent(action.name)}`, pathItem(action, schemas)]),
  );
  const info = { title: name, description, version };
  return JSON.stringify(
    { openapi: '3.1.0', info, servers: [{ url: root }], paths, components: { schemas: schemas.components } },
    null,
    2,
  );
}
