// The views of sets and dicts, which have the methods of a Set and a Map. Both are keyed by value.

import { inspect } from 'node:util';
import { ViewQuestion } from '../protocol/index.js';
import { PLAIN } from '../values/objects.js';
import { operate } from './operations.js';
import type { Parts } from './parts.js';
import { MISSING, type Place } from './place.js';
import { ModelTraps, OBJECT_TARGET, TRAPS, type ViewTraps } from './view-traps.js';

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

const [SET, DICT] = [new SetView(), new DictView()];

export function setView(place: Place, parts: Parts): unknown {
  return new Proxy(OBJECT_TARGET, new ModelTraps(place, parts, SET));
}

export function dictView(place: Place, parts: Parts): unknown {
  return new Proxy(OBJECT_TARGET, new ModelTraps(place, parts, DICT));
}
