// Registered types on the tape, in both directions.

import { types } from 'node:util';
import { Tag } from '../protocol/index.js';
import '../registry/built-ins.js';
import { buildNamed } from '../registry/build.js';
import { type Entry, entryFor, entryNamed, type FieldsEntry } from '../registry/table.js';
import { type Check, checkFor } from '../types/conform.js';
import { atField, atIndex, failure } from '../values/errors.js';
import { Tagged } from '../values/tagged.js';
import type { Scribe } from './scribe.js';
import type { Shape, ValueSource } from './shapes.js';

/** The encoder, which comes here for registered types and is given their parts back. */
interface ValueSink extends Scribe {
  write(value: unknown): void;
  name(text: string): void;
  refersBack(object: object): boolean;
  descend(): void;
  ascend(): void;
}

/** Tells the decoder of an object before its content is read, so that the content can refer to it. */
export type Announce = (object: object) => void;

/** The checks of an entry's fields, in order. */
interface Plan {
  readonly names: readonly string[];
  readonly outgoing: readonly Check[];
  readonly incoming: readonly Check[];
  /** The last shape found to be exactly these fields. */
  matched: Shape | undefined;
}

const plans = new WeakMap<FieldsEntry, Plan>();

function planFor(entry: FieldsEntry): Plan {
  let plan = plans.get(entry);
  if (!plan) {
    const checks = (outgoing: boolean): Check[] => entry.fields.map((field) => checkFor(field.type, outgoing));
    const names = entry.fields.map((field) => field.name);
    plan = { names, outgoing: checks(true), incoming: checks(false), matched: undefined };
    plans.set(entry, plan);
  }
  return plan;
}

function begin(encoder: ValueSink, name: string, version: number, size: number): void {
  encoder.descend();
  encoder.uint8(Tag.Named);
  encoder.name(name);
  encoder.uint32(version);
  encoder.uint32(size);
}

function writeFields(encoder: ValueSink, names: readonly string[], source: object, checks?: readonly Check[]): void {
  let index = 0;
  try {
    for (; index < names.length; index++) {
      const value = (source as Record<string, unknown>)[names[index]];
      encoder.name(names[index]);
      encoder.write(checks ? checks[index](value) : value);
    }
  } catch (error) {
    throw atField(error, names[index]);
  }
}

function writeTagged(encoder: ValueSink, { name, version, form, value }: Tagged): void {
  const names = form === 'fields' ? Object.keys(value as object) : [];
  const positional = form === 'value' ? [value] : form === 'arguments' ? [...(value as unknown[])] : [];
  begin(encoder, name, version, names.length + positional.length);
  for (const item of positional) encoder.write(item);
  writeFields(encoder, names, value as object);
}

function writeInstance(encoder: ValueSink, entry: Entry, instance: object): void {
  begin(encoder, entry.name, entry.version, entry.fields?.length ?? 1);
  if (entry.fields) {
    const { names, outgoing } = planFor(entry);
    writeFields(encoder, names, instance, outgoing);
  } else {
    encoder.write(entry.encode(instance as never));
  }
}

/** False if the value is of no registered type. */
export function writeNamed(encoder: ValueSink, value: object, prototype: object): boolean {
  // The second is for a Date of another realm.
  const entry = entryFor(prototype) ?? ('toISOString' in prototype && types.isDate(value) && entryNamed('datetime'));
  if (!entry && !(value instanceof Tagged)) return false;
  if (encoder.refersBack(value)) return true;
  if (entry) writeInstance(encoder, entry, value);
  else writeTagged(encoder, value as Tagged);
  encoder.ascend();
  return true;
}

/** An instance whose fields are still being read. A cycle needs it to exist before its constructor can run. */
export class Unbuilt {
  shell: object | undefined;

  constructor(private readonly name: string) {}

  reach(): object {
    const entry = entryNamed(this.name);
    if (entry && (!entry.fields || hasPrivateFields(entry.class))) {
      const reason = entry.fields ? 'has private fields' : 'is built by a decode function';
      throw failure(`expected no cycle through ${this.name}, which ${reason}, found one`);
    }
    this.shell ??= Object.create((entry?.class ?? Tagged).prototype) as object;
    return this.shell;
  }

  finish(built: unknown): unknown {
    if (!this.shell) return built;
    Object.setPrototypeOf(this.shell, Object.getPrototypeOf(built));
    Object.defineProperties(this.shell, Object.getOwnPropertyDescriptors(built));
    return Object.isExtensible(built) ? this.shell : Object.preventExtensions(this.shell);
  }
}

export function hasPrivateFields(target: object | null): boolean {
  if (typeof target !== 'function') return false;
  return (
    /\.#[a-z_$\u0080-\uffff]/i.test(Function.prototype.toString.call(target)) ||
    hasPrivateFields(Object.getPrototypeOf(target))
  );
}

/** The usual case, with the fields as registered. */
function readDeclared(decoder: ValueSource, entry: FieldsEntry, { names, incoming }: Plan): object {
  const values = new Array(names.length);
  let index = 0;
  try {
    for (; index < names.length; index++) values[index] = incoming[index](decoder.read());
  } catch (error) {
    throw atField(error, names[index]);
  }
  return entry.construct(values);
}

function readAny(decoder: ValueSource, name: string, version: number, count: number, shape: Shape): unknown {
  const entry = entryNamed(name);
  if (entry && !entry.fields && count === 1 && shape.keys.length === 0 && version === entry.version) {
    return entry.decode(decoder.read() as never);
  }
  if (entry?.fields && count === 0 && version === entry.version) {
    const plan = planFor(entry);
    if (plan.matched !== shape && shape.keys.length === plan.names.length) {
      if (shape.keys.every((key, index) => key === plan.names[index])) plan.matched = shape;
    }
    if (plan.matched === shape) return readDeclared(decoder, entry, plan);
  }
  const positional: unknown[] = [];
  try {
    while (positional.length < count) positional.push(decoder.read());
  } catch (error) {
    throw count === 1 ? error : atIndex(error, positional.length);
  }
  return buildNamed(name, version, positional, shape.build(decoder));
}

/** The decoder is at the arguments: `count` positional ones, then one for each key of `shape`. */
export function readNamed(
  decoder: ValueSource,
  name: string,
  version: number,
  count: number,
  shape: Shape,
  announce: Announce | undefined,
): unknown {
  if (!announce) return readAny(decoder, name, version, count, shape);
  const unbuilt = new Unbuilt(name);
  announce(unbuilt);
  return unbuilt.finish(readAny(decoder, name, version, count, shape));
}
