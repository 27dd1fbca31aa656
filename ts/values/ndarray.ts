import { Complex } from './complex.js';
import type { Storage, TypedArray } from './dtype.js';
import { arrayClassOf, checkedDType, type DType, dtypeOf, isComplex, isTypedArray } from './dtype.js';
import { type Element, type ElementOf, loadElement, storeElement } from './elements.js';
import { atIndex, failure, mismatch } from './errors.js';
import { indexing } from './indexing.js';
import { forJson } from './json.js';
import { checkedIndex, checkedShape, completedShape, countOf, rowMajorStrides, span } from './layout.js';
import { Slice } from './ranges.js';

export type Nested<T> = T | Nested<T>[];
type NestedInput = Element | TypedArray | NDArray | readonly NestedInput[];

/** An index drops its axis, `[start, stop, step]` or a Slice narrows it, and null keeps it whole. */
export type AxisSelection = number | readonly (number | null | undefined)[] | Slice | null | undefined;

/** Takes `f(1, 2)` and `f([1, 2])` alike. */
function spread<T>(args: readonly (T | readonly T[])[]): readonly T[] {
  return (args.length === 1 && Array.isArray(args[0]) ? args[0] : args) as readonly T[];
}

function isLevel(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value) || (value instanceof NDArray && value.ndim > 0);
}

function naturalDType(first: unknown): DType {
  if (typeof first === 'boolean') return 'bool';
  if (typeof first === 'bigint') return 'int64';
  return first instanceof Complex ? 'complex128' : 'float64';
}

/** An n-dimensional view of a TypedArray, as numpy lays it out. It does no arithmetic. */
export class NDArray<D extends DType = DType> {
  /** A row, as a view, or an element of a vector. A negative index counts from the end. */
  // biome-ignore lint/suspicious/noExplicitAny: which of the two it is depends on the shape
  [index: number]: any;

  /** For float16 the bits, and for complex numbers the real and imaginary parts in turn. */
  readonly data: Storage[D];
  readonly dtype: D;
  readonly shape: readonly number[];
  /** In elements. */
  readonly strides: readonly number[];
  /** Of the first element in `data`, in elements. */
  readonly offset: number = 0;

  /** Shares `data`, which is row-major. */
  constructor(data: Storage[D] | TypedArray, shape?: number | readonly number[], options: { dtype?: D } = {}) {
    const natural = dtypeOf(data);
    this.dtype = checkedDType(options.dtype ?? natural) as D;
    const ArrayClass = arrayClassOf(this.dtype);
    if (natural === 'float16' && this.dtype === 'float16') {
      this.data = new ArrayClass(data.buffer, data.byteOffset, data.length);
    } else if (arrayClassOf(natural) === ArrayClass && natural !== 'float16') {
      this.data = data as Storage[D];
    } else {
      throw mismatch(`a ${ArrayClass.name} for ${this.dtype}`, data);
    }
    const count = data.length / (isComplex(this.dtype) ? 2 : 1);
    this.shape = checkedShape(shape ?? count);
    if (countOf(this.shape) !== count) {
      const expected = `${countOf(this.shape)} elements for the shape [${this.shape.join(', ')}]`;
      throw mismatch(expected, count, RangeError);
    }
    this.strides = rowMajorStrides(this.shape);
  }

  /** @internal The caller vouches that every element lies inside `data`. */
  static strided<D extends DType>(
    data: TypedArray,
    dtype: D,
    shape: readonly number[],
    strides: readonly number[],
    offset: number,
  ): NDArray<D> {
    const layout = { data, dtype, shape: Object.freeze(shape), strides: Object.freeze(strides), offset };
    return Object.assign(Object.create(NDArray.prototype), layout);
  }

  static zeros<D extends DType = 'float64'>(shape: number | readonly number[], dtype = 'float64' as D): NDArray<D> {
    const length = countOf(checkedShape(shape)) * (isComplex(checkedDType(dtype)) ? 2 : 1);
    return new NDArray(new (arrayClassOf(dtype))(length), shape, { dtype });
  }

  /** A copy of nested arrays. Without a dtype, numbers give float64, bigints int64 and booleans bool. */
  static from<D extends DType = DType>(nested: NestedInput, dtype?: D): NDArray<D> {
    const shape: number[] = [];
    let first: unknown = nested;
    let found: DType | undefined;
    for (; isLevel(first) && shape.length <= 64; first = first.length > 0 ? first[0] : undefined) {
      shape.push(first.length);
      if (isTypedArray(first)) found = dtypeOf(first);
      else if (first instanceof NDArray) found = first.dtype;
    }
    const array = NDArray.zeros(shape, dtype ?? ((found ?? naturalDType(first)) as D));
    let next = 0;
    const fill = (level: unknown, axis: number): void => {
      if (axis === shape.length) {
        storeElement(array.data, array.dtype, next++, level);
        return;
      }
      if (!isLevel(level)) throw mismatch(`an array of ${shape[axis]}`, level);
      if (level.length !== shape[axis]) throw mismatch(`${shape[axis]} items`, level.length, RangeError);
      for (let index = 0; index < level.length; index++) {
        try {
          fill(level[index], axis + 1);
        } catch (error) {
          throw atIndex(error, index);
        }
      }
    };
    fill(nested, 0);
    return array;
  }

  get ndim(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return countOf(this.shape);
  }

  /** The number of rows, or of a vector's elements. */
  get length(): number {
    return this.shape[0] ?? 0;
  }

  /** Whether the elements follow each other in row-major order. */
  get isContiguous(): boolean {
    const expected = rowMajorStrides(this.shape);
    return this.size === 0 || this.shape.every((extent, axis) => extent === 1 || this.strides[axis] === expected[axis]);
  }

  get(...indices: number[] | [readonly number[]]): ElementOf<D> {
    return loadElement(this.data, this.dtype, this.locate(spread(indices))) as ElementOf<D>;
  }

  /** The indices, then the value, which must fit the dtype. */
  set(...indicesThenValue: [...number[], Element] | [readonly number[], Element]): void {
    const indices = spread(indicesThenValue.slice(0, -1) as number[]);
    storeElement(this.data, this.dtype, this.locate(indices), indicesThenValue.at(-1));
  }

  /** A view, or a copy if this is not contiguous. One extent may be -1. */
  reshape(...shape: number[] | [readonly number[]]): NDArray<D> {
    return new NDArray(this.contiguous().data, completedShape(spread(shape), this.size), { dtype: this.dtype });
  }

  /** A view with the axes in the given order, or reversed. */
  transpose(...axes: number[] | [readonly number[]]): NDArray<D> {
    const given = spread(axes).map((axis) => (axis < 0 ? axis + this.ndim : axis));
    const order = given.length > 0 ? given : this.shape.map((_, axis) => axis).reverse();
    if (order.length !== this.ndim || this.shape.some((_, axis) => !order.includes(axis))) {
      throw failure(`expected each of the ${this.ndim} axes once, found [${order.join(', ')}]`, RangeError);
    }
    const reorder = (list: readonly number[]): number[] => order.map((axis) => list[axis]);
    return NDArray.strided(this.data, this.dtype, reorder(this.shape), reorder(this.strides), this.offset);
  }

  /** A view: `slice(0, [1, 3])` is numpy's `[0, 1:3]`. */
  slice(...selections: AxisSelection[]): NDArray<D> {
    if (selections.length > this.ndim) throw mismatch(`at most ${this.ndim} selections`, selections.length, RangeError);
    const shape: number[] = [];
    const strides: number[] = [];
    let offset = this.offset;
    this.shape.forEach((extent, axis) => {
      const selection = selections[axis] ?? [];
      if (!Array.isArray(selection) && !(selection instanceof Slice)) {
        offset += checkedIndex(selection, extent, axis) * this.strides[axis];
        return;
      }
      const bounds = selection instanceof Slice ? [selection.start, selection.stop, selection.step] : selection;
      const { start, count, step } = span(extent, bounds);
      if (count > 0) offset += start * this.strides[axis];
      shape.push(count);
      strides.push(step * this.strides[axis]);
    });
    return NDArray.strided(this.data, this.dtype, shape, strides, offset);
  }

  /** An array whose `data` is exactly its elements in row-major order. It copies only if this is not contiguous. */
  contiguous(): NDArray<D> {
    const { data, dtype, shape, strides } = this;
    const width = isComplex(dtype) ? 2 : 1;
    this.checkMemory();
    if (this.isContiguous) {
      const isPlain = rowMajorStrides(shape).every((stride, axis) => stride === strides[axis]);
      if (isPlain && this.offset === 0 && data.length === width * this.size) return this;
      return new NDArray(data.subarray(width * this.offset, width * (this.offset + this.size)), shape, { dtype });
    }
    const copy = NDArray.zeros(shape, dtype);
    const target: TypedArray = copy.data;
    let next = 0;
    const gather = (axis: number, at: number): void => {
      if (axis < shape.length) {
        for (let index = 0; index < shape[axis]; index++) gather(axis + 1, at + index * strides[axis]);
      } else {
        for (let part = 0; part < width; part++) target[next++] = data[width * at + part];
      }
    };
    gather(0, this.offset);
    return copy;
  }

  /** Nested plain arrays. */
  toArray(): Nested<ElementOf<D>>[] {
    this.checkMemory();
    const collect = (axis: number, at: number): unknown =>
      axis === this.ndim
        ? loadElement(this.data, this.dtype, at)
        : Array.from({ length: this.shape[axis] }, (_, index) => collect(axis + 1, at + index * this.strides[axis]));
    return collect(0, this.offset) as Nested<ElementOf<D>>[];
  }

  // biome-ignore lint/suspicious/noExplicitAny: as for an index
  *[Symbol.iterator](): IterableIterator<any> {
    if (this.ndim === 0) throw failure('expected an array with rows, found one of no dimensions');
    for (let index = 0; index < this.length; index++) yield rowOf(this, index);
  }

  toJSON(): unknown {
    return forJson(this.toArray());
  }

  /** @internal */
  checkMemory(): void {
    if (this.size === 0) return;
    const last = this.shape.reduce(
      (at, extent, axis) => at + Math.max((extent - 1) * this.strides[axis], 0),
      this.offset,
    );
    if ((last + 1) * (isComplex(this.dtype) ? 2 : 1) > this.data.length) {
      throw failure('expected an array with its memory, found one whose buffer is released, detached or too short');
    }
  }

  /** @internal A private member in the declarations would keep `stubs.NumericArray` from passing for an NDArray. */
  private locate(indices: readonly number[]): number {
    if (indices.length !== this.ndim) throw mismatch(`${this.ndim} indices`, indices.length, RangeError);
    let at = this.offset;
    for (let axis = 0; axis < indices.length; axis++) {
      at += checkedIndex(indices[axis], this.shape[axis], axis) * this.strides[axis];
    }
    if ((isComplex(this.dtype) ? 2 * at + 1 : at) >= this.data.length) this.checkMemory();
    return at;
  }
}

function rowOf(array: NDArray, index: number): unknown {
  return array.ndim === 1 ? array.get(index) : array.slice(index);
}

/** One number fills the row. */
function setRow(array: NDArray, index: number, value: unknown): void {
  if (array.ndim === 1) {
    array.set(index, value as Element);
    return;
  }
  const row = array.slice(index);
  // A copy, which is checked whole before anything is written, and may overlap the row.
  const source = isLevel(value) ? NDArray.from(value as NestedInput, array.dtype) : undefined;
  if (source && String(source.shape) !== String(row.shape)) {
    throw failure(`expected a row of shape [${row.shape.join(', ')}], found [${source.shape.join(', ')}]`, RangeError);
  }
  for (let at = 0; at < row.length; at++) setRow(row, at, source ? rowOf(source, at) : value);
}

// These let `strided` set the fields without asking the proxy behind them.
for (const name of ['data', 'dtype', 'shape', 'strides', 'offset']) {
  Object.defineProperty(NDArray.prototype, name, { value: undefined, writable: true });
}
Object.setPrototypeOf(NDArray.prototype, indexing(rowOf, setRow));
