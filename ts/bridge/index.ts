import { receiveWith } from '../native.js';
import { Origin } from '../protocol/index.js';
import { Keywords as KeywordArguments } from '../tape/keywords.js';
import { adopters, slotOf } from '../tape/slot.js';
import { describe } from '../values/errors.js';
import { adoptPythonObject } from './adopt.js';
import { collectIfGrown } from './collector.js';
import { dispatch } from './dispatch.js';
import { handleOf } from './handle.js';
import { ensureStarted } from './interpreter.js';
import { callRuntime, watchMemoryWith } from './invoke.js';
import type { Keywords } from './types.js';

export type { AsyncOptions } from './async-handle.js';
export { PythonError } from './errors.js';
export type { PythonConfig } from './interpreter.js';
export type { Stats, StatsOptions, ViewOptions } from './memory.js';
export { python } from './python.js';
export type * as stubs from './stubs.js';
export { type Py, py } from './template.js';
export type { Async, Keywords, PyHandle, Referred } from './types.js';

receiveWith(dispatch);
watchMemoryWith(collectIfGrown);
adopters[Origin.Python] = adoptPythonObject;
// An object of another thread's JavaScript is reached through its Python proxy.
adopters[Origin.JavaScript] = (source, attachment, traits) => {
  ensureStarted();
  return adoptPythonObject(source, attachment, traits);
};

/** Keyword arguments, as the last argument of a call. A bare object is always a dict. Takes a Python mapping too. */
export function kw<const T extends object>(values: T): Keywords<T> {
  if (handleOf(values)) {
    const converted = () => callRuntime('plain_dict', [values]) as Record<string, unknown>;
    return new KeywordArguments(converted, values) as unknown as Keywords<T>;
  }
  if (slotOf(values) || Object.prototype.toString.call(values) !== '[object Object]') {
    throw new TypeError(`expected an object of keyword arguments, found ${describe(values)}`);
  }
  return new KeywordArguments(values as Record<string, unknown>) as unknown as Keywords<T>;
}
