// A value that a type takes, as JSON, for the forms of the index page.

import { entriesUnder, entryFor } from '../registry/table.js';
import { type Class, type Field, isOptional, resolved, type Type } from '../types/model.js';
import { type DType, isComplex, isIntegral } from '../values/dtype.js';
import { TYPE_KEY } from './json-reader.js';
import { isNamed } from './json-writer.js';
import { bare, type Notes, notesOn, ownNotes } from './notes.js';

const MOST_ITEMS = 1000;
const MOST_DEPTH = 16;
/** Below it, only what is required is filled in. */
const FULL_DEPTH = 4;

const UUID = '123e4567-e89b-42d3-a456-426614174000';
const DATE_TIME = '2025-01-31T12:00:00+00:00';
const OF_BUILT_IN = new Map<string | undefined, unknown>(
  Object.entries({
    datetime: DATE_TIME,
    date: '2025-01-31',
    time: '12:00:00',
    timedelta: [0, 60, 0],
    UUID,
    Fraction: [1, 2],
    range: [0, 3, 1],
    slice: [0, 3, 1],
  }),
);
const OF_FORMAT = new Map<string | undefined, string>(
  Object.entries({
    'date-time': DATE_TIME,
    date: '2025-01-31',
    uri: 'https://example.com/',
    email: 'ada@example.com',
    ipv4: '192.0.2.1',
    ipv6: '2001:db8::1',
    ipvanyaddress: '192.0.2.1',
    uuid: UUID,
  }),
);

/** `seed` tells apart the members of a set, and the keys of a dict. */
function numberFor(notes: Notes, isWhole: boolean, seed: number): number {
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = notes;
  const [low, high] = [Math.max(minimum, exclusiveMinimum), Math.min(maximum, exclusiveMaximum)];
  const step = notes.multipleOf ?? 1;
  const candidates = [1 + seed, Math.ceil(low / step), Math.floor(low / step) + 1, Math.ceil(high / step) - 1];
  const fits = (number: number): boolean =>
    number >= minimum && number <= maximum && number > exclusiveMinimum && number < exclusiveMaximum;
  return candidates.map((count) => count * step).find(fits) ?? (isWhole ? Math.floor(high) : (low + high) / 2);
}

function elementFor(dtype: DType, notes: Notes, seed: number): unknown {
  return dtype === 'bool' ? true : isComplex(dtype) ? [1, 0] : numberFor(notes, isIntegral(dtype), seed);
}

function textFor(least = 0, most = Infinity, seed = 0): string {
  return `${seed || ''}text`.padEnd(Math.min(least, MOST_ITEMS), 't').slice(0, most);
}

/** Whether a value of this type would hold one of the records that are being filled in. */
function leadsBack(declared: Type, open: readonly object[], depth = 0): boolean {
  const type = bare(declared);
  const leads = (part: Type): boolean => depth < MOST_DEPTH && leadsBack(part, open, depth + 1);
  if (type.kind === 'list' || type.kind === 'set') return leads(type.item);
  if (type.kind === 'dict') return leads(type.value);
  if (type.kind === 'union') return type.options.every(leads);
  return open.includes(type.kind === 'class' ? type.class : type);
}

function fieldsFor(fields: readonly Field[], open: readonly object[], seed: number): Record<string, unknown> {
  const wanted = fields.filter(({ type }) => {
    const { readOnly, isNeeded } = notesOn(type);
    return !isOptional(type) || isNeeded || (!readOnly && open.length < FULL_DEPTH && !leadsBack(type, open));
  });
  // Where the receiver has a default that we do not know, that is safer than a guess.
  const known = wanted.filter(({ type }) => {
    const notes = notesOn(type);
    return notes.isNullable === undefined || notes.isNeeded || 'default' in notes || notes.examples;
  });
  return Object.fromEntries(known.map(({ name, type }) => [name, exampleFor(type, open, seed)]));
}

function instanceFor(declared: Class, notes: Notes, open: readonly object[], seed: number): unknown {
  const entry = entryFor(declared.prototype) ?? entriesUnder(declared)[0];
  if (entry?.name === 'Decimal') return String(numberFor(notes, false, seed));
  if (!entry?.fields) return OF_BUILT_IN.get(entry?.name) ?? null;
  const [given] = ownNotes(declared)?.examples ?? [];
  return (
    given ?? {
      ...(isNamed(entry) && { [TYPE_KEY]: entry.name }),
      ...fieldsFor(entry.fields, [...open, declared], seed),
    }
  );
}

function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/** Its own example or default if it has one. Otherwise one that keeps to its bounds. */
export function exampleFor(declared: Type, open: readonly object[] = [], seed = 0): unknown {
  const notes = notesOn(declared);
  const given = notes.examples?.[0] ?? (isEmpty(notes.default) ? undefined : notes.default);
  const chosen = given ?? notes.enum?.[seed % notes.enum.length] ?? notes.sample ?? OF_FORMAT.get(notes.format);
  if (chosen !== undefined) return chosen;
  if (notes.like) return exampleFor(notes.like, open, seed);
  if (open.length > MOST_DEPTH || (isOptional(declared) && leadsBack(declared, open))) return null;
  const type = bare(declared);
  const several = (item: Type, least = 0, most = Infinity): unknown[] => {
    const length = Math.min(
      Math.max(least, leadsBack(item, open) || open.length > FULL_DEPTH ? 0 : 1),
      most,
      MOST_ITEMS,
    );
    return Array.from({ length }, (_, index) => exampleFor(item, [...open, type], index));
  };
  switch (type.kind) {
    case 'any':
      return notes.type === 'string' ? textFor() : 1 + seed;
    case 'bool':
      return true;
    case 'int':
      return numberFor(notes, true, seed);
    case 'number':
      return elementFor(type.dtype, notes, seed);
    case 'string':
      return textFor(notes.minLength, notes.maxLength, seed);
    case 'bytes':
      return Buffer.from(textFor(notes.minBytes, notes.maxBytes, seed)).toString('base64');
    case 'vector':
      return [0, 1].map((index) => elementFor(type.dtype, {}, index));
    case 'ndarray':
      return [1, 2];
    case 'list':
      return several(
        type.item,
        Math.max(type.min, notes.minItems ?? 0),
        Math.min(type.max, notes.maxItems ?? Infinity),
      );
    case 'set':
      return several(type.item, notes.minItems, notes.maxItems);
    case 'tuple':
      return (type.items ?? []).map((item) => exampleFor(item, [...open, type], seed));
    case 'dict': {
      const values = several(type.value, notes.minProperties, notes.maxProperties);
      const pairs = values.map((value, index) => [exampleFor(type.key, [...open, type], index), value]);
      return ['string', 'enum', 'int', 'any'].includes(resolved(type.key).kind) ? Object.fromEntries(pairs) : pairs;
    }
    case 'enum':
      return [...type.members.keys()][seed % type.members.size];
    case 'union':
      return exampleFor(
        type.options.find((option) => !leadsBack(option, open)) ?? type.options[0],
        [...open, type],
        seed,
      );
    case 'struct':
      return fieldsFor(type.fields, [...open, type], seed);
    case 'class':
      return instanceFor(type.class, notes, open, seed);
  }
}
