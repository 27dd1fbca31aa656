import { types } from 'node:util';
import { entryFor } from '../../registry/table.js';
import { printType, type Type } from '../../types/model.js';
import { dtypeOf, isTypedArray } from '../../values/dtype.js';
import { Complex, Float, FrozenSet, NDArray, Scalar, Tuple } from '../../values/index.js';
import { isPlainObject } from '../../values/objects.js';
import { isLocalName } from '../names.js';
import { unwrap } from './members.js';

const NAMED_LEVELS = 3;

/** A name for a type that may have none, such as `listOfInt32`. */
export function madeUpName(type: Type, depth = 0): string {
  const { bare } = unwrap(type);
  const joined = (words: readonly string[]) =>
    words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  const generic = (...parts: readonly Type[]) =>
    depth >= NAMED_LEVELS || parts.every((part) => part.kind === 'any')
      ? bare.kind
      : `${bare.kind}Of${joined(parts.map((part) => madeUpName(part, depth + 1)))}`;
  switch (bare.kind) {
    case 'list':
    case 'set':
      return generic(bare.item);
    case 'dict':
      return generic(bare.key, bare.value);
    case 'tuple':
      return generic(...(bare.items ?? []));
    case 'union':
      return generic(...bare.options);
    case 'vector':
      return `${bare.dtype}Array`;
    case 'enum':
      return isLocalName(bare.name) ? bare.name : 'enum';
    case 'class':
      return entryFor(bare.class.prototype)?.name ?? bare.class.name;
    case 'struct':
      if (bare.name !== undefined && isLocalName(bare.name)) return bare.name;
      return `with${joined(bare.fields.map(({ name }) => name.replace(/\W/g, '')))}`;
    default:
      return printType(bare);
  }
}

/** The built-in type that a value has, by the rules that take it to Python. */
export function typeNameOfValue(value: unknown): string | undefined {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'bool';
  if (typeof value === 'bigint' || (Number.isSafeInteger(value) && !Object.is(value, -0))) return 'int';
  if (typeof value === 'number' || value instanceof Float) return 'float64';
  if (value instanceof Scalar) return value.dtype;
  if (value instanceof Complex) return 'complex128';
  if (Buffer.isBuffer(value)) return 'bytes';
  if (isTypedArray(value)) return `${dtypeOf(value)}[]`;
  if (value instanceof NDArray) return value.ndim === 1 ? `${value.dtype}[]` : 'ndarray';
  if (Array.isArray(value)) return value instanceof Tuple ? 'tuple' : 'list';
  if (types.isSet(value)) return value instanceof FrozenSet ? 'frozenset' : 'set';
  return types.isMap(value) || isPlainObject(value) ? 'dict' : undefined;
}
