// Static types for Python objects.

/** A Python object whose type TypeScript does not know. `pmc stubs` writes precise types for a module. */
// biome-ignore lint/suspicious/noExplicitAny: any attribute may hold anything, and any call may return anything
export type PyHandle = any;

declare const keywords: unique symbol;

/** What `kw({...})` returns. */
export interface Keywords<T = Record<string, unknown>, Name = string extends keyof T ? PyHandle : keyof T> {
  /** Never set. The names make one that the callee lacks a compile error. */
  readonly [keywords]: { values: T; name: Name };
}

export interface NotKeywords {
  readonly [keywords]?: never;
}

declare const classes: unique symbol;
declare const column: unique symbol;
declare const ndarray: unique symbol;

/** Never set. The names are those of a handle's class and its ancestors. */
export interface Branded<Names extends string> {
  readonly [classes]: { readonly [Name in Names]: true };
}

/** Never set. It is apart from the brand, so that a handle of another class can be assigned to a column. */
export interface ColumnOf<Brand> {
  readonly [column]?: Brand;
}

/** Never set. It marks what `pmc stubs` has described. */
export interface Declared<Array> {
  readonly [ndarray]?: Array;
}

/** A call's promise. If the result is iterable, `for await` also takes the promise itself. */
export type Pending<R> = Promise<Awaited<R>> &
  (Awaited<R> extends AsyncIterable<infer Item> | Iterable<infer Item> ? AsyncIterable<Item> : unknown);

// TypeScript infers only from a fixed number of overloads. With fewer, the first one repeats.
type AsyncCalls<T> = T extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
}
  ? {
      (...args: A1): Pending<R1>;
      (...args: A2): Pending<R2>;
      (...args: A3): Pending<R3>;
      (...args: A4): Pending<R4>;
      (...args: A5): Pending<R5>;
      (...args: A6): Pending<R6>;
    }
  : unknown;

type AsyncConstruct<T> = T extends { new (...args: infer A1): infer R1; new (...args: infer A2): infer R2 }
  ? { new (...args: A1): Promise<R1>; new (...args: A2): Promise<R2> }
  : unknown;

type AsyncIteration<T> = T extends AsyncIterable<infer Item> | Iterable<infer Item> ? AsyncIterable<Item> : unknown;

type AsyncAttribute<T> = 0 extends 1 & T ? PyHandle : PromiseLike<T> & ([T] extends [object] ? Async<T> : unknown);

/** The same object, whose calls return promises. Awaiting an attribute reads it. */
export type Async<T> = 0 extends 1 & T
  ? PyHandle
  : AsyncCalls<T> &
      AsyncConstruct<T> &
      AsyncIteration<T> & { readonly [K in keyof T as K extends string ? K : never]: AsyncAttribute<T[K]> };

type IsDeclared<T> = typeof ndarray extends keyof T ? true : false;

// A number may be a numpy scalar and a list stays a list, so only handles and arrays keep a type.
type Kept<T, Array> = 0 extends 1 & T
  ? PyHandle
  : T extends null
    ? null
    : IsDeclared<T> extends true
      ? Ref<T, Array>
      : T extends ArrayBufferView | { readonly strides: unknown }
        ? T extends { readUInt8(): number }
          ? PyHandle
          : Ref<Array, Array>
        : T extends (...args: PyHandle) => unknown
          ? RefCalls<T, Array>
          : PyHandle;

// One that could not be called still cannot, which shows up a misspelt method.
type KeptItem<T> = [T] extends [(...args: PyHandle) => unknown]
  ? PyHandle
  : number extends T
    ? T
    : Record<string, PyHandle>;

type RefCalls<T, Array> = T extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
}
  ? {
      (...args: A1): Kept<R1, Array>;
      (...args: A2): Kept<R2, Array>;
      (...args: A3): Kept<R3, Array>;
      (...args: A4): Kept<R4, Array>;
      (...args: A5): Kept<R5, Array>;
      (...args: A6): Kept<R6, Array>;
    }
  : unknown;

type RefConstruct<T, Array> = T extends { (...args: infer A): infer R; new (...args: PyHandle): unknown }
  ? { new (...args: A): Kept<R, Array> }
  : unknown;

type RefMembers<T, Array> = {
  [K in keyof T]: K extends typeof Symbol.iterator
    ? () => IterableIterator<PyHandle>
    : K extends symbol
      ? T[K]
      : string extends K
        ? KeptItem<T[K]>
        : Kept<T[K], Array>;
};

type Ref<T, Array> = 0 extends 1 & T ? PyHandle : RefCalls<T, Array> & RefConstruct<T, Array> & RefMembers<T, Array>;

/** What `python.ref` gives for a `T`. */
export type Referred<T> =
  T extends Declared<infer Array> ? (IsDeclared<T> extends true ? Ref<T, Array> : PyHandle) : PyHandle;

export interface Refer {
  <T extends { [special: `__${string}__`]: PyHandle }>(handle: T): Referred<T>;
  // A type parameter of the caller's would leave the first undecided.
  (value: unknown): PyHandle;
}
