// float(): JavaScript has one type of number, and a whole one crosses as an int unless it is marked.

import { types } from 'node:util';
import { MAX_DEPTH } from '../protocol/index.js';
import { atIndex, atKey, failure, mismatch } from './errors.js';
import { FrozenSet } from './frozen-set.js';
import { isPlainObject, setOwn } from './objects.js';
import { Float } from './scalar.js';
import { emptyTuple, fillTuple, Tuple } from './tuple.js';
import { type AnyFunction, isAsyncFunction, wrapping } from './wrappers.js';

/** Copies a value, with cycles and shared parts kept. */
class Marker {
  private readonly copies = new Map<object, unknown>();
  private depth = 0;

  mark(value: unknown): unknown {
    if (typeof value === 'number' || typeof value === 'bigint') return new Float(value);
    if (!isCollection(value)) return value;
    if (this.copies.has(value)) return this.copies.get(value);
    if (++this.depth > MAX_DEPTH)
      throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more`, RangeError);
    const copy = Array.isArray(value) ? this.sequence(value) : types.isSet(value) ? this.set(value) : this.table(value);
    this.depth--;
    return copy;
  }

  private items(items: Iterable<unknown>, into: unknown[] = []): unknown[] {
    try {
      for (const item of items) into.push(this.mark(item));
    } catch (error) {
      throw atIndex(error, into.length);
    }
    return into;
  }

  private sequence(items: unknown[]): unknown {
    const copy = items instanceof Tuple ? emptyTuple() : [];
    this.copies.set(items, copy);
    return items instanceof Tuple ? fillTuple(copy, this.items(items)) : this.items(items, copy);
  }

  private set(members: Set<unknown>): unknown {
    const copy = new (members instanceof FrozenSet ? FrozenSet : Set)(this.items(members));
    this.copies.set(members, copy);
    return copy;
  }

  /** Keys stay as they are. */
  private table(table: object): unknown {
    const copy: Map<unknown, unknown> | Record<string, unknown> = types.isMap(table) ? new Map() : {};
    this.copies.set(table, copy);
    [...(types.isMap(table) ? table : Object.entries(table))].forEach(([key, item], index) => {
      try {
        if (copy instanceof Map) copy.set(key, this.mark(item));
        else setOwn(copy, key as string, this.mark(item));
      } catch (error) {
        throw atKey(error, key, index);
      }
    });
    return copy;
  }
}

function isCollection(value: unknown): value is object {
  return Array.isArray(value) || isPlainObject(value) || types.isMap(value) || types.isSet(value);
}

function marked(value: unknown): unknown {
  if (typeof value === 'number') return new Float(value);
  return types.isPromise(value) ? value.then(marked) : new Marker().mark(value);
}

function returningFloats(source: AnyFunction): AnyFunction {
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return marked(Reflect.apply(source, this, args));
  }
  Object.defineProperties(wrapper, { name: { value: source.name }, length: { value: source.length } });
  if (isAsyncFunction(source)) Object.defineProperty(wrapper, Symbol.toStringTag, { value: 'AsyncFunction' });
  return wrapping(wrapper, source);
}

/** A number that crosses as a float, even when it is whole. */
export function float(value: number | bigint): Float;
/** For passing to Python: a copy whose numbers, at any depth, cross as floats, or a function whose results do. */
export function float<T extends object>(value: T): T;
export function float(value: unknown): unknown {
  if (typeof value === 'function') return returningFloats(value as AnyFunction);
  if (isCollection(value)) return marked(value);
  if (ArrayBuffer.isView(value))
    throw mismatch('numbers with no type of their own. For an array, use Float64Array.from', value);
  return new Float(value as number);
}
