import { allEntries, type Entry, type FieldsEntry, forEveryEntry } from '../registry/table.js';
import type { Type } from '../types/model.js';

/** The arguments of `bind` in python/pmc/_types/table.py. */
export type Binding = [name: string, pythonClass: string, fields: string[], version: number, xml: object];

/** The XML options as plain data. A custom text form cannot go along, and is marked so that Python refuses the type. */
function xmlOf(entry: FieldsEntry): object {
  const { attributes = [], toText, fromText, ...rest } = (entry.xml ?? {}) as Record<string, string[] | undefined>;
  const isAttribute = (type: Type): boolean =>
    type.kind === 'attribute' || (type.kind === 'optional' && isAttribute(type.inner));
  const own = entry.fields.filter((field) => isAttribute(field.type) && !entry.base?.fields.includes(field));
  const marked = toText || fromText ? { toText: true } : {};
  return { ...rest, ...marked, attributes: [...attributes, ...own.map((field) => field.name)] };
}

function bindingsOf(entry: Entry): Binding[] {
  const { name, python, version } = entry;
  return python && entry.fields ? [[name, python, entry.fields.map((field) => field.name), version, xmlOf(entry)]] : [];
}

/** One for each registration with a `python` option. */
export function allBindings(): Binding[] {
  return allEntries().flatMap(bindingsOf);
}

/** Those there are, and those to come. */
export function forEveryBinding(bind: (binding: Binding) => void): void {
  forEveryEntry((entry) => bindingsOf(entry).forEach(bind));
}
