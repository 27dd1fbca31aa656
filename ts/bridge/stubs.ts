// What the files of `pmc stubs` are written in. Those files outlive a release, so each type here keeps its name and
// its parameters.

import type { Complex, Float, NDArray, Scalar } from '../values/index.js';
import type { Branded, ColumnOf, Declared, Keywords, NotKeywords, PyHandle } from './types.js';

type Nothing = Record<never, never>;

/** The keys that are names, and not index signatures. */
type NameIn<Key> = Key extends string ? (Nothing extends Record<Key, 0> ? never : Key) : never;

/** A module. `Array` describes an ndarray that stays in Python. */
export interface Module<Array = PyHandle> extends Declared<Array> {
  [special: `__${string}__`]: PyHandle;
}

/** A handle of an instance of the class, or of a subclass. No plain object passes for one. */
export type Instance<Name extends string> = Branded<Name>;

/** The same, or a `Column` of that class. */
export type Like<Name extends string> = Branded<Name> | ColumnOf<Branded<Name>>;

/** Only `any` passes for it. A first overload with this keeps `any` from choosing one that promises more. */
export type Untyped = Branded<'untyped'>;

/** What every handle has. `Names` are those of its class and the ancestors. */
export interface Handle<Names extends string, Array = PyHandle> extends Module<Array>, Branded<Names>, Disposable {
  toJSON(): unknown;
}

/** Members that only some subclasses have. */
export type Perhaps<Names extends string> = { [Name in Names]?: PyHandle };

/** A subclass may set any attribute, as in Python. */
export interface Open {
  [name: string]: PyHandle;
}

type IsUnknown<T> = 0 extends 1 & T ? false : unknown extends T ? true : false;
type AsValues<Given> = { [Index in keyof Given]: IsUnknown<Given[Index]> extends true ? Value : Given[Index] };

/**
 * Arguments of which the last is `unknown`, and which fit `Args` if it is a `Value`. A parameter that took `unknown`
 * outright would take a misspelt `kw({...})` too.
 */
export type EndingUnknown<Given, Args = unknown> = Given &
  (Given extends [...unknown[], infer Last]
    ? [IsUnknown<Last>, AsValues<Given>] extends [true, Args]
      ? unknown
      : never
    : never);

interface Constructor<Made, Args extends readonly unknown[]> {
  <Given extends unknown[]>(...args: EndingUnknown<Given, Args>): Made;
  new <Given extends unknown[]>(...args: EndingUnknown<Given, Args>): Made;
  (...args: Args): Made;
  // `extends` passes over a signature with a type parameter, so `new` takes this one and a subclass the next.
  new <_>(...args: Args): Made;
  new (...args: Args): Made & Open;
}

/** A class. Its instances' members can be read from it too, as constants and unbound methods. */
export type Class<Made, Args extends readonly unknown[], Statics = Nothing> = Constructor<Made, Args> &
  Declared<PyHandle> &
  Perhaps<`__${'name' | 'qualname' | 'module' | 'doc' | 'mro' | 'bases' | 'dict' | 'members'}__`> &
  Statics &
  (0 extends 1 & Made ? Open : { [Key in keyof Made as Exclude<NameIn<Key>, keyof Statics>]: PyHandle });

type Loose<T> = {
  [Key in keyof T]: Key extends typeof Symbol.iterator
    ? () => IterableIterator<PyHandle>
    : [NameIn<Key>] extends [never]
      ? T[Key]
      : PyHandle;
};

/** A handle of one of these classes, which the arguments decide. It has the members of each, untyped. */
export type Either<Classes> = Classes extends [infer First, ...infer Others] ? Loose<First> & Either<Others> : unknown;

/** A table's column: it reads with the members of `Series`, untyped, and an array or a string can be assigned to it. */
export type Column<Series> = { [Key in keyof Series as NameIn<Key>]?: PyHandle } & ColumnOf<
  Pick<Series, keyof Series & keyof Branded<never>>
> &
  Iterable<PyHandle> & { [index: number]: PyHandle };

// biome-ignore format: a list of letters
type Letter =
  | 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | 'g' | 'h' | 'i' | 'j' | 'k' | 'l' | 'm'
  | 'n' | 'o' | 'p' | 'q' | 'r' | 's' | 't' | 'u' | 'v' | 'w' | 'x' | 'y' | 'z';

/** Items whose names no one would take for a method's, so that they can be read and written as anything. */
export interface Labels extends Perhaps<Letter> {
  [label: Capitalize<string> | `${string}${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}`]: PyHandle;
  [phrase: `${string}${' ' | '-' | '.' | '/' | '%' | '('}${string}`]: PyHandle;
}

/** An item that is read by name. It has any member but cannot be called, which shows up a misspelt method. */
export type Item = Open;

/** Any object but `kw({...})`. */
export interface Dict extends NotKeywords, Open {}

/** Any value but `kw({...})`. */
export type Value = string | number | bigint | boolean | null | undefined | Dict | ((...args: PyHandle[]) => PyHandle);

export type Integer = number | bigint | Scalar;
export type Numeric = Integer | Float | Complex;

/** An Array, a TypedArray, a Set, or a handle that can be iterated. */
export type Collection = Iterable<unknown> & object;

/** A dict with no keys arrives as an object, whatever its keys would have been. */
export interface EmptyDict {
  [key: string]: undefined;
}

export type PyIterator<T> = IterableIterator<T> & AsyncIterable<T> & Disposable;
export type PyAsyncIterator<T> = AsyncIterableIterator<T> & Disposable;
export type PyGenerator<T> = Generator<T> & PyIterator<T> & { send(value: unknown): T; close(): null };
/** For a library's, which an override may replace with a generator of JavaScript's own. */
export type Generating<T> = Generator<T> & Perhaps<'send' | 'close'>;
export type PyAsyncGenerator<T> = AsyncGenerator<T> &
  Disposable & { asend(value: unknown): Promise<T>; aclose(): Promise<null> };

type Visitor = (value: PyHandle, index: number, array: PyHandle) => unknown;
type Reducer = (total: PyHandle, value: PyHandle, index: number, array: PyHandle) => unknown;
type Visiting = 'every' | 'filter' | 'find' | 'findIndex' | 'findLast' | 'findLastIndex' | 'forEach' | 'map' | 'some';

type Elements = Record<Visiting, (visit: Visitor, self?: unknown) => PyHandle> &
  Record<'reduce' | 'reduceRight', (reduce: Reducer, initial?: unknown) => PyHandle> &
  Record<'sort' | 'toSorted', (compare?: (a: PyHandle, b: PyHandle) => number) => PyHandle> & {
    readonly length: number;
    readonly shape: readonly number[];
    [index: number]: PyHandle;
  };

type Members<Names extends PropertyKey> = Elements & Record<Exclude<Names, keyof Elements>, PyHandle>;
type NumericName = keyof Float64Array | keyof NDArray;

/** A TypedArray or an NDArray, as its rank and dtype decide. It passes for either. */
export type NumericArray = Members<NumericName>;

// biome-ignore format: a list of words
type NumpyName =
  | 'T' | 'all' | 'any' | 'argmax' | 'argmin' | 'argpartition' | 'argsort' | 'astype'
  | 'byteswap' | 'choose' | 'clip' | 'compress' | 'conj' | 'conjugate' | 'copy' | 'cumprod'
  | 'cumsum' | 'diagonal' | 'dot' | 'dump' | 'dumps' | 'flat' | 'flatten' | 'getfield'
  | 'imag' | 'item' | 'itemsize' | 'max' | 'mean' | 'min' | 'nbytes' | 'nonzero'
  | 'partition' | 'prod' | 'put' | 'ravel' | 'real' | 'repeat' | 'resize' | 'round'
  | 'searchsorted' | 'setfield' | 'setflags' | 'squeeze' | 'std' | 'sum' | 'swapaxes' | 'take'
  | 'to_device' | 'tobytes' | 'tofile' | 'tolist' | 'trace' | 'var' | 'view';

/** An ndarray of any dtype: a NumericArray, nested Arrays of text or objects, or a handle of dates or records. */
export type AnyArray = Members<NumericName | keyof unknown[] | NumpyName> & { [field: string]: Item };

type Without<Named, Taken> = { [Key in keyof Named as Key extends Taken ? never : Key]: Named[Key] };

type Splits<Named, Order, Given extends unknown[], Rest extends unknown[], Taken, Found> = Order extends [
  infer Next extends keyof Named,
  ...infer Later,
]
  ? Splits<
      Named,
      Later,
      [...Given, Named[Next]],
      Rest,
      Taken | Next,
      Found | [...Given, Keywords<Without<Named, Taken>>]
    >
  : Found | [...Given, ...Rest, Keywords<Without<Named, Taken>>];

type AfterLeading<Named, Order, Leading, Rest extends unknown[], Given extends unknown[]> = Leading extends []
  ? Splits<Named, Order, Given, Rest, never, never>
  : Leading extends [infer Next, ...infer Later]
    ? AfterLeading<Named, Order, Later, Rest, [...Given, Next]>
    : Leading extends [(infer Next)?, ...infer Later]
      ? [...Given, Keywords<Named>] | AfterLeading<Named, Order, Later, Rest, [...Given, Next | undefined]>
      : never;

/**
 * The lists of arguments that end in `kw({...})`. `Named` has every parameter that takes a name, and `Order` those of
 * them that also take a position. `Leading` are the positional-only ones, and `Rest` is for `*args`.
 */
export type ByName<Named, Order = [], Leading = [], Rest extends unknown[] = []> = AfterLeading<
  Named,
  Order,
  Leading,
  Rest,
  []
>;
