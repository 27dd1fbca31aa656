// The type of a column that fromRows builds: as it was declared, or as its values suggest.

import { types } from 'node:util';
import { checkFor } from '../types/conform.js';
import { type Class, printType, resolved, type Type } from '../types/model.js';
import { dtypeOf, isTypedArray } from '../values/dtype.js';
import { failure } from '../values/errors.js';
import { DateTime, Decimal, Float, PlainDate, PlainTime, Scalar, Tagged, TimeDelta, UUID } from '../values/index.js';
import { isPlainObject } from '../values/objects.js';
import { EXTENSION, type Field, formatOfDType } from './description.js';

/** A Field, of which the values decide whatever is left out. */
export interface Wanted extends Partial<Omit<Field, 'children' | 'dictionary'>> {
  readonly children?: readonly Wanted[];
  readonly dictionary?: Wanted | null;
  /** A struct takes fields besides its `children`. */
  readonly isOpen?: true;
  /** Checks or replaces each value first, nulls too. */
  readonly prepare?: (value: unknown) => unknown;
}

/** Formats whose zone, or whose precision and scale, the values decide. */
export const ANY_TIMESTAMP = 'ts';
export const ANY_DECIMAL = 'd';

const CLASSES = new Map<Class, Wanted>([
  [Date, { format: ANY_TIMESTAMP }],
  [DateTime, { format: ANY_TIMESTAMP }],
  [PlainDate, { format: 'tdD' }],
  [PlainTime, { format: 'ttu' }],
  [TimeDelta, { format: 'tDu' }],
  [Decimal, { format: ANY_DECIMAL }],
  [
    UUID,
    {
      format: 'w:16',
      metadata: [
        [EXTENSION, 'arrow.uuid'],
        ['ARROW:extension:metadata', ''],
      ],
    },
  ],
]);

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

function inferNumbers(values: readonly unknown[]): Wanted {
  let format = 'l';
  for (let row = 0; row < values.length; row++) {
    const given = values[row];
    const value = typeof given === 'object' && given instanceof Scalar ? scalarValue(given) : given;
    if (typeof value === 'number') {
      if (!Number.isSafeInteger(value) || Object.is(value, -0)) format = 'g';
    } else if (typeof value === 'bigint') {
      if (value >= 2n ** 63n && format === 'l') format = 'L';
    } else if (value instanceof Float) {
      format = 'g';
    } else if (value instanceof Decimal) {
      return { format: ANY_DECIMAL };
    }
  }
  return { format };
}

function scalarValue({ dtype, value }: Scalar): unknown {
  return dtype.startsWith('float') ? new Float(value as number) : value;
}

/** The first value tells the kind, and the column's builder refuses any of another. Undefined if it has no kind. */
export function inferred(first: unknown, values: readonly unknown[]): Wanted | undefined {
  const all = (test: (value: unknown) => boolean): boolean => values.every((value) => isNull(value) || test(value));
  if (typeof first === 'string') return { format: 'u' };
  if (typeof first === 'boolean') return { format: 'b' };
  if (first instanceof Scalar) {
    const format = formatOfDType(first.dtype);
    if (format === 'b' || all((value) => value instanceof Scalar && value.dtype === first.dtype)) {
      return format ? { format } : undefined;
    }
    return inferNumbers(values);
  }
  if (typeof first === 'number' || typeof first === 'bigint' || first instanceof Float) return inferNumbers(values);
  if (Buffer.isBuffer(first)) return { format: 'z' };
  if (isTypedArray(first) && all((value) => isTypedArray(value) && dtypeOf(value) === dtypeOf(first))) {
    return { format: '+l', children: [{ format: formatOfDType(dtypeOf(first)) }] };
  }
  if (Array.isArray(first) || isTypedArray(first)) return { format: '+l' };
  if (types.isMap(first)) return { format: '+m' };
  if (types.isDate(first)) return CLASSES.get(Date);
  if (isPlainObject(first)) return { format: '+s', isOpen: true };
  return [...CLASSES].find(([Known]) => first instanceof Known)?.[1];
}

function unlessNull(check: (value: unknown) => unknown): (value: unknown) => unknown {
  return (value) => (isNull(value) ? null : check(value));
}

function wantedOrNothing(type: ReturnType<typeof resolved>, within: readonly Type[]): Wanted | undefined {
  const inner = (part: Type): Wanted => declared(part, [...within, type]);
  switch (type.kind) {
    case 'any':
      return {};
    case 'bool':
    case 'int':
    case 'string':
    case 'bytes':
      return { format: { bool: 'b', int: 'l', string: 'u', bytes: 'z' }[type.kind] };
    case 'number':
    case 'vector': {
      const format = formatOfDType(type.dtype);
      return format ? (type.kind === 'number' ? { format } : { format: '+l', children: [{ format }] }) : undefined;
    }
    case 'list': {
      const isCounted = type.min > 0 || Number.isFinite(type.max);
      const prepare = isCounted ? unlessNull(checkFor({ ...type, item: { kind: 'any' } })) : undefined;
      return { format: '+l', children: [inner(type.item)], prepare };
    }
    case 'dict':
      return { format: '+m', children: [{ children: [inner(type.key), inner(type.value)] }] };
    case 'struct':
      return { format: '+s', children: type.fields.map((field) => ({ ...inner(field.type), name: field.name })) };
    case 'optional': {
      const wanted = inner(type.inner);
      const { prepare = (value) => value } = wanted;
      if (type.fallback === undefined) return wanted;
      return { ...wanted, prepare: (value) => prepare(value === undefined ? type.fallback : value) };
    }
    case 'enum': {
      const check = checkFor(type, true);
      const nameOf = (member: unknown): unknown => (member instanceof Tagged ? member.value : member);
      return { format: 'i', dictionary: { format: 'u' }, prepare: unlessNull((value) => nameOf(check(value))) };
    }
    case 'class':
      return CLASSES.get(type.class);
    default:
      return undefined;
  }
}

/** From the package's own vocabulary of types. */
export function declared(given: Type, within: readonly Type[] = []): Wanted {
  const type = resolved(given);
  const wanted = within.includes(type) ? undefined : wantedOrNothing(type, within);
  if (!wanted) throw failure(`expected a type that a column can have, found ${printType(type)}`);
  return wanted;
}
