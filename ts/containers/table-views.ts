// The views of sets and dicts, which have the methods of a Set and a Map. Both are keyed by value.

import { inspect } from 'node:util';
import { ViewQuestion } from '../protocol/index.js';
import { PLAIN } from '../values/objects.js';
import { operate } from './operations.js';
import type { Parts } from './parts.js';
import { MISSING, type Place } from './place.js';
import { PLACE, TARGET_PROTOTYPE, ViewTraps } from './view-traps.js';

const TRAPS = Symbol('pmc.traps');

abstract class TableView {
  declare readonly [TRAPS]: ViewTraps;

  /** As they are now. */
  abstract entries(): IterableIterator<[unknown, unknown]>;

  get size(): number {
    return this[TRAPS].place.length;
  }

  has(key: unknown): boolean {
    const { place, parts } = this[TRAPS];
    return place.has(parts.stored(0, key));
  }

  delete(key: unknown): boolean {
    const { place, parts } = this[TRAPS];
    return operate('remove', place, parts.stored(0, key));
  }

  clear(): void {
    operate('clear', this[TRAPS].place);
  }

  keys(): IterableIterator<unknown> {
    return listed(this, ViewQuestion.Keys).values();
  }

  values(): IterableIterator<unknown> {
    return listed(this, ViewQuestion.Values).values();
  }

  forEach(visit: (value: unknown, key: unknown, view: this) => void, thisArg?: unknown): void {
    for (const [key, value] of this.entries()) visit.call(thisArg, value, key, this);
  }

  [PLAIN](): unknown {
    return this[TRAPS].value();
  }

  [inspect.custom](): unknown {
    return this[PLAIN]();
  }
}

function listed(view: TableView, which: Parameters<Place['list']>[0]): unknown[] {
  const { place, parts } = view[TRAPS];
  const ofValues = parts.at(1);
  return place.list(which, () => ofValues);
}

class SetView extends TableView {
  add(member: unknown): this {
    const { place, parts } = this[TRAPS];
    operate('add', place, parts.stored(0, member));
    return this;
  }

  entries(): IterableIterator<[unknown, unknown]> {
    return listed(this, ViewQuestion.Keys)
      .map((member): [unknown, unknown] => [member, member])
      .values();
  }

  [Symbol.iterator](): IterableIterator<unknown> {
    return this.keys();
  }
}

class DictView extends TableView {
  get(key: unknown): unknown {
    const { place, parts } = this[TRAPS];
    const value = place.part(parts.stored(0, key), parts.at(1));
    return value === MISSING ? undefined : value;
  }

  set(key: unknown, value: unknown): this {
    const { place, parts } = this[TRAPS];
    operate('put', place, parts.stored(0, key), parts.stored(1, value));
    return this;
  }

  entries(): IterableIterator<[unknown, unknown]> {
    const flat = listed(this, ViewQuestion.Entries);
    const entries: [unknown, unknown][] = [];
    for (let index = 0; index < flat.length; index += 2) entries.push([flat[index], flat[index + 1]]);
    return entries.values();
  }

  toJSON(): unknown {
    return this[PLAIN]();
  }

  [Symbol.iterator](): IterableIterator<[unknown, unknown]> {
    return this.entries();
  }
}

/** The view is like an instance with no properties of its own, which takes none. */
class TableTraps extends ViewTraps {
  constructor(
    place: Place,
    parts: Parts,
    private readonly prototype: TableView,
  ) {
    super(place, parts);
  }

  get(_: object, key: string | symbol, view: unknown): unknown {
    return key === TRAPS ? this : key === PLACE ? this.place : Reflect.get(this.prototype, key, view);
  }

  set(_: object, key: string | symbol, value: unknown, view: unknown): boolean {
    return Reflect.set(this.prototype, key, value, view);
  }

  has(_: object, key: string | symbol): boolean {
    return key in this.prototype;
  }

  getPrototypeOf(): object {
    return this.prototype;
  }

  // A proxy may say so only of a target that is so, and that has the same prototype.
  preventExtensions(target: object): boolean {
    return Reflect.preventExtensions(Object.setPrototypeOf(target, this.prototype));
  }

  isExtensible(target: object): boolean {
    return !this.preventExtensions(target);
  }
}

export function setView(place: Place, parts: Parts): unknown {
  return new Proxy(Object.create(TARGET_PROTOTYPE), new TableTraps(place, parts, SetView.prototype));
}

export function dictView(place: Place, parts: Parts): unknown {
  return new Proxy(Object.create(TARGET_PROTOTYPE), new TableTraps(place, parts, DictView.prototype));
}
