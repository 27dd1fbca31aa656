import { types } from 'node:util';
import { native } from '../native.js';
import { DTYPES, HeldTrait, MAX_DEPTH, REFERRED_TO, Tag } from '../protocol/index.js';
import { atField, atIndex, atKey, atStep, failure } from '../values/errors.js';
import { Complex, Float, FrozenSet, NDArray, Scalar, Tuple } from '../values/index.js';
import { isBuiltIn, PLAIN, plainOf } from '../values/objects.js';
import { placeInWalk } from '../values/tuple.js';
import { writeMemory } from './arrays.js';
import { holdObject, keyOfHeld } from './held.js';
import { Keywords } from './keywords.js';
import { writeNamed } from './named.js';
import { heldTraitsOf, Lent } from './references.js';
import { MessageContext } from './request-context.js';
import { Scribe } from './scribe.js';
import { slotOf } from './slot.js';
import { Visited } from './visited.js';

// Past these, a key is data and not the name of a field.
const MOST_NAMES = 1024;
const LONGEST_NAME = 64;
/** Up to this many, a search is quicker than a Map. */
const FEW_NAMES = 32;
/** An object with more keys is a look-up table. V8 must sort those each time that they are listed. */
const LARGEST_RECORD = 256;

const { hasOwnProperty: hasOwn } = Object.prototype;

let lastWalk = 0;

function changed(what: string): Error {
  return failure(`expected ${what} that stays the same while it is read, found one that changed`);
}

/** Walks JavaScript values onto the tape. Values written between two `clear`s may refer to each other. */
export class Encoder extends Scribe {
  readonly context = new MessageContext();
  private visited: Visited | undefined;
  private walk = 0;
  private depth = 0;
  private nameIds: Map<string, number> | undefined;
  private names: string[] = [];
  /** By a name's id: the name that followed it last time. Records of one shape then need no look-ups. */
  private successors: number[] = [];
  private lastName = 0;

  clear(): void {
    this.context.clear();
    this.visited = undefined;
    this.walk = 0;
    this.depth = 0;
    if (this.names.length === 0) return;
    this.nameIds = undefined;
    this.names = [];
    this.successors = [];
    this.lastName = 0;
  }

  write(value: unknown): void {
    if (typeof value === 'string') this.string(value);
    else if (typeof value === 'number') this.number(value);
    else if (typeof value === 'boolean') this.uint8(value ? Tag.True : Tag.False);
    else if (value === null || value === undefined) this.uint8(Tag.None);
    else if (typeof value === 'object' || typeof value === 'function') this.object(value);
    else if (typeof value === 'bigint') this.bigint(value);
    else throw failure(`expected a value that can cross, found the symbol ${String(value)}`);
  }

  /** Writes a reference and returns true if the object was written before. Otherwise its tag must come next. */
  refersBack(object: object): boolean {
    this.visited ??= new Visited();
    return this.refersTo(this.visited.visit(object, this.position));
  }

  private tupleRefersBack(tuple: object): boolean {
    // Calls nest, and only the outermost may mark tuples.
    if (this.port.id !== 0) return this.refersBack(tuple);
    this.walk ||= ++lastWalk;
    const offset = placeInWalk(tuple, this.walk, this.position);
    return offset === undefined ? this.refersBack(tuple) : this.refersTo(offset);
  }

  private refersTo(offset: number): boolean {
    if (offset === this.position) return false;
    this.bytes[offset] |= REFERRED_TO;
    this.tagged(Tag.Reference, offset);
    return true;
  }

  descend(): void {
    if (++this.depth > MAX_DEPTH) {
      throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more`, RangeError);
    }
  }

  ascend(): void {
    this.depth--;
  }

  /** The name of a field or a registered type. */
  name(text: string): void {
    const expected = this.successors[this.lastName];
    if (expected !== undefined && this.names[expected] === text) {
      this.lastName = expected;
      this.tagged(Tag.Field, expected);
    } else {
      this.unexpectedName(text);
    }
  }

  private unexpectedName(text: string): void {
    const { names } = this;
    if (names.length >= FEW_NAMES) this.nameIds ??= new Map(names.map((name, id) => [name, id]));
    let id = this.nameIds ? (this.nameIds.get(text) ?? -1) : names.indexOf(text);
    if (id < 0) {
      id = names.push(text) - 1;
      this.successors.push(0);
      this.nameIds?.set(text, id);
      this.uint8(Tag.NewName);
      this.string(text);
    } else {
      this.tagged(Tag.Field, id);
    }
    this.successors[this.lastName] = id;
    this.lastName = id;
  }

  private stringKey(key: string): void {
    if (key.length <= LONGEST_NAME && (this.names.length < MOST_NAMES || this.nameIds?.has(key))) {
      this.name(key);
    } else {
      this.uint8(Tag.Key);
      this.string(key);
    }
  }

  private object(value: object): void {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) {
      if (!this.refersBack(value)) this.record(value as Record<string, unknown>);
    } else if (prototype === Array.prototype && Array.isArray(value)) {
      if (!this.refersBack(value)) this.sequence(Tag.List, value);
    } else if (prototype === Tuple.prototype && Array.isArray(value)) {
      if (!this.tupleRefersBack(value)) this.sequence(Tag.Tuple, value);
    } else {
      this.instance(value, prototype);
    }
  }

  private instance(value: object, prototype: object | null): void {
    if (prototype !== null && writeNamed(this, value, prototype)) return;
    if (this.numberObject(value) || this.refersBack(value)) return;
    const slot = slotOf(value);
    if (slot) this.attached(native().attachHandle(this.port.id, slot.id));
    else if (ArrayBuffer.isView(value) || value instanceof NDArray) writeMemory(this, value);
    else if (typeof value === 'function') this.byReference(value);
    else if (prototype === null || isBuiltIn(prototype, 'Object')) this.record(value as Record<string, unknown>);
    else if (value instanceof Tuple) this.sequence(Tag.Tuple, value);
    else if (Array.isArray(value) && isBuiltIn(prototype, 'Array')) this.sequence(Tag.List, value);
    else if (value instanceof FrozenSet) this.set(Tag.FrozenSet, value);
    else if (types.isSet(value) && isBuiltIn(prototype, 'Set')) this.set(Tag.Set, value);
    else if (types.isMap(value) && isBuiltIn(prototype, 'Map')) this.map(value);
    else if (types.isAnyArrayBuffer(value)) writeMemory(this, value);
    else if (value instanceof Keywords) throw failure('expected kw() only as the last argument of a call, found it');
    else if (value instanceof Lent) this.byReference(value.target);
    else if (PLAIN in value) this.write(plainOf(value));
    else this.byReference(value);
  }

  private numberObject(value: object): boolean {
    if (value instanceof Float) {
      this.real(value.value);
    } else if (value instanceof Complex) {
      this.real(value.re, Tag.Complex);
      this.float64(value.im);
    } else if (value instanceof Scalar) {
      this.uint8(Tag.Scalar);
      this.uint8(DTYPES.indexOf(value.dtype));
      this.raw(value.bytes());
    } else {
      return false;
    }
    return true;
  }

  private attached(attachment: number): void {
    this.port.hasAttachments = true;
    this.tagged(Tag.Foreign, attachment);
  }

  private byReference(value: object): void {
    const traits = heldTraitsOf(value);
    // Python may await it only later, and until then Node would take a rejection for an unhandled one.
    if (traits & HeldTrait.Promise) (value as Promise<unknown>).catch(() => {});
    const className =
      traits & HeldTrait.Callable ? 'function' : `${String(value.constructor?.name ?? 'unnamed')} object`;
    const id = this.context.within(holdObject, value);
    this.attached(native().attachObject(this.port.id, id, traits, className, keyOfHeld(value)));
  }

  private sequence(tag: Tag, items: readonly unknown[]): void {
    const size = items.length;
    this.descend();
    this.tagged(tag, size);
    let index = 0;
    try {
      if (size > 4 && typeof items[0] === 'number') index = this.leadingNumbers(items, size);
      for (; index < size; index++) this.write(items[index]);
    } catch (error) {
      throw atIndex(error, index);
    }
    if (items.length !== size) throw changed('an array');
    this.depth--;
  }

  private record(object: Record<string, unknown>): void {
    const keys = Object.keys(object);
    const size = keys.length;
    this.descend();
    this.tagged(Tag.Dict, size);
    if (size > LARGEST_RECORD) this.table(object, keys);
    else this.fields(object, size);
    this.depth--;
  }

  private table(object: Record<string, unknown>, keys: readonly string[]): void {
    // Only a proxy, a getter, or code that reading a nested object runs could change the keys meanwhile.
    let mayHaveChanged = types.isProxy(object);
    for (const key of keys) {
      try {
        const descriptor = Object.getOwnPropertyDescriptor(object, key);
        if (!descriptor) throw changed('an object');
        const value = descriptor.get || mayHaveChanged ? object[key] : descriptor.value;
        mayHaveChanged ||= descriptor.get !== undefined || Object(value) === value;
        this.uint8(Tag.Key);
        this.string(key);
        this.write(value);
      } catch (error) {
        throw atField(error, key);
      }
    }
    if (mayHaveChanged && Object.keys(object).length !== keys.length) throw changed('an object');
  }

  private fields(object: Record<string, unknown>, size: number): void {
    let written = 0;
    // V8 reads properties fastest in a for-in loop, where it also drops this check.
    for (const key in object) {
      if (!hasOwn.call(object, key)) continue;
      try {
        this.stringKey(key);
        this.write(object[key]);
      } catch (error) {
        throw atField(error, key);
      }
      written++;
    }
    if (written !== size || Object.keys(object).length !== size) throw changed('an object');
  }

  /** A set member or a key. An Array there is a tuple, which is not the list that it is anywhere else. */
  private hashed(value: unknown): void {
    if (!Array.isArray(value) || !isBuiltIn(Object.getPrototypeOf(value) ?? value, 'Array')) {
      this.write(value);
      return;
    }
    const size = value.length;
    this.descend();
    this.tagged(Tag.Tuple, size);
    for (let index = 0; index < size; index++) {
      try {
        this.hashed(value[index]);
      } catch (error) {
        throw atIndex(error, index);
      }
    }
    if (value.length !== size) throw changed('an array');
    this.depth--;
  }

  private set(tag: Tag, members: ReadonlySet<unknown>): void {
    const size = members.size;
    this.descend();
    this.tagged(tag, size);
    let index = 0;
    for (const member of members) {
      if (index === size) throw changed('a Set');
      try {
        this.hashed(member);
      } catch (error) {
        throw atStep(error, `[member ${index}]`);
      }
      index++;
    }
    if (index !== size || members.size !== size) throw changed('a Set');
    this.depth--;
  }

  private map(entries: ReadonlyMap<unknown, unknown>): void {
    const size = entries.size;
    this.descend();
    this.tagged(Tag.Dict, size);
    let index = 0;
    for (const [key, value] of entries) {
      if (index === size) throw changed('a Map');
      try {
        this.uint8(Tag.Key);
        this.hashed(key);
      } catch (error) {
        throw atStep(error, `[key ${index}]`);
      }
      try {
        this.write(value);
      } catch (error) {
        throw atKey(error, key, index);
      }
      index++;
    }
    if (index !== size || entries.size !== size) throw changed('a Map');
    this.depth--;
  }
}
