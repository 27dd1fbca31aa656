import { type Entry, forEveryEntry } from '../registry/table.js';

/** The arguments of `bind` in python/pmc/_registry.py. */
export type Binding = [name: string, pythonClass: string, fields: string[], version: number];

/** Calls `bind` for each registration with a `python` option, now and later. */
export function forEveryBinding(bind: (binding: Binding) => void): void {
  forEveryEntry(({ name, python, fields, version }: Entry) => {
    if (python && fields) bind([name, python, fields.map((field) => field.name), version]);
  });
}
