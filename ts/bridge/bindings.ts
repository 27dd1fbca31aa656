import { allEntries, type Entry, forEveryEntry } from '../registry/table.js';

/** The arguments of `bind` in python/pmc/_registry.py. */
export type Binding = [name: string, pythonClass: string, fields: string[], version: number];

function bindingsOf({ name, python, fields, version }: Entry): Binding[] {
  return python && fields ? [[name, python, fields.map((field) => field.name), version]] : [];
}

/** One for each registration with a `python` option. */
export function allBindings(): Binding[] {
  return allEntries().flatMap(bindingsOf);
}

/** Those there are, and those to come. */
export function forEveryBinding(bind: (binding: Binding) => void): void {
  forEveryEntry((entry) => bindingsOf(entry).forEach(bind));
}
