// Numbers that say what they are on the other side.

import { arrayClassOf, checkedDType, type DType, isComplex, type TypedArray } from './dtype.js';
import { checkedFloat, type Element, loadElement, plainInteger, storeElement } from './elements.js';

/** A number that crosses as a float, even when it is whole. */
export class Float {
  readonly value: number;

  constructor(value: number | bigint) {
    this.value = checkedFloat(value, 'float64');
  }

  valueOf(): number {
    return this.value;
  }

  toString(): string {
    return String(this.value);
  }
}

/** A number of fixed width, which arrives as a numpy scalar. */
export class Scalar<D extends DType = DType> {
  readonly dtype: D;
  /** As that width holds it. */
  readonly value: Element;
  readonly #stored: TypedArray;

  constructor(dtype: D, value: Element) {
    this.dtype = checkedDType(dtype) as D;
    this.#stored = new (arrayClassOf(dtype))(isComplex(dtype) ? 2 : 1);
    storeElement(this.#stored, dtype, 0, value);
    const stored = loadElement(this.#stored, dtype, 0);
    this.value = typeof stored === 'bigint' ? plainInteger(stored) : stored;
  }

  /** @internal In native order. */
  bytes(): Uint8Array {
    return new Uint8Array(this.#stored.buffer);
  }

  valueOf(): Element {
    return this.value;
  }

  toString(): string {
    return String(this.value);
  }
}

/** Throws if the value is outside the range of `dtype`. */
export function scalar<D extends DType>(dtype: D, value: Element): Scalar<D> {
  return new Scalar(dtype, value);
}
