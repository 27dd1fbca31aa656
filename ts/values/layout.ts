// The arithmetic of shapes and strides, all in elements.

import { failure, mismatch } from './errors.js';

const MAX_DIMENSIONS = 64;

export function countOf(shape: readonly number[]): number {
  return shape.reduce((product, extent) => product * extent, 1);
}

export function checkedShape(shape: number | readonly number[]): readonly number[] {
  const extents = typeof shape === 'number' ? [shape] : shape;
  if (!Array.isArray(extents)) throw mismatch('a shape', shape);
  if (extents.length > MAX_DIMENSIONS)
    throw mismatch(`at most ${MAX_DIMENSIONS} dimensions`, extents.length, RangeError);
  for (const extent of extents) {
    if (!Number.isSafeInteger(extent) || extent < 0) throw mismatch('a whole number in a shape', extent, RangeError);
  }
  return Object.freeze([...extents]);
}

export function rowMajorStrides(shape: readonly number[]): readonly number[] {
  const strides = [...shape];
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--] || 1) strides[axis] = stride;
  return Object.freeze(strides);
}

/** Fills in one extent of -1. */
export function completedShape(shape: readonly number[], count: number): readonly number[] {
  const known = countOf(shape.filter((extent) => extent !== -1));
  const fits = shape.indexOf(-1) === shape.lastIndexOf(-1) && count % known === 0;
  const completed = shape.map((extent) => (extent === -1 && fits ? count / known : extent));
  if (completed.includes(-1) || countOf(completed) !== count) {
    throw failure(`expected a shape of ${count} elements, found [${shape.join(', ')}]`, RangeError);
  }
  return checkedShape(completed);
}

/** Counts from the end if negative. */
export function checkedIndex(index: unknown, extent: number, axis: number): number {
  if (typeof index !== 'number' || !Number.isInteger(index) || index < -extent || index >= extent) {
    throw mismatch(`an index into ${extent} elements on axis ${axis}`, index, RangeError);
  }
  return index < 0 ? index + extent : index;
}

/** What Python's `start:stop:step` takes of `extent` elements. */
export function span(extent: number, bounds: readonly unknown[]): { start: number; count: number; step: number } {
  const [from, to, step = 1] = bounds.map((bound) => {
    if (bound !== null && bound !== undefined && !Number.isInteger(bound)) throw mismatch('a whole bound', bound);
    return (bound ?? undefined) as number | undefined;
  });
  if (step === 0) throw mismatch('a step other than zero', step, RangeError);
  const [lowest, highest] = step > 0 ? [0, extent] : [-1, extent - 1];
  const clamp = (bound: number): number => Math.min(Math.max(bound < 0 ? bound + extent : bound, lowest), highest);
  const start = from === undefined ? (step > 0 ? lowest : highest) : clamp(from);
  const stop = to === undefined ? (step > 0 ? highest : lowest) : clamp(to);
  return { start, count: Math.max(Math.ceil((stop - start) / step), 0), step };
}
