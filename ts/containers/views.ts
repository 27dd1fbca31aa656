// Live views of what a container holds: a write shows in every holder, in every language.

import { inspect, isDeepStrictEqual } from 'node:util';
import { ContainerFlag } from '../protocol/index.js';
import { entryFor, entryNamed, type FieldsEntry } from '../registry/table.js';
import { ANY } from '../types/model.js';
import { atField, mismatch } from '../values/errors.js';
import { PLAIN } from '../values/objects.js';
import { tupleOf } from '../values/tuple.js';
import { operate, releasing } from './operations.js';
import { Parts, storedInField } from './parts.js';

const INDEX = /^(?:0|[1-9]\d{0,14})$/;
const END = Number.MAX_SAFE_INTEGER;

/** The holders behind the views of parts, which arrive knowing nothing of their types. */
const innerHolders = new WeakMap<object, object>();
/** The tuples among them, whose items may be views in turn. */
const innerTuples = new WeakSet<object>();

export function innerView(holder: object): unknown {
  const view = viewOf(holder, Parts.untyped);
  if (typeof view !== 'object' || view === null) return view;
  if (typeof (view as { [PLAIN]?: unknown })[PLAIN] === 'function') {
    innerHolders.set(view, holder);
    return view;
  }
  if (Array.isArray(view)) innerTuples.add(view);
  // Nothing is left that needs the holder.
  return releasing([holder], () => view);
}

/** A part as it was read, made to check its writes against the declared type. */
function typedPart(part: unknown, parts: Parts): unknown {
  if (parts.type === ANY || typeof part !== 'object' || part === null) return part;
  if (parts.type.kind === 'tuple' && innerTuples.has(part)) return typedTuple(part as unknown[], parts);
  const holder = innerHolders.get(part);
  if (!holder) return part;
  const view = viewOf(holder, parts) as object;
  innerHolders.set(view, holder);
  return view;
}

function typedTuple(items: unknown[], parts: Parts): unknown {
  return tupleOf(items.map((item, index) => typedPart(item, parts.at(index))));
}

function wholeNumber(value: unknown): number {
  return Math.max(Math.min(Math.trunc(Number(value)) || 0, END), -END) + 0;
}

function spliced(container: object, parts: Parts, start: number, count: number, items: unknown[] = []): unknown[] {
  const added = items.map((value) => parts.stored(0, value));
  parts.checkLength(() => {
    const length = operate('length', container);
    const after = start < 0 ? Math.min(-start, length) : length - start;
    return length + added.length - Math.max(Math.min(count, after), 0);
  });
  return operate('splice', container, start, count, added);
}

/** Each read makes a new object, so a view is found by its container, and what is copied by its value. */
function isSameItem(item: unknown, sought: unknown): boolean {
  if (item === sought || typeof sought !== 'object' || sought === null) return item === sought;
  const [holder, other] = [sought, item].map((one) => innerHolders.get(one as object));
  if (holder) return other !== undefined && operate('same', holder, other);
  const isCopy = Array.isArray(sought) || ArrayBuffer.isView(sought) || entryFor(Object.getPrototypeOf(sought) ?? {});
  return Boolean(isCopy) && isDeepStrictEqual(item, sought);
}

/** Array's own methods would move items one at a time, as copies, and lose other threads' changes. */
function listMethods(container: object, parts: Parts): Record<string | symbol, unknown> {
  const length = (): number => operate('length', container);
  const splice = (start: number, count: number, items?: unknown[]) => spliced(container, parts, start, count, items);
  const indices = (): number[] => [...Array(length()).keys()];
  /** Runs one of Array's searches on the items, with the sought one standing in for all that are the same. */
  const search =
    (method: 'indexOf' | 'lastIndexOf' | 'includes') =>
    (sought: unknown, ...from: [number?]): unknown =>
      operate('entries', container)
        .map((item) => (isSameItem(item, sought) ? sought : item))
        [method](sought, ...from);
  return {
    __proto__: null,
    indexOf: search('indexOf'),
    lastIndexOf: search('lastIndexOf'),
    includes: search('includes'),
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
    [Symbol.iterator]: () =>
      operate('entries', container)
        .map((item) => typedPart(item, parts.at(0)))
        .values(),
    [PLAIN]: () => operate('value', container),
  };
}

function listView(container: object, parts: Parts): unknown[] {
  const methods = listMethods(container, parts);
  const length = (): number => operate('length', container);
  const found = (key: string | symbol): unknown[] =>
    typeof key === 'string' && INDEX.test(key)
      ? operate('get', container, Number(key)).map((item) => typedPart(item, parts.at(0)))
      : [];
  // util.inspect looks past a proxy to its target.
  const target = Object.setPrototypeOf([], { __proto__: Array.prototype, [inspect.custom]: methods[PLAIN] });
  const remove = (start: number): unknown => spliced(container, parts, start, END);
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
      else if (Number(key) === length()) spliced(container, parts, END, 0, [value]);
      else operate('put', container, Number(key), parts.stored(0, value));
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
  readonly #parts: Parts;

  constructor(container: object, parts: Parts) {
    this.#container = container;
    this.#parts = parts;
    // `view.key = value` would otherwise look like a write and reach no other holder.
    Object.preventExtensions(this);
  }

  protected get container(): object {
    return this.#container;
  }

  protected typed(part: number, value: unknown): unknown {
    return this.#parts.stored(part, value);
  }

  protected item(value: unknown): unknown {
    return typedPart(value, this.#parts.at(1));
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
    return this.item(operate('get', this.container, this.typed(0, key))[0]);
  }

  set(key: unknown, value: unknown): this {
    operate('put', this.container, this.typed(0, key), this.typed(1, value));
    return this;
  }

  entries(): IterableIterator<[unknown, unknown]> {
    const flat = operate('entries', this.container);
    return Array.from({ length: flat.length / 2 }, (_, index): [unknown, unknown] => [
      flat[2 * index],
      this.item(flat[2 * index + 1]),
    ]).values();
  }

  toJSON(): unknown {
    return this[PLAIN]();
  }

  [Symbol.iterator](): IterableIterator<[unknown, unknown]> {
    return this.entries();
  }
}

/** An object with the class's methods, or a plain one for a struct, whose fields are the container's. */
function fieldsView(container: object, prototype: object, fields: FieldsEntry['fields']): object {
  const plain = { value: () => operate('value', container) };
  const view = Object.create(prototype, { [inspect.custom]: plain, [PLAIN]: plain });
  for (const { name, type } of fields) {
    Object.defineProperty(view, name, {
      enumerable: true,
      get: () => typedPart(operate('get', container, name)[0], new Parts(type, true)),
      set(value) {
        try {
          operate('put', container, name, storedInField(type, value));
        } catch (error) {
          throw atField(error, name);
        }
      },
    });
  }
  return Object.preventExtensions(view);
}

/** Stored data may have its fields by position, lack optional ones, or be of an older version. */
function isAsRegistered(container: object, { fields, version }: FieldsEntry): boolean {
  const names = operate('entries', container);
  if (names.length !== fields.length || !fields.every(({ name }) => names.includes(name))) return false;
  return version === 0 || version === operate('version', container);
}

/** Checked and migrated. It refuses writes, which would reach no other holder. */
function constCopy(container: object): object {
  return releasing([operate('make', operate('value', container))], ([copy]) =>
    operate('holder', copy, ContainerFlag.Const),
  );
}

/** A view if the value has parts that can change, else the value. A tuple is a Tuple of its items' views. */
export function viewOf(container: object, parts: Parts): unknown {
  const { type } = parts;
  const name = operate('type', container);
  if (type.kind === 'struct' && name === 'dict') return fieldsView(container, Object.prototype, type.fields);
  if (name === 'list') return listView(container, parts);
  if (name === 'tuple') return typedTuple(operate('entries', container), parts);
  if (name === 'set') return new SetView(container, parts);
  if (name === 'dict') return new DictView(container, parts);
  const entry = entryNamed(name);
  if (!entry?.fields?.length) return operate('value', container);
  return fieldsView(
    isAsRegistered(container, entry) ? container : constCopy(container),
    entry.class.prototype,
    entry.fields,
  );
}
