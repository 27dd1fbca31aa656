// What `as` gives for each descriptor.

import type { Infer } from '../types/infer.js';
import type { Descriptor } from '../types/model.js';
import type { TypedArray } from '../values/dtype.js';
import type { NDArray } from '../values/ndarray.js';

// biome-ignore lint/suspicious/noExplicitAny: an untyped collection may hold anything
type Anything = any;

interface Untyped {
  list: Anything[];
  tuple: readonly Anything[];
  set: Set<Anything>;
  dict: Map<Anything, Anything>;
}

/** A dict is keyed by value, so its view is a Map whatever its keys are. */
export type View<S> = S extends keyof Untyped
  ? Untyped[S]
  : S extends Descriptor<infer T>
    ? T extends Record<string, infer V>
      ? string extends keyof T
        ? Map<string, V>
        : T
      : T
    : Infer<S>;

type Mutators = 'set' | 'fill' | 'sort' | 'reverse' | 'copyWithin';

/** JavaScript has no read-only TypedArray, so this is one by type alone. */
export type ReadonlyTypedArray<A extends TypedArray> = Readonly<Omit<A, Mutators | 'subarray' | 'buffer'>> & {
  subarray(begin?: number, end?: number): ReadonlyTypedArray<A>;
};

export type DeepReadonly<T> = 0 extends 1 & T
  ? T
  : T extends Buffer | Date | ((...args: never[]) => unknown)
    ? T
    : T extends TypedArray
      ? ReadonlyTypedArray<T>
      : T extends NDArray
        ? Readonly<Omit<T, 'set' | 'data'>> & { readonly data: DeepReadonly<T['data']> }
        : T extends ReadonlyMap<infer K, infer V>
          ? ReadonlyMap<K, DeepReadonly<V>>
          : T extends ReadonlySet<infer M>
            ? ReadonlySet<M>
            : { readonly [K in keyof T]: DeepReadonly<T[K]> };
