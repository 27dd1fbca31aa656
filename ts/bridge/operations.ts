// What Python asks of a JavaScript object: python/pmc/_bridge/proxies is the other side.

import { join } from 'node:path';
import { inspect, types } from 'node:util';
import { HeldTrait, Mode, Operation, RequestFlag, SharedLane } from '../protocol/index.js';
import { keyByValue } from '../tape/keys.js';
import { asStored, boundTo, Lent, lentIfPlain, marks, plainKindOf } from '../tape/references.js';
import { type Slot, slotOf } from '../tape/slot.js';
import { describe, failure, mismatch } from '../values/errors.js';
import { setOwn } from '../values/objects.js';
import type { AnyFunction } from '../values/wrappers.js';
import { cancelCoroutine, isCoroutine } from './coroutines.js';
import { describeThrown, errorFor } from './errors.js';
import { isConstructor, mayUseThis } from './functions.js';
import { submit } from './jobs.js';
import { callbackSignature } from './parameters.js';

// biome-ignore lint/suspicious/noExplicitAny: Python may hold any object
type Any = any;

const SPLICED_AT_ONCE = 8192;

/** The parts of a collection that is held by reference are held so too, or a write to one would reach a copy. */
function partOf(whole: object, part: unknown): unknown {
  return typeof part === 'object' && (plainKindOf(whole) || whole === globalThis) ? lentIfPlain(part) : part;
}

/** The first of Python's spellings that the object has, or else the last. */
function nameIn(target: object, spellings: string[]): string {
  return spellings.find((name) => name in target) ?? spellings[spellings.length - 1];
}

function getProperty(target: Any, spellings: string[]): unknown[] {
  const name = nameIn(target, spellings);
  if (!(name in target)) return [];
  const value = target[name];
  if (typeof target === 'function' && name === 'prototype') return [lentIfPlain(value)];
  // These choose `this` themselves.
  if (typeof target === 'function' && /^(call|apply|bind)$/.test(name)) target = asStored(target);
  const isMethod = typeof value === 'function' && !slotOf(value) && mayUseThis(value);
  return [isMethod ? boundTo(target, value, Object.hasOwn(target, name)) : partOf(target, value)];
}

function setProperty(target: Any, [value, ...spellings]: Any[]): void {
  const name = nameIn(target, spellings);
  // Python lets any function be renamed, and libraries do.
  if (typeof target === 'function' && name === 'name') Object.defineProperty(target, name, { value });
  else target[name] = value;
}

function propertyNames(target: object): string[] {
  const names = new Set(Object.getOwnPropertyNames(target));
  for (let level = target; level && Object.getPrototypeOf(level); level = Object.getPrototypeOf(level)) {
    for (const name of Object.getOwnPropertyNames(level)) names.add(name);
  }
  return [...names];
}

/** A Map, or something that works like one, such as URLSearchParams. */
function isKeyed(target: Any): boolean {
  return (
    typeof target.get === 'function' && typeof target.has === 'function' && plainKindOf(target) !== HeldTrait.Record
  );
}

/** A key from Python is a new object each time, so it must be found by value. */
function keyedFor(target: Any, key: unknown): Any {
  const needsIndex = typeof key === 'object' && key !== null && (types.isMap(target) || types.isSet(target));
  return needsIndex && plainKindOf(target) && Object.isExtensible(target) ? keyByValue(target) : target;
}

function propertyKey(key: unknown): string | number {
  if (typeof key === 'string' || Number.isInteger(key)) return key as string | number;
  throw failure(`expected text or a whole number as the key of a JavaScript object, found ${describe(key)}`);
}

/** Null if the items must be searched one by one. */
function contains(target: Any, key: unknown): boolean | null {
  if (plainKindOf(target) === HeldTrait.Record) return hasProperty(target, key);
  if (typeof target.has === 'function') return Boolean(keyedFor(target, key).has(key));
  // An iterator's own search would close it.
  const searches = typeof target.includes === 'function' && !Array.isArray(target) && typeof target.next !== 'function';
  if (searches) return Boolean(target.includes(key));
  return typeof target[Symbol.iterator] === 'function' ? null : hasProperty(target, key);
}

/** What a plain object inherits is not part of its data. */
function hasProperty(target: object, key: unknown): boolean {
  if (typeof key !== 'string' && !Number.isInteger(key)) return false;
  return plainKindOf(target) ? Object.hasOwn(target, key as string) : (key as string) in target;
}

function getItem(target: Any, [key]: unknown[]): unknown[] {
  if (isKeyed(target)) return contains(target, key) ? [partOf(target, target.get(key))] : [];
  const isThere = Array.isArray(target) ? (key as number) < target.length : hasProperty(target, key);
  return isThere ? [partOf(target, target[key as string])] : [];
}

function setItem(target: Any, [key, value]: unknown[]): void {
  if (isKeyed(target)) keyedFor(target, key).set(key, value);
  else if (plainKindOf(target) === HeldTrait.Record) setOwn(target, String(propertyKey(key)), value);
  else target[propertyKey(key)] = value;
}

function deleteItem(target: Any, [key]: unknown[]): boolean {
  const isCollection = isKeyed(target) || types.isSet(target);
  if (!(isCollection ? contains(target, key) : hasProperty(target, key))) return false;
  if (isCollection) target.delete(key);
  else delete target[key as string];
  return true;
}

/** Array's own splice takes its items as arguments, and so only some thousands at a time. */
function splice(target: unknown[], [start, count, items]: [number, number, unknown[]]): void {
  const at = start < 0 ? Math.max(target.length + start, 0) : Math.min(start, target.length);
  target.splice(at, count);
  for (let done = 0; done < items.length; done += SPLICED_AT_ONCE) {
    target.splice(at + done, 0, ...items.slice(done, done + SPLICED_AT_ONCE));
  }
}

function clear(target: Any): void {
  if (Array.isArray(target)) target.length = 0;
  else if (plainKindOf(target) !== HeldTrait.Record) target.clear();
  else for (const key of Object.keys(target)) delete target[key];
}

function lengthOf(target: Any): unknown {
  if (plainKindOf(target) === HeldTrait.Record) return Object.keys(target).length;
  const length = 'length' in target ? target.length : target.size;
  return typeof length === 'function' ? length.call(target) : length;
}

/** An iterator that Python holds. It may be a plain object, which would otherwise cross as a dict. */
class Cursor {
  constructor(readonly iterator: object) {}
}

function openCursor(target: Any, [isAsync]: boolean[]): Cursor {
  return new Cursor(target[isAsync ? Symbol.asyncIterator : Symbol.iterator]?.() ?? target);
}

/** Gives [isDone, value], or a promise of it. */
function step(target: Any, move: 'next' | 'throw' | 'return', args: unknown[]): unknown {
  const iterator = target instanceof Cursor ? (target.iterator as Any) : target;
  if (move === 'throw' && !iterator.throw) throw args[0];
  const result = move === 'return' && !iterator.return ? { done: true } : iterator[move](...args);
  const listed = (found: IteratorResult<unknown>): unknown[] => {
    if (Object(found) !== found) throw mismatch(`{ value, done } from the ${move}() of an iterator`, found);
    return [Boolean(found.done), found.value];
  };
  return typeof result?.then === 'function' ? Promise.resolve(result).then(listed) : listed(result);
}

/** Calls Python's `settle(value, thrown)` when the promise settles, without waiting for the GIL. */
function subscribe(promise: PromiseLike<unknown>, [settle]: unknown[]): boolean {
  const slot = slotOf(settle) as Slot;
  const tell = (value: unknown, thrown: unknown): Promise<unknown> =>
    submit(slot, [], [value, thrown], RequestFlag.Call, Mode.Convert, { lane: SharedLane.Bridge });
  Promise.resolve(promise)
    .then((value) => tell(value, null))
    .catch((error) => tell(null, describeThrown(error)))
    // Python's loop has closed, so nothing is waiting.
    .catch(() => {})
    .finally(() => slot.release());
  return isCoroutine(promise);
}

function dispose(target: Any, [isAsync]: boolean[]): unknown {
  if (isAsync && target[Symbol.asyncDispose]) return Promise.resolve(target[Symbol.asyncDispose]()).then(() => null);
  target[Symbol.dispose]();
  return null;
}

function call(target: Any, args: unknown[]): unknown {
  if (isConstructor(target)) return construct(target, args);
  return args.length === 1 ? target(args[0]) : target(...args);
}

/** By reference, even a Map, since Python asked for that very object. */
function construct(target: Any, args: unknown[]): unknown {
  return lentIfPlain(new target(...args));
}

function requireFromWorkingDirectory(name: string): unknown {
  const { createRequire }: typeof import('node:module') = require('node:module');
  return lentIfPlain(createRequire(join(process.cwd(), 'python'))(name));
}

export const operations: Record<Operation, (target: Any, args: Any) => unknown> = {
  [Operation.Call]: call,
  [Operation.Construct]: construct,
  [Operation.IsInstance]: (target, [value]) => value instanceof target,
  [Operation.Parameters]: (target: AnyFunction) => callbackSignature(target),
  [Operation.Unbind]: asStored,

  [Operation.Get]: getProperty,
  [Operation.Set]: setProperty,
  [Operation.Delete]: (target, spellings) => delete target[nameIn(target, spellings)],
  [Operation.Names]: propertyNames,
  [Operation.Text]: (target) => String(target),
  [Operation.Inspect]: (target) => inspect(target, { depth: 1, breakLength: Number.POSITIVE_INFINITY }),
  [Operation.Copy]: (target) => target,
  [Operation.GetMark]: (target, [name]) => (marks.get(target)?.has(name) ? [marks.get(target)?.get(name)] : []),
  [Operation.SetMark]: (target, [name, value]) =>
    void marks.set(target, (marks.get(target) ?? new Map()).set(name, value)),

  [Operation.Length]: lengthOf,
  [Operation.GetItem]: getItem,
  [Operation.SetItem]: setItem,
  [Operation.DeleteItem]: deleteItem,
  [Operation.Contains]: (target, [key]) => contains(target, key),
  [Operation.Keys]: (target) => (isKeyed(target) || types.isSet(target) ? [...target.keys()] : Object.keys(target)),
  [Operation.Splice]: splice,
  [Operation.Clear]: clear,
  [Operation.Lend]: (_, [value]) => lentIfPlain(value),
  [Operation.Add]: (target, [member]) => void keyedFor(target, member).add(member),

  [Operation.Iterate]: openCursor,
  [Operation.Next]: (target, args) => step(target, 'next', args),
  [Operation.Throw]: (target, [raised]) => step(target, 'throw', [errorFor(raised)]),
  [Operation.Return]: (target) => step(target, 'return', []),
  [Operation.Subscribe]: subscribe,
  [Operation.Wait]: (thenable) => Promise.resolve(thenable),
  [Operation.Cancel]: cancelCoroutine,
  [Operation.Dispose]: dispose,

  [Operation.Require]: (_, [name]) => requireFromWorkingDirectory(name),
  [Operation.Global]: () => new Lent(globalThis),
};
