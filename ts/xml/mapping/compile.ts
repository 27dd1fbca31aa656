// From types to shapes.

import { DTYPES } from '../../protocol/index.js';
import {
  allEntries,
  type Entry,
  entriesUnder,
  entryFor,
  type FieldsEntry,
  forEveryEntry,
} from '../../registry/table.js';
import { checkFieldNames, checkFor } from '../../types/conform.js';
import { ANY, type Class, type Field, printType, type Type, type TypeOfKind, typeOf } from '../../types/model.js';
import { enumsByName } from '../../types/t.js';
import type { DType } from '../../values/dtype.js';
import { isPathError, mismatch } from '../../values/errors.js';
import { FrozenSet, NDArray } from '../../values/index.js';
import { isPlainObject, setOwn } from '../../values/objects.js';
import { tupleOf } from '../../values/tuple.js';
import { isLocalName } from '../names.js';
import { type Bare, checkMembers, Members, unwrap } from './members.js';
import { fieldOptions, typeOptions, undeclarable, type XmlField } from './options.js';
import {
  type ChoiceShape,
  fullName,
  type Member,
  once,
  type RecordShape,
  type Shape,
  type Variant,
  variantsOf,
} from './shape.js';
import { builtInShape, customShape, enumShape, scalarShape, vectorShape } from './text-shapes.js';
import { madeUpName, typeNameOfValue } from './type-names.js';

/** A namespace can come from the document being read, so the number remembered is bounded. */
const NAMESPACES_CACHED = 64;
/** Text comes first, as it is what an element of type `any` holds unless it says otherwise. */
const ANY_TYPES = [
  'string',
  'int',
  'bytes',
  ...DTYPES,
  ...DTYPES.map((dtype) => `${dtype}[]`),
  'ndarray',
  'list',
  'tuple',
  'set',
  'dict',
];
const FROZEN_SET: Bare = { kind: 'set', item: ANY };

const members = new Members(shapeOf);
const caches = new Map<string, WeakMap<object, Shape>>();
forEveryEntry(() => caches.clear());

/** Call before the first `shapeOf` of a piece of work, and not during it: shapes are compared by identity. */
export function trimCaches(): void {
  if (caches.size > NAMESPACES_CACHED) caches.clear();
}

function cached<S extends Shape>(key: object, namespace: string, make: () => S): S {
  const cache = caches.get(namespace) ?? new WeakMap();
  caches.set(namespace, cache);
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as S;
}

function baseOf(entry: Entry): Entry | undefined {
  const parent = Object.getPrototypeOf(entry.class.prototype);
  return (parent && entryFor(parent)) || undefined;
}

/** The namespace that a type declares, or that a class inherits from its base. */
export function declaredNamespace(type: Type): string | undefined {
  const { bare } = unwrap(type);
  if (bare.kind === 'struct') return typeOptions(printType(bare), bare.xml).namespace;
  for (let entry = bare.kind === 'class' ? entryFor(bare.class.prototype) : undefined; entry; entry = baseOf(entry)) {
    const { namespace } = typeOptions(entry.name, entry.xml);
    if (namespace !== undefined) return namespace;
  }
  return undefined;
}

/** A field keeps what its base said of it, and is the very same member if the subclass says nothing. */
function fieldMembers(entry: FieldsEntry, namespace: string, base: RecordShape | undefined): readonly Member[] {
  const said = (one: Entry | undefined): Map<string, XmlField>[] =>
    one?.fields
      ? [
          ...said(baseOf(one)),
          fieldOptions(
            one.name,
            typeOptions(one.name, one.xml),
            one.fields.map(({ name }) => name),
          ),
        ]
      : [];
  const layers = said(entry);
  const inherited = baseOf(entry)?.fields ?? [];
  const list = entry.fields.map(({ name, type }) => {
    const index = inherited.findIndex((field) => field.name === name && field.type === type);
    if (base && index >= 0 && !layers.at(-1)?.has(name)) return base.members()[index];
    return members.of(entry.name, name, type, Object.assign({}, ...layers.map((layer) => layer.get(name))), namespace);
  });
  return checkMembers(entry.name, list);
}

function entryShape(entry: Entry, context: string): Variant {
  const baseEntry = baseOf(entry);
  const baseShape = baseEntry?.fields && entryShape(baseEntry, context);
  const options = typeOptions(entry.name, entry.xml);
  const namespace = options.namespace ?? baseShape?.typeName.namespace ?? context;
  return cached(entry, baseShape?.typeName.namespace ?? namespace, (): Variant => {
    const { toText, fromText, name: elementName } = options;
    if (toText && fromText) return { ...customShape(entry, namespace, toText, fromText), elementName };
    const check = checkFor(typeOf(entry.class));
    const common = { kind: 'record', typeName: fullName(namespace, entry.name), elementName } as const;
    if (!entry.fields) {
      return (
        builtInShape(entry, namespace) ?? {
          ...common,
          members: once(() => [members.required(fullName(namespace, 'value'), ANY)]),
          split: (value) => [entry.encode(check(value) as never)],
          build: ([value]) => entry.decode(value as never),
        }
      );
    }
    const base = baseShape?.kind === 'record' ? baseShape : undefined;
    return {
      ...common,
      base,
      members: once(() => fieldMembers(entry, namespace, base)),
      split(value) {
        const instance = check(value) as Record<string, unknown>;
        return entry.fields.map(({ name }) => instance[name]);
      },
      build: entry.construct,
    };
  });
}

function classShape(target: Class, namespace: string): Shape {
  const own = entryFor(target.prototype);
  const entries = new Set([...(own ? [own] : []), ...entriesUnder(target)]);
  if (entries.size === 0) throw undeclarable(target.name, 'it is not registered');
  const shapes = new Map([...entries].map((entry) => [entry, entryShape(entry, namespace)]));
  const usual = own && shapes.get(own);
  if (usual && shapes.size === 1) return usual;
  const check = checkFor(typeOf(target));
  return {
    kind: 'choice',
    label: target.name,
    usual,
    variants: once(() => [...shapes.values()]),
    pick(value) {
      const shape = shapes.get(entryFor(Object.getPrototypeOf(check(value))) as Entry);
      if (!shape) throw mismatch(`a registered kind of ${target.name}`, value);
      return shape;
    },
  };
}

function structShape(type: TypeOfKind<'struct'>, context: string): RecordShape {
  const owner = printType(type);
  const options = typeOptions(owner, type.xml);
  const namespace = options.namespace ?? context;
  const names = type.fields.map(({ name }) => name);
  return cached(type.fields, namespace, () => ({
    kind: 'record',
    typeName: fullName(namespace, madeUpName(type)),
    anonymous: type.name === undefined || !isLocalName(type.name),
    elementName: options.name,
    members: once(() => {
      const said = fieldOptions(owner, options, names);
      const member = (field: Field) => members.of(owner, field.name, field.type, said.get(field.name) ?? {}, namespace);
      return checkMembers(owner, type.fields.map(member));
    }),
    split(value) {
      if (!isPlainObject(value)) throw mismatch(owner, value);
      checkFieldNames(type.name ?? 'an object', type.fields, Object.keys(value));
      return names.map((name) => (Object.hasOwn(value, name) ? value[name] : undefined));
    },
    build(values) {
      const object = {};
      for (let index = 0; index < names.length; index++) {
        if (values[index] !== undefined) setOwn(object, names[index], values[index]);
      }
      return object;
    },
  }));
}

function tupleShape(type: TypeOfKind<'tuple'>, namespace: string): RecordShape {
  const { items } = type;
  const check = checkFor({ kind: 'tuple', items: items?.map(() => ANY) });
  const wrapper = members.wrapper(typeOf('list') as TypeOfKind<'list'>, namespace, {}, madeUpName(type));
  if (!items) return { ...wrapper, split: (value) => [check(value)], build: ([list]) => tupleOf(list as unknown[]) };
  return {
    ...wrapper,
    members: once(() => items.map((item, index) => members.required(fullName(namespace, `item${index + 1}`), item))),
    split: (value) => check(value) as unknown[],
    build: tupleOf,
  };
}

/** `<m dtype="int8" shape="2 2">1 2 3 4</m>`, in row-major order. */
function arrayShape(namespace: string): RecordShape {
  const check = checkFor(typeOf('ndarray'));
  const vector = (dtype: unknown) => shapeOf(typeOf(`${dtype}[]`), namespace) as ReturnType<typeof vectorShape>;
  const dtypes: Type = { kind: 'enum', name: 'dtype', members: new Map(DTYPES.map((dtype) => [dtype, dtype])) };
  const extents: Type = { kind: 'list', item: typeOf('uint32'), min: 0, max: Number.POSITIVE_INFINITY };
  return {
    kind: 'record',
    typeName: fullName(namespace, 'ndarray'),
    members: once(() => [
      members.of('ndarray', 'dtype', dtypes, { attribute: true }, namespace),
      members.of('ndarray', 'shape', extents, { attribute: true }, namespace),
      members.of('ndarray', 'data', typeOf('string'), { text: true }, namespace),
    ]),
    split(value) {
      const array = check(value) as NDArray;
      return [array.dtype, [...array.shape], vector(array.dtype).format(array.contiguous().reshape(array.size))];
    },
    build([dtype, shape, text]) {
      const flat = check(vector(dtype).parse(text as string)) as NDArray;
      return new NDArray(flat.data, shape as number[], { dtype: dtype as DType });
    },
  };
}

function pickFrom(shape: Shape, value: unknown): Variant {
  return shape.kind === 'choice' ? shape.pick(value) : shape;
}

function unionShape(type: TypeOfKind<'union'>, namespace: string): ChoiceShape {
  const label = printType(type);
  return {
    kind: 'choice',
    label,
    usual: undefined,
    variants: once(() => {
      const variants = [...new Set(type.options.flatMap((option) => variantsOf(shapeOf(option, namespace))))];
      const names = variants.map(({ typeName }) => `${typeName.localName} ${typeName.namespace}`);
      if (new Set(names).size < names.length) throw undeclarable(label, 'two of its options have the same name');
      return variants;
    }),
    pick(value) {
      let converting: Type | undefined;
      for (const option of type.options) {
        try {
          if (Object.is(checkFor(option)(value), value)) return pickFrom(shapeOf(option, namespace), value);
          converting ??= option;
        } catch (error) {
          if (!isPathError(error)) throw error;
        }
      }
      if (!converting) throw mismatch(label, value);
      return pickFrom(shapeOf(converting, namespace), value);
    },
  };
}

function anyShape(namespace: string): ChoiceShape {
  const of = (type: Type) => shapeOf(type, namespace) as Variant;
  const frozen: RecordShape = {
    ...members.wrapper(FROZEN_SET as TypeOfKind<'set'>, namespace, {}, 'frozenset'),
    build: ([set]) => new FrozenSet(set as Set<unknown>),
  };
  const fixed = once(() => [
    ...ANY_TYPES.map((name) => of(typeOf(name))),
    frozen,
    ...allEntries().flatMap((entry) => {
      try {
        return entryShape(entry, namespace);
      } catch {
        // A mistake in one registration is reported when that type is used.
        return [];
      }
    }),
  ]);
  return {
    kind: 'choice',
    label: 'a value of a built-in or registered type',
    usual: of(typeOf('string')),
    openIn: namespace,
    variants: () => fixed().concat([...enumsByName.values()].map(of)),
    pick(value) {
      const entry =
        typeof value === 'object' && value ? entryFor(Object.getPrototypeOf(value) ?? Object.prototype) : undefined;
      if (entry) return entryShape(entry, namespace);
      const name = typeNameOfValue(value);
      if (!name) throw mismatch(this.label, value);
      return name === 'frozenset' ? frozen : of(typeOf(name));
    },
  };
}

function makeShape(type: Bare, namespace: string): Shape {
  switch (type.kind) {
    case 'any':
      return anyShape(namespace);
    case 'ndarray':
      return arrayShape(namespace);
    case 'vector':
      return vectorShape(type.dtype, namespace);
    case 'enum':
      return enumShape(type, namespace);
    case 'list':
    case 'set':
    case 'dict':
      return members.wrapper(type, namespace, {}, madeUpName(type));
    case 'tuple':
      return tupleShape(type, namespace);
    case 'union':
      return unionShape(type, namespace);
    case 'class':
      return classShape(type.class, namespace);
    case 'struct':
      return structShape(type, namespace);
    default:
      return scalarShape(type, namespace);
  }
}

/** The shape of a type whose element is in `namespace`. */
export function shapeOf(type: Type, namespace: string): Shape {
  const { bare } = unwrap(type);
  return cached(bare.kind === 'any' ? ANY : bare, namespace, () => makeShape(bare, namespace));
}
