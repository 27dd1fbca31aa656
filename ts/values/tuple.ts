declare const isTuple: unique symbol;

/** A frozen Array that crosses as a Python tuple, typed per element. */
export type Tuple<Items extends readonly unknown[] = readonly unknown[]> = Readonly<Items> & {
  readonly [isTuple]: true;
};

export interface TupleConstructor {
  new <Items extends unknown[]>(...items: Items): Tuple<Items>;
  from<T>(items: Iterable<T> | ArrayLike<T>): Tuple<T[]>;
  of<Items extends unknown[]>(...items: Items): Tuple<Items>;
  readonly prototype: Tuple;
}

const UNFILLED = Symbol('unfilled');

/**
 * For one walk over a value at a time: the place that the tuple was given first in the walk of that number, which is
 * `place` if it is new. Undefined for a tuple that cannot remember it. It saves a look-up in a Set.
 */
export let placeInWalk: (tuple: object, walk: number, place: number) => number | undefined;

const TupleClass = class Tuple extends Array<unknown> {
  #walk = 0;
  #place = 0;

  static {
    placeInWalk = (tuple, walk, place) => {
      if (!(#walk in tuple)) return undefined;
      if (tuple.#walk === walk) return tuple.#place;
      tuple.#walk = walk;
      tuple.#place = place;
      return place;
    };
  }

  constructor(...items: unknown[]) {
    super();
    if (items[0] !== UNFILLED) fillTuple(this, items);
  }

  // map, filter and slice fill the array that they make, so theirs cannot be frozen.
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }
};

export const Tuple: TupleConstructor = Object.assign(TupleClass, {
  from: (items: Iterable<unknown>) => tupleOf(Array.from(items)),
  of: (...items: unknown[]) => tupleOf(items),
}) as unknown as TupleConstructor;

/** For a tuple that its own items refer to. */
export function emptyTuple(): unknown[] {
  return new TupleClass(UNFILLED);
}

/** Lets a tuple that is not yet filled read these members from the object that it is a copy of. */
export function forwardMembers(shell: unknown[], names: readonly string[], source: object): void {
  for (const name of names) {
    if (!(name in shell)) Object.defineProperty(shell, name, { get: () => Reflect.get(source, name) });
  }
}

export function fillTuple(shell: unknown[], items: readonly unknown[], fieldNames?: readonly string[]): Tuple {
  for (let index = 0; index < items.length; index++) shell[index] = items[index];
  fieldNames?.forEach((name, index) => {
    if (name !== 'length') Object.defineProperty(shell, name, { value: items[index] });
  });
  return Object.freeze(shell) as Tuple;
}

/** Makes a tuple of this very Array, which is quicker than filling one. */
export function sealTuple(items: unknown[]): Tuple {
  return Object.freeze(Object.setPrototypeOf(items, TupleClass.prototype));
}

/** `fieldNames` are a namedtuple's. */
export function tupleOf(items: readonly unknown[], fieldNames?: readonly string[]): Tuple {
  return fillTuple(emptyTuple(), items, fieldNames);
}

export function tuple<Items extends unknown[]>(...items: Items): Tuple<Items> {
  return tupleOf(items) as Tuple<Items>;
}
