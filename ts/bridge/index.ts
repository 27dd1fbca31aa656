import { receiveWith } from '../native.js';
import { Origin } from '../protocol/index.js';
import { Keywords as KeywordArguments } from '../tape/keywords.js';
import { adopters, slotOf } from '../tape/slot.js';
import { describe } from '../values/errors.js';
import { adoptPythonObject } from './adopt.js';
import { dispatch } from './dispatch.js';
import { ensureStarted } from './interpreter.js';
import type { Keywords } from './types.js';

export type { AsyncOptions } from './async-handle.js';
export { PythonError } from './errors.js';
export type { PythonConfig } from './interpreter.js';
export type { Stats, ViewOptions } from './memory.js';
export { python } from './python.js';
export type { Async, Keywords, PyHandle } from './types.js';

receiveWith(dispatch);
adopters[Origin.Python] = adoptPythonObject;
// An object of another thread's JavaScript is reached through its Python proxy.
adopters[Origin.JavaScript] = (source, attachment, sort) => {
  ensureStarted();
  return adoptPythonObject(source, attachment, sort);
};

/** Keyword arguments, as the last argument of a call. A bare object is always a dict. */
export function kw<const T extends object>(values: T): Keywords<T> {
  if (slotOf(values)) throw new TypeError('expected an object of keyword arguments, found a handle: use python.toJS');
  if (Object.prototype.toString.call(values) !== '[object Object]') {
    throw new TypeError(`expected an object of keyword arguments, found ${describe(values)}`);
  }
  return new KeywordArguments(values as Record<string, unknown>) as unknown as Keywords<T>;
}
