// Trying the options of a union.

import { isPathError } from '../values/errors.js';

export const NO_OPTION = Symbol('no option');

/** By union and value, for as long as the outermost choice takes. */
let choices: Map<object, Map<unknown, unknown>> | undefined;

/** The value as one option reads it, or NO_OPTION. */
export function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    if (!isPathError(error) || error.problem.endsWith('nesting, found more')) throw error;
    return NO_OPTION;
  }
}

/** Each option of a recursive union walks the same parts, which would double the time with every level. */
export function chooseOnce(union: object, value: unknown, choose: (value: unknown) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return choose(value);
  const outer = choices;
  choices ??= new Map();
  try {
    const known = choices.get(union) ?? new Map();
    choices.set(union, known);
    if (!known.has(value)) known.set(value, choose(value));
    return known.get(value);
  } finally {
    choices = outer;
  }
}
