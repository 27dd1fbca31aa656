// Live views of what a container holds: a write shows in every holder, in every language.

import { inspect } from 'node:util';
import { entryNamed, type FieldsEntry } from '../registry/table.js';
import { checkFor } from '../types/conform.js';
import { ANY, type Type } from '../types/model.js';
import { atField, mismatch } from '../values/errors.js';
import { PLAIN, plainOf } from '../values/objects.js';
import { tupleOf } from '../values/tuple.js';
import { operate } from './operations.js';
import { partType, withWidths } from './typed.js';

const INDEX = /^(?:0|[1-9]\d{0,14})$/;
const END = Number.MAX_SAFE_INTEGER;

function wholeNumber(value: unknown): number {
  return Math.max(Math.min(Math.trunc(Number(value)) || 0, END), -END) + 0;
}

/** Array's own methods would move items one at a time, as copies, and lose other threads' changes. */
function listMethods(container: object, item: Type): Record<string | symbol, unknown> {
  const length = (): number => operate('length', container);
  const splice = (start: number, count: number, items: unknown[] = []): unknown[] =>
    operate(
      'splice',
      container,
      start,
      count,
      items.map((value) => withWidths(item, value)),
    );
  const indices = (): number[] => [...Array(length()).keys()];
  return {
    __proto__: null,
    push: (...items: unknown[]) => splice(END, 0, items) && length(),
    unshift: (...items: unknown[]) => splice(0, 0, items) && length(),
    pop: () => splice(-1, 1)[0],
    shift: () => splice(0, 1)[0],
    splice: (...args: unknown[]) =>
      splice(wholeNumber(args[0]), args.length === 1 ? END : wholeNumber(args[1]), args.slice(2)),
    reverse(): unknown {
      operate('reorder', container, indices().reverse());
      return this;
    },
    sort(compare = (a: unknown, b: unknown) => Number(String(a) > String(b)) - Number(String(a) < String(b))): unknown {
      const items = operate('entries', container);
      operate(
        'reorder',
        container,
        [...items.keys()].sort((a, b) => compare(items[a], items[b])),
      );
      return this;
    },
    // Over the items as they are now.
    [Symbol.iterator]: () => operate('entries', container).values(),
    [PLAIN]: () => operate('value', container),
  };
}

function listView(container: object, item: Type): unknown[] {
  const methods = listMethods(container, item);
  const length = (): number => operate('length', container);
  const found = (key: string | symbol): unknown[] =>
    typeof key === 'string' && INDEX.test(key) ? operate('get', container, Number(key)) : [];
  // util.inspect looks past a proxy to its target.
  const target = Object.setPrototypeOf([], { __proto__: Array.prototype, [inspect.custom]: methods[PLAIN] });
  const remove = (start: number): unknown => operate('splice', container, start, END, []);
  return new Proxy(target, {
    getPrototypeOf: () => Array.prototype,
    get: (_, key) =>
      key === 'length' ? length() : (methods[key] ?? Reflect.get(Array.prototype, key) ?? found(key)[0]),
    has: (_, key) => key in Array.prototype || found(key).length > 0,
    ownKeys: () => [...Array.from({ length: length() }, (_, index) => String(index)), 'length'],
    getOwnPropertyDescriptor(_, key) {
      if (key === 'length') return { value: length(), writable: true };
      return found(key).map((value) => ({ value, writable: true, enumerable: true, configurable: true }))[0];
    },
    set(_, key, value) {
      if (key === 'length' && Number.isInteger(value) && value >= 0 && value <= length()) remove(value);
      else if (typeof key !== 'string' || !INDEX.test(key))
        throw mismatch('an index of the list, or a shorter length', key);
      else if (Number(key) === length()) operate('splice', container, END, 0, [withWidths(item, value)]);
      else operate('put', container, Number(key), withWidths(item, value));
      return true;
    },
    deleteProperty: () => false,
    defineProperty: () => false,
    preventExtensions: () => false,
  });
}

/** What the views of sets and dicts share. Both are keyed by value. */
abstract class TableView {
  readonly #container: object;
  readonly #type: Type;

  constructor(container: object, type: Type) {
    this.#container = container;
    this.#type = type;
  }

  protected get container(): object {
    return this.#container;
  }

  protected typed(part: number, value: unknown): unknown {
    return withWidths(partType(this.#type, part), value);
  }

  /** As they are now. */
  abstract entries(): IterableIterator<[unknown, unknown]>;

  get size(): number {
    return operate('length', this.container);
  }

  has(key: unknown): boolean {
    return operate('has', this.container, this.typed(0, key));
  }

  delete(key: unknown): boolean {
    return operate('remove', this.container, this.typed(0, key));
  }

  clear(): void {
    operate('clear', this.container);
  }

  keys(): IterableIterator<unknown> {
    return Array.from(this.entries(), ([key]) => key).values();
  }

  values(): IterableIterator<unknown> {
    return Array.from(this.entries(), ([, value]) => value).values();
  }

  forEach(visit: (value: unknown, key: unknown, view: this) => void, thisArg?: unknown): void {
    for (const [key, value] of this.entries()) visit.call(thisArg, value, key, this);
  }

  [PLAIN](): unknown {
    return operate('value', this.container);
  }

  [inspect.custom](): unknown {
    return this[PLAIN]();
  }
}

class SetView extends TableView {
  add(member: unknown): this {
    operate('add', this.container, this.typed(0, member));
    return this;
  }

  entries(): IterableIterator<[unknown, unknown]> {
    return operate('entries', this.container)
      .map((member): [unknown, unknown] => [member, member])
      .values();
  }

  [Symbol.iterator](): IterableIterator<unknown> {
    return this.keys();
  }
}

class DictView extends TableView {
  get(key: unknown): unknown {
    return operate('get', this.container, this.typed(0, key))[0];
  }

  set(key: unknown, value: unknown): this {
    operate('put', this.container, this.typed(0, key), this.typed(1, value));
    return this;
  }

  entries(): IterableIterator<[unknown, unknown]> {
    const flat = operate('entries', this.container);
    return Array.from({ length: flat.length / 2 }, (_, index): [unknown, unknown] => [
      flat[2 * index],
      flat[2 * index + 1],
    ]).values();
  }

  [Symbol.iterator](): IterableIterator<[unknown, unknown]> {
    return this.entries();
  }
}

/** An object with the class's methods, or a plain one for a struct, whose fields are the container's. */
function fieldsView(container: object, prototype: object, fields: FieldsEntry['fields']): object {
  const view = Object.create(prototype, { [inspect.custom]: { value: () => operate('value', container) } });
  for (const { name, type } of fields) {
    Object.defineProperty(view, name, {
      enumerable: true,
      get: () => operate('get', container, name)[0],
      set(value) {
        try {
          operate('put', container, name, checkFor(type, true)(plainOf(value)) ?? null);
        } catch (error) {
          throw atField(error, name);
        }
      },
    });
  }
  return Object.preventExtensions(view);
}

/** A view if the value has parts that can change, else the value. A tuple is a Tuple of its items' views. */
export function viewOf(container: object, type: Type = ANY): unknown {
  const name = operate('type', container);
  if (type.kind === 'struct') return fieldsView(container, Object.prototype, type.fields);
  if (name === 'list') return listView(container, partType(type, 0));
  if (name === 'tuple') return tupleOf(operate('entries', container));
  if (name === 'set') return new SetView(container, type);
  if (name === 'dict') return new DictView(container, type);
  const entry = entryNamed(name);
  const hasFields = entry?.fields !== undefined && operate('length', container) > 0;
  return hasFields ? fieldsView(container, entry.class.prototype, entry.fields) : operate('value', container);
}
