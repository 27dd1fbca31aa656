// What is said of a value beside its type, for OpenAPI and the index page.

import { resolved, type Type } from '../types/model.js';
import { toJson } from './json-writer.js';

/** Keywords of JSON Schema. Values are as JSON has them. */
export interface Keywords {
  description?: string;
  default?: unknown;
  examples?: unknown[];
  enum?: unknown[];
  type?: string;
  format?: string;
  pattern?: string;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  minProperties?: number;
  maxProperties?: number;
  readOnly?: boolean;
  writeOnly?: boolean;
  deprecated?: boolean;
}

export interface Notes extends Keywords {
  /** False where `optional` only says that the value may be missing. */
  isNullable?: boolean;
  /** A request must have it, though its type is optional for the sake of replies. */
  isNeeded?: boolean;
  /** A value that fits, and is not worth publishing. */
  sample?: unknown;
  /** Where Python checks more than the type says: the type to make an example from. */
  like?: Type;
  minBytes?: number;
  maxBytes?: number;
}

const BOUNDS: [keyof Keywords, string][] = [
  ['minimum', '≥'],
  ['exclusiveMinimum', '>'],
  ['maximum', '≤'],
  ['exclusiveMaximum', '<'],
  ['multipleOf', 'a multiple of'],
  ['minLength', 'length ≥'],
  ['maxLength', 'length ≤'],
  ['minItems', 'length ≥'],
  ['maxItems', 'length ≤'],
  ['pattern', 'matching'],
];

const notes = new WeakMap<Type, Notes>();

/** The same type as a new object, since one object may stand in many places. */
export function noted(type: Type, added: Notes): Type {
  // These two are known by their identity.
  const copy: Type = type.kind === 'enum' || type.kind === 'struct' ? { kind: 'lazy', get: () => type } : { ...type };
  notes.set(copy, { ...notes.get(type), ...added });
  return copy;
}

/** For a type or a registered class that has these notes wherever it stands. */
export function setNotes(owner: object, all: Notes): void {
  notes.set(owner as Type, all);
}

export function ownNotes(type: object): Notes | undefined {
  return notes.get(type as Type);
}

export function asJson(type: Type, value: unknown): unknown {
  return JSON.parse(toJson(type, value));
}

/** With those of the type that it wraps, if it is optional or lazy. */
export function notesOn(type: Type): Notes {
  const inner = type.kind === 'optional' || type.kind === 'attribute' ? type.inner : undefined;
  const own = { ...(inner && notesOn(inner)), ...(type.kind === 'lazy' && notesOn(type.get())), ...notes.get(type) };
  if (type.kind === 'optional' && type.fallback !== undefined) own.default = asJson(type, type.fallback);
  return own;
}

export function keywordsIn({ isNullable, isNeeded, sample, like, minBytes, maxBytes, ...keywords }: Notes): Keywords {
  return keywords;
}

/** In words. */
export function boundsIn(keywords: { [Name in keyof Keywords]?: unknown }): string[] {
  return BOUNDS.flatMap(([name, words]) => (keywords[name] === undefined ? [] : [`${words} ${keywords[name]}`]));
}

/** Past `optional` too. */
export function bare(declared: Type): Exclude<ReturnType<typeof resolved>, { kind: 'optional' }> {
  const type = resolved(declared);
  return type.kind === 'optional' ? bare(type.inner) : type;
}
