// The targets of the handles' proxies. A handle keeps its state in its handler, so all share these two.

import { inspect } from 'node:util';

/** The property under which a proxy offers the text for console.log. */
export const INSPECT = Symbol('pmc.inspect');

// util.inspect looks past a proxy to its target, but calls what it finds there on the proxy.
function inspectProxy(this: { [INSPECT]?: string }): string {
  return this[INSPECT] ?? '[Python object]';
}

export const OBJECT_TARGET: object = Object.create({ [inspect.custom]: inspectProxy });

// A bound function takes `new`, and has no fixed `prototype` property that a proxy would have to report.
// biome-ignore lint/complexity/useArrowFunction: an arrow function does not take `new`
export const FUNCTION_TARGET: object = function () {}.bind(null);
Object.setPrototypeOf(
  FUNCTION_TARGET,
  Object.create(Function.prototype, { [inspect.custom]: { value: inspectProxy } }),
);

/** Traps that keep the shared targets as they are. */
export const refuseChanges = {
  defineProperty: (): boolean => false,
  preventExtensions: (): boolean => false,
  setPrototypeOf: (): boolean => false,
};
