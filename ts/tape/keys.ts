// Python finds a key by its value, and JavaScript by its identity. A Map or Set from Python whose keys are objects gets
// methods of its own, so that `map.get(tuple(1, 2))` finds the key that Python made.

import { types } from 'node:util';
import { entryFor } from '../registry/table.js';
import { FrozenSet } from '../values/frozen-set.js';
import { Complex, Float, Scalar, Tagged } from '../values/index.js';
import { slotOf } from './slot.js';

type Keyed = Map<unknown, unknown> | Set<unknown>;

/** Deeper parts are left out of a hash. */
const HASHED_DEPTH = 8;

/** What an object is equal by: a label and parts. Undefined if it is equal only to itself. */
function partsOf(key: object): [label: string, parts: readonly unknown[]] | undefined {
  if (Array.isArray(key)) return ['tuple', key];
  if (Buffer.isBuffer(key)) return ['bytes', [key.toString('latin1')]];
  if (key instanceof Complex) return ['complex', [key.re, key.im]];
  if (key instanceof Tagged)
    return [key.name, key.form === 'fields' ? Object.values(key.value as object) : [key.value]];
  if (types.isDate(key)) {
    const { extraMicroseconds = 0, isNaive = false } = key as { extraMicroseconds?: number; isNaive?: boolean };
    return ['datetime', [key.getTime(), extraMicroseconds, isNaive]];
  }
  const prototype = Object.getPrototypeOf(key);
  const entry = prototype && entryFor(prototype);
  if (!entry) return undefined;
  return [entry.name, entry.fields?.map(({ name }: { name: string }) => Reflect.get(key, name)) ?? [entry.encode(key)]];
}

function plainKey(key: unknown): unknown {
  const plain = key instanceof Float || key instanceof Scalar ? key.value : key;
  return typeof plain === 'bigint' && BigInt(Number(plain)) === plain ? Number(plain) : plain;
}

function hashOf(given: unknown, depth = 0): string {
  const key = plainKey(given);
  if (Object(key) !== key) return String(key ?? null);
  const slot = slotOf(key);
  if (slot || depth > HASHED_DEPTH) return slot?.keyHash() ?? '';
  const hashes = (parts: Iterable<unknown>): string[] => Array.from(parts, (part) => hashOf(part, depth + 1));
  return `(${types.isSet(key) ? hashes(key).sort() : hashes(partsOf(key as object)?.[1] ?? [])})`;
}

function areEqual(first: unknown, second: unknown): boolean {
  const [one, other] = [plainKey(first) ?? null, plainKey(second) ?? null];
  if (one === other) return true;
  if (Object(one) !== one || Object(other) !== other) return false;
  const [slot, otherSlot] = [slotOf(one), slotOf(other)];
  if (slot || otherSlot) return otherSlot !== undefined && slot?.equalsKey(otherSlot) === true;
  if (types.isSet(one) && types.isSet(other)) {
    return one.size === other.size && [...one].every((member) => [...other].some((each) => areEqual(member, each)));
  }
  const [label, parts] = partsOf(one as object) ?? [];
  const [otherLabel, otherParts] = partsOf(other as object) ?? [];
  if (!parts || label !== otherLabel || parts.length !== otherParts?.length) return false;
  return parts.every((part, index) => areEqual(part, otherParts[index]));
}

/** By hash. Made on the first look-up that needs it. */
const indexes = new WeakMap<Keyed, Map<string, unknown[]>>();

const own = (keyed: Keyed): Keyed => (types.isMap(keyed) ? Map.prototype : Set.prototype);

/** Two Arrays stay two keys, as anywhere in JavaScript, though one can be used to look for a tuple. */
function goesByValue(key: unknown): boolean {
  if (Object(key) !== key) return false;
  if (Array.isArray(key) || types.isSet(key)) return Object.isFrozen(key);
  return slotOf(key) ? slotOf(key)?.keyHash() !== undefined : partsOf(key as object) !== undefined;
}

function indexOf(keyed: Keyed): Map<string, unknown[]> {
  let index = indexes.get(keyed);
  if (!index) {
    index = new Map();
    for (const key of keyed.keys()) if (goesByValue(key)) file(index, key);
    indexes.set(keyed, index);
  }
  return index;
}

function file(index: Map<string, unknown[]>, key: unknown): void {
  const hash = hashOf(key);
  if (!index.get(hash)?.push(key)) index.set(hash, [key]);
}

/** The equal key that is there, or else the given one. */
function storedKey(keyed: Keyed, key: unknown): unknown {
  if (Object(key) !== key || own(keyed).has.call(keyed, key)) return key;
  return (
    indexOf(keyed)
      .get(hashOf(key))
      ?.find((candidate) => own(keyed).has.call(keyed, candidate) && areEqual(candidate, key)) ?? key
  );
}

function keyToAdd(keyed: Keyed, key: unknown): unknown {
  if (!goesByValue(key)) return key;
  const stored = storedKey(keyed, key);
  if (!own(keyed).has.call(keyed, stored)) file(indexOf(keyed), key);
  return stored;
}

const common = {
  has(this: Keyed, key: unknown): boolean {
    return own(this).has.call(this, storedKey(this, key));
  },
  delete(this: Keyed, key: unknown): boolean {
    const stored = storedKey(this, key);
    const [index, hash] = [indexes.get(this), Object(key) === key ? hashOf(stored) : undefined];
    if (index && hash !== undefined) {
      const rest = index.get(hash)?.filter((each) => each !== stored) ?? [];
      if (rest.length > 0) index.set(hash, rest);
      else index.delete(hash);
    }
    return own(this).delete.call(this, stored);
  },
  clear(this: Keyed): void {
    indexes.delete(this);
    own(this).clear.call(this);
  },
};

/** Not enumerable, so that the collection prints and compares as before. */
function hidden(methods: object): PropertyDescriptorMap {
  return Object.fromEntries(
    Object.entries(methods).map(([name, value]) => [name, { value, writable: true, configurable: true }]),
  );
}

const FOR_MAPS = hidden({
  ...common,
  get(this: Map<unknown, unknown>, key: unknown): unknown {
    return Map.prototype.get.call(this, storedKey(this, key));
  },
  set(this: Map<unknown, unknown>, key: unknown, value: unknown): unknown {
    return Map.prototype.set.call(this, keyToAdd(this, key), value);
  },
});

/** Node's deepEqual pairs up the members of two Sets, and loses count unless `has` goes by identity. */
function isCalledByDeepEqual(method: (...args: never[]) => unknown): boolean {
  const caller: { stack?: string } = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 1);
  Error.captureStackTrace(caller, method);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return String(caller.stack).includes('node:internal/util/comparisons');
}

function hasMember(this: Set<unknown>, member: unknown): boolean {
  const stored = storedKey(this, member);
  return Set.prototype.has.call(this, stored) && (Object.is(stored, member) || !isCalledByDeepEqual(hasMember));
}

const FOR_SETS = hidden({
  ...common,
  has: hasMember,
  add(this: Set<unknown>, member: unknown): unknown {
    return Set.prototype.add.call(this, keyToAdd(this, member));
  },
});

export function keyByValue<T extends Keyed>(keyed: T): T {
  return Object.hasOwn(keyed, 'has') ? keyed : Object.defineProperties(keyed, types.isMap(keyed) ? FOR_MAPS : FOR_SETS);
}

export function frozenByValue(members: Set<unknown>): FrozenSet {
  if (!Object.hasOwn(members, 'has')) return new FrozenSet(members);
  // Round the constructor, which would freeze it first.
  const frozen = Object.setPrototypeOf(new Set(members), FrozenSet.prototype);
  return Object.freeze(Object.defineProperty(frozen, 'has', FOR_SETS.has));
}
