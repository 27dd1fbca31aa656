// The view of a list, which acts as an Array.

import { isDeepStrictEqual } from 'node:util';
import { ViewQuestion } from '../protocol/index.js';
import { entryFor } from '../registry/table.js';
import { mismatch } from '../values/errors.js';
import { PLAIN } from '../values/objects.js';
import { operate } from './operations.js';
import type { Parts } from './parts.js';
import { MISSING, type Place } from './place.js';
import { PLACE, TARGET_PROTOTYPE, type Viewing, ViewTraps } from './view-traps.js';

const END = Number.MAX_SAFE_INTEGER;
const MOST_DIGITS = 15;
const ZERO = 48;
const TARGET: object = Object.setPrototypeOf([], TARGET_PROTOTYPE);

/** -1 for any other key. */
function indexIn(key: string | symbol): number {
  if (typeof key !== 'string' || key.length === 0 || key.length > MOST_DIGITS) return -1;
  let index = 0;
  for (let at = 0; at < key.length; at++) {
    const digit = key.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9 || (at > 0 && index === 0)) return -1;
    index = 10 * index + digit;
  }
  return index;
}

function wholeNumber(value: unknown): number {
  return Math.max(Math.min(Math.trunc(Number(value)) || 0, END), -END) + 0;
}

/** Each read makes a new object, so a view is found by its container, and what is copied by its value. */
function isSameItem(item: unknown, sought: unknown): boolean {
  if (item === sought || typeof sought !== 'object' || sought === null) return item === sought;
  const [place, other] = [sought, item].map((one) => (one as Partial<Viewing> | null)?.[PLACE]);
  if (place) return other !== undefined && operate('same', place, other);
  const isCopy = Array.isArray(sought) || ArrayBuffer.isView(sought) || entryFor(Object.getPrototypeOf(sought) ?? {});
  return Boolean(isCopy) && isDeepStrictEqual(item, sought);
}

/** Array's own methods would move items one at a time, as copies, and lose other threads' changes. */
function listMethods(list: ListTraps): Record<string | symbol, unknown> {
  const { place } = list;
  /** Runs one of Array's searches on the items, with the sought one standing in for all that are the same. */
  const search =
    (method: 'indexOf' | 'lastIndexOf' | 'includes') =>
    (sought: unknown, ...from: [number?]): unknown =>
      list
        .items()
        .map((item) => (isSameItem(item, sought) ? sought : item))
        [method](sought, ...from);
  return {
    __proto__: null,
    indexOf: search('indexOf'),
    lastIndexOf: search('lastIndexOf'),
    includes: search('includes'),
    push: (...items: unknown[]) => list.splice(END, 0, items) && place.length,
    unshift: (...items: unknown[]) => list.splice(0, 0, items) && place.length,
    pop: () => list.splice(-1, 1)[0],
    shift: () => list.splice(0, 1)[0],
    splice: (...args: unknown[]) =>
      list.splice(wholeNumber(args[0]), args.length === 1 ? END : wholeNumber(args[1]), args.slice(2)),
    reverse(): unknown {
      operate('reorder', place, [...Array(place.length).keys()].reverse());
      return this;
    },
    sort(compare = (a: unknown, b: unknown) => Number(String(a) > String(b)) - Number(String(a) < String(b))): unknown {
      const items = list.items();
      operate(
        'reorder',
        place,
        [...items.keys()].sort((a, b) => compare(items[a], items[b])),
      );
      return this;
    },
    [Symbol.iterator]: () => list.items().values(),
    [PLAIN]: () => list.value(),
    [PLACE]: place,
  };
}

class ListTraps extends ViewTraps {
  private methods: Record<string | symbol, unknown> | undefined;

  /** As they are now. */
  items(): unknown[] {
    const parts = this.parts.at(0);
    return this.place.list(ViewQuestion.Values, () => parts);
  }

  splice(start: number, count: number, items: unknown[] = []): unknown[] {
    const added = items.map((value) => this.parts.stored(0, value));
    this.parts.checkLength(() => {
      const { length } = this.place;
      const after = start < 0 ? Math.min(-start, length) : length - start;
      return length + added.length - Math.max(Math.min(count, after), 0);
    });
    return operate('splice', this.place, start, count, added);
  }

  get(_: object, key: string | symbol): unknown {
    const index = indexIn(key);
    if (index >= 0) {
      const item = this.place.part(index, this.parts.at(0));
      return item === MISSING ? undefined : item;
    }
    if (key === 'length') return this.place.length;
    this.methods ??= listMethods(this);
    return this.methods[key] ?? Reflect.get(Array.prototype, key);
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    const index = indexIn(key);
    const { length } = this.place;
    if (index === length) this.splice(END, 0, [value]);
    else if (index >= 0) operate('put', this.place, index, this.parts.stored(0, value));
    else if (key === 'length' && Number.isInteger(value) && (value as number) >= 0 && (value as number) <= length)
      this.splice(value as number, END);
    else throw mismatch('an index of the list, or a shorter length', key);
    return true;
  }

  has(_: object, key: string | symbol): boolean {
    const index = indexIn(key);
    return index >= 0 ? this.place.has(index) : key in Array.prototype;
  }

  ownKeys(): string[] {
    return [...Array.from({ length: this.place.length }, (_, index) => String(index)), 'length'];
  }

  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    if (key === 'length') return { value: this.place.length, writable: true };
    const index = indexIn(key);
    const value = index >= 0 ? this.place.part(index, this.parts.at(0)) : MISSING;
    return value === MISSING ? undefined : { value, writable: true, enumerable: true, configurable: true };
  }

  deleteProperty(): boolean {
    return false;
  }

  preventExtensions(): boolean {
    return false;
  }

  getPrototypeOf(): object {
    return Array.prototype;
  }
}

export function listView(place: Place, parts: Parts): unknown {
  return new Proxy(TARGET, new ListTraps(place, parts));
}
