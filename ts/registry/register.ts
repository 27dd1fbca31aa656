import type { FieldSpecs, InferFields } from '../types/infer.js';
import type { Class, Field } from '../types/model.js';
import { fieldsOf, type XmlRegistration } from '../types/t.js';
import { atField, failure, mismatch } from '../values/errors.js';
import { isBuiltInName } from './built-ins.js';
import { addEntry, type Entry, entryNamed, exactEntry, type FieldsEntry } from './table.js';

interface Registration {
  /** Joins the two languages, and stands in stored data. The class's own name by default. */
  name?: string;
  /** From 1. Stored with each value. */
  version?: number;
  /** Allows a name or class that is registered already. */
  replace?: boolean;
  xml?: XmlRegistration;
}

// biome-ignore lint/suspicious/noExplicitAny: the shape of old or encoded data is the user's to know
type Unchecked = any;

export interface FieldsRegistration<T, F extends FieldSpecs> extends Registration {
  fields?: F;
  /** A registered base class, whose fields come first. */
  extends?: Class;
  /** Builds an instance from an object of all the fields, in place of the constructor. */
  create?: (fields: InferFields<F> & Record<string, Unchecked>) => T;
  /** Turns the fields of an older version into those of this one. */
  migrate?: (fields: Record<string, Unchecked>, version: number) => Record<string, unknown>;
  /** A Python class, such as `'geometry.Vec'`, to register under the same name. */
  python?: string;
}

export interface EncodedRegistration<T, E> extends Registration {
  encode: (instance: T) => E;
  decode: (value: unknown extends E ? Unchecked : E) => T;
  /** Turns the encoded value of an older version into that of this one. */
  migrate?: (value: Unchecked, version: number) => unknown;
}

type Options = FieldsRegistration<object, FieldSpecs> &
  Partial<Pick<EncodedRegistration<object, unknown>, 'encode' | 'decode'>>;

const OPTIONS = 'name fields extends create encode decode version migrate python replace xml'.split(' ');
const NAME = /^[A-Za-z_][\w.]*$/;

/** Catches a constructor that wants something else, such as one object. False if the values could not show it. */
function keepsItsArguments(instance: Record<string, unknown>, fields: readonly Field[], values: unknown[]): boolean {
  const isGiven = (_: Field, index: number): boolean => values[index] !== undefined && values[index] !== null;
  const lost = fields.find((field, index) => isGiven(field, index) && instance[field.name] === undefined);
  if (!lost) return fields.every(isGiven);
  throw atField(failure('expected a constructor that takes the fields in order, or a create function'), lost.name);
}

/** A field that the constructor has no parameter for is assigned, unless it took the value anyway. */
function constructorOf(target: Class, fields: readonly Field[]): FieldsEntry['construct'] {
  const Target = target as new (...values: unknown[]) => Record<string, unknown>;
  const parameters = target.length;
  let isProven = false;
  return (values) => {
    const instance = new Target(...values);
    if (!isProven) isProven = keepsItsArguments(instance, fields.slice(0, parameters), values);
    for (let index = parameters; index < fields.length; index++) {
      const { name } = fields[index];
      const [value, held] = [values[index], instance[name]];
      if (value === undefined || Object.is(held, value) || Reflect.set(instance, name, value)) continue;
      // A read-only field that holds an object holds the constructor's copy.
      if (Object(held) === held) continue;
      throw atField(failure(`expected a field of ${target.name} that can be assigned, or a create function`), name);
    }
    return instance;
  };
}

function creatorOf(create: (...args: Unchecked[]) => object, fields: readonly Field[]): FieldsEntry['construct'] {
  if (create.length > 1) return (values) => create(...values);
  return (values) => create(Object.fromEntries(fields.map(({ name }, index) => [name, values[index]])));
}

function baseOf(target: Class, declared: Class | undefined): FieldsEntry | undefined {
  if (declared === undefined) return undefined;
  const base = typeof declared === 'function' ? exactEntry(declared.prototype) : undefined;
  if (!base?.fields) throw failure(`expected the base of ${target.name} to be registered with fields first`);
  if (!(target.prototype instanceof declared)) throw failure(`expected ${target.name} to extend ${declared.name}`);
  return base;
}

function entryOf(target: Class, name: string, options: Options): Entry {
  const { encode, decode, create, version = 0, migrate, python, xml } = options;
  if (options.version !== undefined && !(Number.isInteger(version) && version > 0 && version < 2 ** 31)) {
    throw mismatch('a version from 1', version, RangeError);
  }
  const common = { name, class: target, version, migrate, python, xml };
  const hasFields = options.fields !== undefined || options.extends !== undefined;
  if (encode && decode && !hasFields && !python) return { ...common, encode, decode };
  if (encode || decode || !hasFields) {
    throw failure(`expected either fields, or encode and decode with no python binding, to register ${name}`);
  }
  const base = baseOf(target, options.extends);
  // A field declared again keeps its place.
  const all = [...(base?.fields ?? []), ...fieldsOf(options.fields ?? {})];
  const fields = [...new Map(all.map((field) => [field.name, field])).values()];
  if (fields.some((field) => field.name === '__proto__')) throw failure('expected a field other than __proto__');
  return { ...common, fields, base, construct: create ? creatorOf(create, fields) : constructorOf(target, fields) };
}

/** Lets the instances of a class cross as themselves: to Python, files, command lines, XML and services. */
export function register<C extends Class<object>, E>(target: C, options: EncodedRegistration<InstanceType<C>, E>): C;
export function register<C extends Class<object>, const F extends FieldSpecs>(
  target: C,
  options: FieldsRegistration<InstanceType<C>, F>,
): C;
export function register(target: Class, given: object): Class {
  const options = given as Options;
  if (typeof target !== 'function' || !target.prototype) throw mismatch('a class to register', target);
  if (typeof options !== 'object' || options === null) throw mismatch(`options to register ${target.name}`, options);
  const stray = Object.keys(options).find((option) => !OPTIONS.includes(option));
  if (stray) throw failure(`expected options among ${OPTIONS.join(', ')}, found ${stray}`);
  const name = options.name ?? target.name;
  if (typeof name !== 'string' || !NAME.test(name)) throw mismatch('a name of letters, digits, _ and .', name);
  if (isBuiltInName(name) || target === Object || target === Array) {
    throw failure(`expected a name and class of your own, found the built-in ${name}`);
  }
  const taken = entryNamed(name) ?? exactEntry(target.prototype);
  if (taken && !options.replace) {
    throw new Error(
      `${taken.name} is already registered, for the class ${taken.class.name}. Pass replace: true to replace it`,
    );
  }
  addEntry(entryOf(target, name, options));
  return target;
}
