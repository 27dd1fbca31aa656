// Every wrong field of a request, where a check stops at the first. This runs only once a check has failed.

import { entriesUnder, entryFor } from '../registry/table.js';
import { checkFor } from '../types/conform.js';
import { type Field, isOptional, printType, resolved, type Type } from '../types/model.js';
import { describe, isPathError } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import { type FieldProblem, messageOf } from './errors.js';
import { fromJson, MAX_DEPTH, TYPE_KEY } from './json-reader.js';
import { bare, type Notes, notesOn } from './notes.js';

const MOST_PROBLEMS = 100;
const LONGEST_NAME = 100;

function stepTo(name: string): string {
  const shown = name.slice(0, LONGEST_NAME);
  return /^[A-Za-z_]\w*$/.test(shown) ? `.${shown}` : `[${JSON.stringify(shown)}]`;
}

/** Python checks these bounds, but is not called with a request that has a wrong type elsewhere. */
function boundPassed(notes: Notes, value: unknown): string | undefined {
  const length = typeof value === 'string' && value.length < 2 ** 16 ? [...value].length : Number.NaN;
  const [number, count] = [
    typeof value === 'number' ? value : Number.NaN,
    Array.isArray(value) ? value.length : Number.NaN,
  ];
  const bounds: [bound: number | undefined, isPassed: (bound: number) => boolean, expected: string][] = [
    [notes.minimum, (bound) => number < bound, 'at least #'],
    [notes.maximum, (bound) => number > bound, 'at most #'],
    [notes.exclusiveMinimum, (bound) => number <= bound, 'greater than #'],
    [notes.exclusiveMaximum, (bound) => number >= bound, 'less than #'],
    [notes.minLength, (bound) => length < bound, 'at least # characters'],
    [notes.maxLength, (bound) => length > bound, 'at most # characters'],
    [notes.minItems, (bound) => count < bound, 'at least # items'],
    [notes.maxItems, (bound) => count > bound, 'at most # items'],
  ];
  const [bound, , expected] = bounds.find(([bound, isPassed]) => bound !== undefined && isPassed(bound)) ?? [];
  return (
    expected &&
    `expected ${expected.replace('#', String(bound))}, found ${Array.isArray(value) ? count : describe(value)}`
  );
}

class Search {
  readonly found: FieldProblem[] = [];
  readonly #notes = new Map<Type, Notes>();

  constructor(private readonly isJson: boolean) {}

  visit(declared: Type, value: unknown, path: string, depth: number): void {
    if (this.#isFull || depth > MAX_DEPTH || ((value === null || value === undefined) && isOptional(declared))) return;
    const type = bare(declared);
    const before = this.found.length;
    const fields = isPlainObject(value) ? this.#fieldsOf(type, value) : undefined;
    if (fields) {
      this.#visitFields(fields, value as Record<string, unknown>, path, depth, type.kind === 'class');
    } else if (type.kind === 'list' && Array.isArray(value) && value.length >= type.min && value.length <= type.max) {
      for (const [index, item] of value.entries()) this.visit(type.item, item, `${path}[${index}]`, depth + 1);
    } else if (type.kind === 'dict' && resolved(type.key).kind === 'string' && isPlainObject(value)) {
      for (const name of Object.keys(value)) this.visit(type.value, value[name], path + stepTo(name), depth + 1);
    } else {
      try {
        checkFor(type)(this.isJson ? fromJson(type, value, depth) : value);
      } catch (error) {
        this.#add(path + (isPathError(error) ? error.path : ''), isPathError(error) ? error.problem : messageOf(error));
      }
    }
    if (!this.#notes.has(declared)) this.#notes.set(declared, notesOn(declared));
    const notes = this.#notes.get(declared) as Notes;
    const passed = this.found.length === before && Object.keys(notes).length > 0 && boundPassed(notes, value);
    if (passed) this.#add(path, passed);
  }

  get #isFull(): boolean {
    return this.found.length >= MOST_PROBLEMS;
  }

  #add(path: string, message: string): void {
    if (!this.#isFull) this.found.push({ path: path.replace(/^\./, ''), message });
  }

  #fieldsOf(type: Type, value: Record<string, unknown>): readonly Field[] | undefined {
    if (type.kind === 'struct') return type.fields;
    if (type.kind !== 'class' || !this.isJson) return undefined;
    const name = value[TYPE_KEY];
    return (
      name === undefined ? entryFor(type.class.prototype) : entriesUnder(type.class).find((one) => one.name === name)
    )?.fields;
  }

  #visitFields(
    fields: readonly Field[],
    value: Record<string, unknown>,
    path: string,
    depth: number,
    isNamed: boolean,
  ): void {
    for (const { name, type } of fields) {
      if (Object.hasOwn(value, name)) this.visit(type, value[name], path + stepTo(name), depth + 1);
      else if (!isOptional(type)) this.#add(path + stepTo(name), `expected ${printType(type)}, found nothing`);
    }
    for (const name of Object.keys(value)) {
      if (this.#isFull) return;
      if ((isNamed && name === TYPE_KEY) || fields.some((field) => field.name === name)) continue;
      this.#add(path + stepTo(name), `expected only the fields (${fields.map((field) => field.name).join(', ')})`);
    }
  }
}

/** `value` is what JSON gave, or else what BINARY did. */
export function problemsIn(type: Type, value: unknown, isJson: boolean): FieldProblem[] {
  const search = new Search(isJson);
  search.visit(type, value, '', 0);
  return search.found;
}
