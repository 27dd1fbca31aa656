// Going through the values of a column, and saying where one does not fit.

import { types } from 'node:util';
import { atField, atIndex, failure } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import { DEEPEST } from './description.js';
import { isNull } from './wanted.js';

/** Thrown by a column's builder. Each parent turns the position into its own, and adds a step to the error's path. */
export class Misfit {
  constructor(
    readonly position: number,
    readonly error: unknown,
  ) {}
}

/** Skips nulls. */
export function eachValue(values: readonly unknown[], visit: (value: unknown, position: number) => void): void {
  let position = 0;
  try {
    for (; position < values.length; position++) {
      const value = values[position];
      if (!isNull(value)) visit(value, position);
    }
  } catch (error) {
    throw new Misfit(position, error);
  }
}

/** Builds a child column, with `locate` to place a value of it that does not fit. */
export function inChild<T>(build: () => T, locate: (position: number, error: unknown) => Misfit): T {
  try {
    return build();
  } catch (thrown) {
    throw thrown instanceof Misfit ? locate(thrown.position, thrown.error) : thrown;
  }
}

/** Columns are built level by level, where a cycle with branches would fill the memory before it met the limit. */
export function checkDepth(value: unknown, depth = 1): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth >= DEEPEST) throw failure(`expected under ${DEEPEST} levels of nesting, found more`, RangeError);
  if (Array.isArray(value)) {
    let index = 0;
    try {
      for (; index < value.length; index++) checkDepth(value[index], depth + 1);
    } catch (error) {
      throw atIndex(error, index);
    }
  } else if (isPlainObject(value)) {
    for (const name in value) {
      try {
        checkDepth(value[name], depth + 1);
      } catch (error) {
        throw atField(error, name);
      }
    }
  } else if (types.isMap(value)) {
    // Arrow has a map's keys and values in a struct.
    for (const entry of value) checkDepth(entry, depth + 1);
  }
}
