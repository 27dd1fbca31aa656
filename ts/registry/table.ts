// The registered types, by name and by class.

import type { Class, Field } from '../types/model.js';

/** The name under which pmc-bridge/arrow registers tables. */
export const ARROW_TABLE = 'pmc.table';

interface Common {
  readonly name: string;
  readonly class: Class;
  /** Symbols that mark the prototypes of further classes, such as those of another copy of a library. */
  readonly brands?: readonly symbol[];
  /** 0 for a type with no versions. */
  readonly version: number;
  /** From the fields as an object, or the encoded value, of an older version to those of this one. */
  readonly migrate: ((old: never, version: number) => unknown) | undefined;
  /** The dotted name of the Python class to bind. */
  readonly python: string | undefined;
  /** For pmc-bridge/xml. */
  readonly xml: unknown;
}

export interface FieldsEntry extends Common {
  /** Those of the base first. */
  readonly fields: readonly Field[];
  readonly base: FieldsEntry | undefined;
  /** From checked values, in the order of `fields`. */
  construct(values: unknown[]): object;
}

export interface EncodedEntry extends Common {
  readonly fields?: undefined;
  encode(instance: never): unknown;
  decode(value: never): unknown;
}

export type Entry = FieldsEntry | EncodedEntry;

const byName = new Map<string, Entry>();
const byPrototype = new Map<object, Entry>();
const byBrand = new Map<symbol, Entry>();
let nearest = new WeakMap<object, Entry | null>();
const listeners: ((entry: Entry) => void)[] = [];

export function addEntry(entry: Entry): void {
  for (const old of [byName.get(entry.name), byPrototype.get(entry.class.prototype)]) {
    if (!old) continue;
    byName.delete(old.name);
    byPrototype.delete(old.class.prototype);
  }
  byName.set(entry.name, entry);
  byPrototype.set(entry.class.prototype, entry);
  for (const brand of entry.brands ?? []) byBrand.set(brand, entry);
  nearest = new WeakMap();
  for (const listener of listeners) listener(entry);
}

export function entryNamed(name: string): Entry | undefined {
  return byName.get(name);
}

export function exactEntry(prototype: object): Entry | undefined {
  return byPrototype.get(prototype);
}

function brandedEntry(prototype: object): Entry | undefined {
  for (const [brand, entry] of byBrand) if (Object.hasOwn(prototype, brand)) return entry;
  return undefined;
}

/** By exact class, then by the nearest base. */
export function entryFor(prototype: object): Entry | undefined {
  let entry = nearest.get(prototype);
  if (entry === undefined) {
    const parent = Object.getPrototypeOf(prototype);
    entry = byPrototype.get(prototype) ?? brandedEntry(prototype) ?? (parent && entryFor(parent)) ?? null;
    nearest.set(prototype, entry as Entry | null);
  }
  return entry ?? undefined;
}

export function allEntries(): Entry[] {
  return [...byName.values()];
}

/** The registered classes that a field of this class can hold, itself included. */
export function entriesUnder(base: Class): Entry[] {
  return allEntries().filter((entry) => entry.class === base || entry.class.prototype instanceof base);
}

/** Calls `listener` with each entry there is, and each one to come. */
export function forEveryEntry(listener: (entry: Entry) => void): void {
  allEntries().forEach(listener);
  listeners.push(listener);
}
