// JavaScript objects that cross by reference: which do, and what Python is told that each can do.

import { types } from 'node:util';
import { HeldTrait } from '../protocol/index.js';
import { FrozenSet } from '../values/frozen-set.js';
import { isBuiltIn, isPlainObject, PLAIN } from '../values/objects.js';
import { type AnyFunction, isAsyncFunction, wrapping } from '../values/wrappers.js';
import { slotOf } from './slot.js';

/** Crosses as a reference to an object that would otherwise be copied. */
export class Lent {
  constructor(readonly target: object) {}
}

/** The kind of collection, if it is one that converts and can change. */
export function plainKindOf(value: unknown): HeldTrait | undefined {
  if (typeof value !== 'object' || value === null || PLAIN in value) return undefined;
  if (isPlainObject(value)) return HeldTrait.Record;
  const prototype = Object.getPrototypeOf(value);
  if (Array.isArray(value)) return isBuiltIn(prototype, 'Array') ? HeldTrait.Array : undefined;
  if (types.isMap(value)) return isBuiltIn(prototype, 'Map') ? HeldTrait.Map : undefined;
  return types.isSet(value) && !(value instanceof FrozenSet) && isBuiltIn(prototype, 'Set') ? HeldTrait.Set : undefined;
}

export function lentIfPlain(value: unknown): unknown {
  return !slotOf(value) && plainKindOf(value) ? new Lent(value as object) : value;
}

const boundMethods = new WeakMap<object, WeakMap<object, AnyFunction>>();
/** Of the bound functions that were an object's own properties. These go back to JavaScript as they were stored. */
const stored = new WeakMap<object, AnyFunction>();

/** The function, always called on `owner`. The same one each time, and with the function's own properties. */
export function boundTo(owner: object, method: AnyFunction, isOwn: boolean): AnyFunction {
  const known = boundMethods.get(owner) ?? new WeakMap<object, AnyFunction>();
  let bound = known.get(method);
  if (!bound) {
    bound = wrapping(new Proxy(method, { apply: (target, _, args) => Reflect.apply(target, owner, args) }), method);
    boundMethods.set(owner, known.set(method, bound));
    if (isOwn) stored.set(bound, method);
  }
  return bound;
}

export function asStored(held: object): object {
  return typeof held === 'function' ? (stored.get(held) ?? held) : held;
}

/** Python's special attributes, which outlast the proxy that they were set on. A decorator may set one and return. */
export const marks = new WeakMap<object, Map<string, unknown>>();

function protocolsOf(value: Record<string | symbol, unknown>): number {
  const has = (name: string | symbol): boolean => typeof value[name] === 'function';
  let traits = 0;
  if (has('then')) traits |= HeldTrait.Thenable;
  if (has(Symbol.iterator)) traits |= HeldTrait.Iterable;
  if (has(Symbol.asyncIterator)) traits |= HeldTrait.AsyncIterable;
  if (has('next')) {
    const isAsync = traits & HeldTrait.AsyncIterable;
    traits |= isAsync ? HeldTrait.AsyncIterator : HeldTrait.Iterator;
    if (has('throw') && has('return') && !has('send'))
      traits |= isAsync ? HeldTrait.AsyncGenerator : HeldTrait.Generator;
  }
  if (has(Symbol.dispose)) traits |= HeldTrait.Disposable;
  if (has(Symbol.asyncDispose)) traits |= HeldTrait.AsyncDisposable;
  // A getter may do anything, so it runs only when Python asks for the length.
  return 'length' in value || 'size' in value ? traits | HeldTrait.Sized : traits;
}

export function heldTraitsOf(value: object): number {
  return ownTraitsOf(value) | (marks.has(value) ? HeldTrait.Marked : 0);
}

function ownTraitsOf(value: object): number {
  if (typeof value === 'function') {
    return (
      HeldTrait.Callable |
      (isAsyncFunction(value) ? HeldTrait.AsyncFunction : 0) |
      (stored.has(value) ? HeldTrait.Bound : 0)
    );
  }
  if (types.isPromise(value)) return HeldTrait.Thenable | HeldTrait.Promise;
  if (value instanceof Error || types.isNativeError(value)) return HeldTrait.Error;
  const kind = plainKindOf(value);
  if (kind && kind !== HeldTrait.Record) return kind | HeldTrait.Plain;
  const traits = protocolsOf(value as Record<string, unknown>);
  if (kind) return (traits & ~HeldTrait.Sized) | kind | HeldTrait.Plain;
  return traits | (Array.isArray(value) ? HeldTrait.Array : types.isSet(value) ? HeldTrait.Set : 0);
}
