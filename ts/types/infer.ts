// From a descriptor to the static type of its values.

import type { Complex } from '../values/complex.js';
import type { DType, Storage } from '../values/dtype.js';
import type { NDArray } from '../values/ndarray.js';
import type { Tuple } from '../values/tuple.js';
import type { Class, Descriptor } from './model.js';

type NeedsNDArray = 'bool' | 'float16' | 'complex64' | 'complex128';

type Vectors = { [D in DType as `${D}[]`]: D extends NeedsNDArray ? NDArray<D> : Storage[D] };

export interface NamedTypes extends Vectors {
  any: unknown;
  bool: boolean;
  /** A number when that is safe, else a bigint. */
  int: number | bigint;
  int8: number;
  int16: number;
  int32: number;
  int64: number | bigint;
  uint8: number;
  uint16: number;
  uint32: number;
  uint64: number | bigint;
  float16: number;
  float32: number;
  float64: number;
  complex64: Complex;
  complex128: Complex;
  string: string;
  bytes: Buffer;
  ndarray: NDArray;
  list: unknown[];
  tuple: Tuple;
  set: Set<unknown>;
  dict: Record<string, unknown> | Map<unknown, unknown>;
}

/** A type as users write it: a name, a registered class, or a descriptor of `t`. */
export type TypeSpec = keyof NamedTypes | Class | Descriptor;

/** `T`, in a place from which TypeScript must not infer it. The built-in `NoInfer` needs TypeScript 5.4. */
export type Uninferred<T> = [T][T extends unknown ? 0 : never];

export type FieldSpecs = Readonly<Record<string, TypeSpec>>;

export type Infer<S> = S extends keyof NamedTypes
  ? NamedTypes[S]
  : S extends Class<infer Instance>
    ? Instance
    : S extends Descriptor<infer T>
      ? T
      : never;

type OptionalNames<F> = { [K in keyof F]: undefined extends Infer<F[K]> ? K : never }[keyof F];
type Flat<T> = { [K in keyof T]: T[K] };

/** An object with these fields. */
export type InferFields<F> = Flat<
  { -readonly [K in Exclude<keyof F, OptionalNames<F>>]: Infer<F[K]> } & {
    -readonly [K in OptionalNames<F>]?: Infer<F[K]>;
  }
>;
