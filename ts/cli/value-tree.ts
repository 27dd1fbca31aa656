import { types } from 'node:util';
import { entryFor } from '../registry/table.js';
import { Complex } from '../values/complex.js';
import { DateTime } from '../values/datetime.js';
import { isDType, isTypedArray } from '../values/dtype.js';
import { FrozenSet } from '../values/frozen-set.js';
import { NDArray } from '../values/ndarray.js';
import { isPlainObject } from '../values/objects.js';
import { Scalar } from '../values/scalar.js';
import { Tagged } from '../values/tagged.js';
import { Tuple } from '../values/tuple.js';
import { type Branch, preview } from './tree.js';

const PREVIEW_ELEMENTS = 6;

const spelt = (value: unknown): string => (Object.is(value, -0) ? '-0' : String(value));
const nameOf = (key: string): string => (/^[\w.]+$/.test(key) ? key : preview(key));

function arrayLabel(array: NDArray): string {
  const flat = array.reshape(-1);
  const first = Array.from({ length: Math.min(flat.size, PREVIEW_ELEMENTS) }, (_, index) => {
    const element = flat.get(index);
    // A float32 widened has digits that were never in it.
    return spelt(array.dtype === 'float32' ? Number((element as number).toPrecision(7)) : element);
  });
  return `${array.dtype}[${array.shape.join(', ')}] ${first.join(', ')}${flat.size > first.length ? ', ...' : ''}`.trimEnd();
}

/** Undefined for a value that has parts. */
function leafLabel(value: unknown): string | undefined {
  if (value === null) return 'none';
  if (typeof value === 'string') return `string ${preview(value)}`;
  if (typeof value === 'boolean') return `bool ${value}`;
  if (typeof value === 'bigint' || (Number.isSafeInteger(value) && !Object.is(value, -0))) return `int ${value}`;
  if (typeof value === 'number') return `float64 ${spelt(value)}`;
  if (value instanceof Scalar) return leafLabel(new Tagged(value.dtype, value.value));
  if (value instanceof Complex) return `complex128 ${value}`;
  if (Buffer.isBuffer(value))
    return `bytes[${value.length}] ${value.toString('hex', 0, 16)}${value.length > 16 ? '...' : ''}`.trimEnd();
  if (value instanceof NDArray || isTypedArray(value))
    return arrayLabel(value instanceof NDArray ? value : new NDArray(value));
  if (value instanceof Tagged && isDType(value.name))
    return `${value.name} ${value.name === 'float32' ? Number(Number(value.value).toPrecision(7)) : spelt(value.value)}`;
  const name = entryFor(Object.getPrototypeOf(value))?.name;
  return (
    name && `${name} ${value instanceof DateTime ? value.toIso() : preview(String(value)).slice(1).replace(/"$/, '')}`
  );
}

function partsOf(value: object): [kind: string, parts: [string, unknown][]] {
  const numbered = (items: Iterable<unknown>): [string, unknown][] =>
    Array.from(items, (item, index) => [String(index), item]);
  if (Array.isArray(value)) return [`${value instanceof Tuple ? 'tuple' : 'list'}[${value.length}]`, numbered(value)];
  if (types.isSet(value))
    return [`${value instanceof FrozenSet ? 'frozenset' : 'set'}[${value.size}]`, numbered(value)];
  if (types.isMap(value)) {
    const keyLabel = (key: unknown): string =>
      typeof key === 'string'
        ? nameOf(key)
        : (leafLabel(key) ??
          `(${partsOf(key as object)[1]
            .map(([, part]) => leafLabel(part) ?? '...')
            .join(', ')})`);
    return [`dict[${value.size}]`, Array.from(value, ([key, item]) => [keyLabel(key), item])];
  }
  if (isPlainObject(value))
    return [`dict[${Object.keys(value).length}]`, Object.entries(value).map(([key, item]) => [nameOf(key), item])];
  const { name, version, form, value: content } = value as Tagged;
  return [
    nameOf(name) + (version ? ` (version ${version})` : ''),
    form === 'value' ? [['value', content]] : partsOf(content as object)[1],
  ];
}

/** A value that is met again is shown once, which also ends a cycle. */
export function valueTree(value: unknown, prefix = '', path = 'the root', seen = new Map<unknown, string>()): Branch {
  const leaf = leafLabel(value);
  if (leaf !== undefined) return { label: prefix + leaf };
  if (seen.has(value)) return { label: `${prefix}the same as ${seen.get(value)}` };
  seen.set(value, path);
  const [kind, parts] = partsOf(value as object);
  const below = (name: string): string => (prefix ? `${path}.${name}` : name);
  return {
    label: prefix + kind,
    children: () => parts.map(([name, part]) => valueTree(part, `${name}: `, below(name), seen)),
  };
}
