// The one vocabulary of types, in the form that code switches on. `typeOf` makes it from what users write.

import { type DType, isDType } from '../values/dtype.js';
import { mismatch } from '../values/errors.js';

// biome-ignore lint/suspicious/noExplicitAny: a constructor with any parameters
export type Class<T = unknown> = abstract new (...args: any[]) => T;

export interface Field {
  readonly name: string;
  readonly type: Type;
}

export type Type =
  | { readonly kind: 'any' | 'bool' | 'int' | 'string' | 'bytes' | 'ndarray' }
  /** Of fixed width: integral, float or complex. */
  | { readonly kind: 'number'; readonly dtype: DType }
  | { readonly kind: 'vector'; readonly dtype: DType }
  | { readonly kind: 'list'; readonly item: Type; readonly min: number; readonly max: number }
  /** Without items, any tuple. */
  | { readonly kind: 'tuple'; readonly items: readonly Type[] | undefined }
  | { readonly kind: 'set'; readonly item: Type }
  | { readonly kind: 'dict'; readonly key: Type; readonly value: Type }
  /** `fallback` is undefined if there is none. */
  // With `staysMissing`, a missing field is not read as null, because its receiver has a default of its own.
  | { readonly kind: 'optional'; readonly inner: Type; readonly fallback: unknown; readonly staysMissing?: true }
  /** From each member's name to its value in JavaScript. */
  // With `isText`, a member goes out as its bare name, as one of Python's Literal does.
  | {
      readonly kind: 'enum';
      readonly name: string;
      readonly members: ReadonlyMap<string, unknown>;
      readonly isText?: true;
    }
  | { readonly kind: 'union'; readonly options: readonly Type[] }
  /** The registry has its entry, once it is registered. */
  | { readonly kind: 'class'; readonly class: Class }
  /** A plain object with these fields. */
  | {
      readonly kind: 'struct';
      readonly name: string | undefined;
      readonly fields: readonly Field[];
      readonly xml?: unknown;
    }
  | { readonly kind: 'lazy'; readonly get: () => Type }
  /** The same values as `inner`. In XML, an attribute. */
  | { readonly kind: 'attribute'; readonly inner: Type };

export type TypeOfKind<K extends Type['kind']> = Extract<Type, { kind: K }>;

/** What the functions of `t` return. */
export class Descriptor<T = unknown> {
  /** Never set: it carries the static type. */
  declare readonly described?: T;

  constructor(readonly type: Type) {}
}

export const ANY: Type = { kind: 'any' };

const NAMED = new Map<string, Type>([
  ...(['any', 'bool', 'int', 'string', 'bytes', 'ndarray'] as const).map((kind) => [kind, { kind }] as const),
  ['list', { kind: 'list', item: ANY, min: 0, max: Number.POSITIVE_INFINITY }],
  ['tuple', { kind: 'tuple', items: undefined }],
  ['set', { kind: 'set', item: ANY }],
  ['dict', { kind: 'dict', key: ANY, value: ANY }],
]);

const classTypes = new WeakMap<Class, Type>();

function typeNamed(name: string): Type {
  const known = NAMED.get(name);
  if (known) return known;
  const element = name.replace(/\[]$/, '');
  if (!isDType(element)) throw mismatch("a type such as 'int32', 'string' or 'float32[]'", name);
  const type: Type = element === name ? { kind: 'number', dtype: element } : { kind: 'vector', dtype: element };
  NAMED.set(name, type);
  return type;
}

export function typeOf(spec: unknown): Type {
  if (spec instanceof Descriptor) return spec.type;
  if (typeof spec === 'string') return typeNamed(spec);
  if (typeof spec !== 'function' || !spec.prototype)
    throw mismatch("a type's name, a class or a descriptor of t", spec);
  if (!classTypes.has(spec as Class)) classTypes.set(spec as Class, { kind: 'class', class: spec as Class });
  return classTypes.get(spec as Class) as Type;
}

/** Past `lazy` and `attribute`, which say nothing about the values. */
export function resolved(type: Type): Exclude<Type, { kind: 'lazy' | 'attribute' }> {
  if (type.kind === 'lazy') return resolved(type.get());
  return type.kind === 'attribute' ? resolved(type.inner) : type;
}

export function isOptional(type: Type): boolean {
  return resolved(type).kind === 'optional';
}

/** For messages and help. */
export function printType(type: Type, depth = 0): string {
  const inner = (...types: readonly Type[]): string[] => types.map((part) => printType(part, depth + 1));
  const generic = (name: string, ...parts: readonly Type[]): string =>
    parts.every((part) => part === ANY) ? name : `${name}[${inner(...parts).join(', ')}]`;
  if (depth > 6) return '...';
  switch (type.kind) {
    case 'number':
      return type.dtype;
    case 'vector':
      return `${type.dtype}[]`;
    case 'list':
    case 'set':
      return generic(type.kind, type.item);
    case 'tuple':
      return type.items ? `tuple[${inner(...type.items).join(', ')}]` : 'tuple';
    case 'dict':
      return generic('dict', type.key, type.value);
    case 'optional':
      return `${printType(type.inner, depth)} or null`;
    case 'enum':
      return `${type.name} (${[...type.members.keys()].join(', ')})`;
    case 'union':
      return inner(...type.options).join(' or ');
    case 'class':
      return type.class.name;
    case 'struct':
      return type.name ?? `{${type.fields.map((field) => field.name).join(', ')}}`;
    case 'lazy':
      return inner(type.get())[0];
    case 'attribute':
      return printType(type.inner, depth);
    default:
      return type.kind;
  }
}
