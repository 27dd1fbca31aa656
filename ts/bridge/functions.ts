// What sort of function a function is, which decides how Python calls it.

import { type AnyFunction, innermost } from '../values/wrappers.js';

/** These convert when they are called, which is what a callback is for. */
const CONVERTERS = new Set(['BigInt', 'Boolean', 'Number', 'String', 'Symbol']);

const constructors = new WeakMap<object, boolean>();

function looksLikeClass(candidate: AnyFunction): boolean {
  const { value: prototype, writable } = Object.getOwnPropertyDescriptor(candidate, 'prototype') ?? {};
  if (typeof candidate.name === 'string' && CONVERTERS.has(candidate.name)) return /^class\b/.test(String(candidate));
  if (writable !== true || Object(prototype) !== prototype) return writable === false;
  // An old-style one, such as EventEmitter, has a capital and methods.
  const hasMethods =
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).some(
      ([name, { value }]) => name !== 'constructor' && typeof value === 'function',
    ) || Object.getPrototypeOf(Object.getPrototypeOf(prototype) ?? {}) !== null;
  return hasMethods && /^[A-Z]/.test(String(candidate.name)) && !(Symbol.toStringTag in candidate);
}

/** Whether calling it from Python means `new`. */
export function isConstructor(candidate: AnyFunction): boolean {
  if (candidate.prototype === undefined) return false;
  if (!constructors.has(candidate)) constructors.set(candidate, looksLikeClass(candidate));
  return constructors.get(candidate) as boolean;
}

export function mayUseThis(candidate: AnyFunction): boolean {
  if (candidate.prototype !== undefined) return !isConstructor(candidate);
  const isArrow = /^(async\s*)?(\(|[\w$]+\s*=>)/.test(Function.prototype.toString.call(innermost(candidate)));
  return !isArrow;
}
