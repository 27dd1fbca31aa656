import { RECENT_SLOTS, REFERRED_TO, Tag, Word } from '../protocol/index.js';
import { atIndex, atKey, atStep, describe, failure } from '../values/errors.js';
import { Complex } from '../values/index.js';
import { emptyTuple, fillTuple, forwardMembers, sealTuple, tupleOf } from '../values/tuple.js';
import { readArray, takeBuffer } from './arrays.js';
import { heldObject } from './held.js';
import { frozenByValue, keyByValue } from './keys.js';
import { HEADER_SIZE, TRAILER_WORD } from './medium.js';
import { type Announce, readNamed, Unbuilt } from './named.js';
import { asStored } from './references.js';
import { Scanner } from './scanner.js';
import { fillRecord, makeShape, type Shape } from './shapes.js';
import { adopters, slotOf } from './slot.js';
import { NO_TRAILER, trailerAt } from './trailers.js';

const SHAPE_SIZE = 12;

function merged(what: string, second: unknown): Error {
  return failure(
    `expected ${what} that JavaScript tells apart, found ${describe(second)}, which equals an earlier one`,
  );
}

/** Builds JavaScript values from the tape. */
export class Decoder extends Scanner {
  private referred: Map<number, unknown> | undefined;
  private trailer = NO_TRAILER;
  private names = NO_TRAILER.names;
  private shapes = NO_TRAILER.shapes;
  private shapeTable = 0;
  private recent: string[] = [];

  start(): this {
    const trailer = this.port.header[TRAILER_WORD];
    if (trailer !== 0) this.readTrailer(trailer);
    this.seek(HEADER_SIZE);
    return this;
  }

  clear(): void {
    this.referred = undefined;
    if (this.recent.length > 0) this.recent = [];
    if (this.shapeTable === 0) return;
    this.shapeTable = 0;
    this.trailer = NO_TRAILER;
    this.names = NO_TRAILER.names;
    this.shapes = NO_TRAILER.shapes;
  }

  private readTrailer(offset: number): void {
    this.seek(offset);
    const shapeCount = this.uint32();
    this.shapeTable = this.position;
    const trailer = trailerAt(this.view, offset, this.port.header[Word.End]);
    this.position += SHAPE_SIZE * shapeCount;
    const nameCount = this.uint32();
    if (trailer.names.length !== nameCount)
      trailer.names = Array.from({ length: nameCount }, this.read, this) as string[];
    this.trailer = trailer;
    this.names = trailer.names;
    this.shapes = trailer.shapes;
  }

  private shape(): Shape {
    const id = this.uint32();
    return this.shapes[id] ?? this.loadShape(id);
  }

  private loadShape(id: number): Shape {
    const word = (shape: number, index: number): number =>
      this.view.getUint32(this.shapeTable + SHAPE_SIZE * shape + 4 * index, true);
    const keys: string[] = [];
    for (let shape = id; shape !== 0; shape = word(shape, 0)) {
      const key = this.names[word(shape, 1)];
      // Python tells a character from its two surrogates.
      if (keys.includes(key)) throw merged('keys', key);
      keys.push(key);
    }
    this.shapes[id] = makeShape(keys.reverse(), word(id, 2) * this.trailer.uses);
    return this.shapes[id];
  }

  read(): unknown {
    const tag: Tag = this.bytes[this.position++];
    switch (tag) {
      case Tag.None:
        return null;
      case Tag.False:
        return false;
      case Tag.True:
        return true;
      case Tag.Int32:
        return this.uint32();
      case Tag.SafeInteger:
      case Tag.Real:
        return this.float64();
      case Tag.Ascii:
        return this.ascii();
      case Tag.Utf16:
        return this.utf16();
      case Tag.Remember:
        return this.remember();
      case Tag.Again:
        return this.recent[this.uint16()];
      case Tag.List:
        return this.list();
      case Tag.Int64:
        return this.int64();
      case Tag.Tuple:
        return sealTuple(this.fill(new Array(this.uint32())));
      case Tag.Record:
        this.position += 4;
        return this.shape().build(this);
      default:
        return tag & REFERRED_TO ? this.readReferred(tag & ~REFERRED_TO) : this.readRare(tag);
    }
  }

  private remember(): string {
    const slot = this.uint16();
    const text = this.uint8() === Tag.Ascii ? this.ascii() : this.utf16();
    if (this.recent.length === 0) this.recent = new Array(RECENT_SLOTS).fill('');
    this.recent[slot] = text;
    return text;
  }

  private readReferred(tag: Tag): unknown {
    const offset = this.position - 1;
    this.referred ??= new Map();
    const referred = this.referred;
    const value = this.readRare(tag, (object) => referred.set(offset, object));
    referred.set(offset, value);
    return value;
  }

  private readRare(tag: Tag, announce?: Announce): unknown {
    switch (tag) {
      case Tag.Named:
        return this.named(announce);
      case Tag.List: {
        const list = new Array(this.uint32());
        announce?.(list);
        return this.fill(list);
      }
      case Tag.Tuple:
      case Tag.NamedTuple:
        return this.tuple(tag === Tag.NamedTuple, announce);
      case Tag.Backed:
        return this.backedTuple(announce);
      case Tag.Set:
        return this.set(announce);
      case Tag.FrozenSet:
        return frozenByValue(this.set());
      case Tag.Record:
      case Tag.Object:
        return this.object(announce);
      case Tag.Dict:
        return this.map(announce);
      case Tag.Reference:
        return this.reference();
      case Tag.BigInteger:
        return this.bigint();
      case Tag.Complex:
        return new Complex(this.float64(), this.float64());
      case Tag.Bytes:
        return this.copyOfBytes();
      case Tag.LargeBytes:
        return Buffer.from(takeBuffer(this, this.uint32()));
      case Tag.Array:
        return readArray(this);
      case Tag.HeldObject:
        return asStored(heldObject(this.uint32()));
      case Tag.Foreign: {
        const attachment = this.uint32();
        return adopters[this.uint8()](this, attachment, this.uint32());
      }
      default:
        if (!announce) throw new Error(`the tape from native code is damaged: tag ${tag}`);
        // A number or string that stored data marked as shared.
        this.bytes[--this.position] = tag;
        return this.read();
    }
  }

  private reference(): unknown {
    const offset = this.uint32();
    if (!this.referred?.has(offset)) {
      throw failure('expected a value that JavaScript can build, found an immutable one that contains itself');
    }
    const value = this.referred.get(offset);
    if (this.bytes[offset] === (Tag.Foreign | REFERRED_TO)) slotOf(value)?.crossedAgain();
    return value instanceof Unbuilt ? value.reach() : value;
  }

  private list(): unknown[] {
    const size = this.uint32();
    return size > 0 && this.bytes[this.position] === Tag.Reals ? this.floatList(size) : this.fill(new Array(size));
  }

  // Apart from `fill`, so that V8 keeps these arrays' numbers unboxed.
  private floatList(size: number): unknown[] {
    const list = new Array(size);
    const { view, bytes } = this;
    let position = this.position;
    let index = 0;
    while (index < size && bytes[position] === Tag.Reals) {
      const end = index + view.getInt32(position + 1, true);
      for (position += 5; index < end; index++, position += 8) list[index] = view.getFloat64(position, true);
    }
    this.position = position;
    return index === size ? list : this.fill(list, index);
  }

  private fill(list: unknown[], first = 0): unknown[] {
    const size = list.length;
    let index = first;
    try {
      while (index < size) {
        if (this.bytes[this.position] === Tag.Reals) {
          this.position++;
          index = this.reals(list, index);
        } else {
          list[index] = this.read();
          index++;
        }
      }
    } catch (error) {
      throw atIndex(error, index);
    }
    return list;
  }

  private tuple(hasFields: boolean, announce?: Announce): unknown {
    const items = new Array(this.uint32());
    const fields = hasFields ? this.shape().keys : undefined;
    if (!announce) return tupleOf(this.fill(items), fields);
    const shell = emptyTuple();
    announce(shell);
    fillTuple(shell, this.fill(items), fields);
    return shell;
  }

  private backedTuple(announce?: Announce): unknown {
    const members = this.shape().keys;
    const source = this.read() as object;
    return this.tuple(this.uint8() === Tag.NamedTuple, (shell) => {
      forwardMembers(shell as unknown[], members, source);
      announce?.(shell);
    });
  }

  private set(announce?: Announce): Set<unknown> {
    const members = new Set<unknown>();
    announce?.(members);
    let hasObjects = false;
    for (let index = 0, size = this.uint32(); index < size; index++) {
      let member: unknown;
      try {
        member = this.read();
      } catch (error) {
        throw atStep(error, `[member ${index}]`);
      }
      if (members.add(member).size === index) throw merged('set members', member);
      hasObjects ||= typeof member === 'object' && member !== null;
    }
    return hasObjects ? keyByValue(members) : members;
  }

  private object(announce?: Announce): Record<string, unknown> {
    const size = this.uint32();
    const { keys } = this.shape();
    const object: Record<string, unknown> = {};
    announce?.(object);
    fillRecord(object, keys, this);
    if (size === keys.length) return object;
    // With no prototype, any key can simply be assigned.
    Object.setPrototypeOf(object, null);
    // A load is much quicker than `in`, and tells as much until a registered type decodes to undefined.
    let hasUndefined = keys.some((key) => object[key] === undefined);
    for (let index = keys.length; index < size; index++) {
      const key = this.read() as string;
      if (hasUndefined ? key in object : object[key] !== undefined) throw merged('keys', key);
      const value = this.valueAt(key, index);
      hasUndefined ||= value === undefined;
      object[key] = value;
    }
    Object.setPrototypeOf(object, Object.prototype);
    return object;
  }

  private map(announce?: Announce): Map<unknown, unknown> {
    const size = this.uint32();
    const { keys } = this.shape();
    const map = new Map<unknown, unknown>();
    announce?.(map);
    let hasObjects = false;
    for (let index = 0; index < size; index++) {
      let key: unknown;
      try {
        key = index < keys.length ? keys[index] : this.read();
      } catch (error) {
        throw atStep(error, `[key ${index}]`);
      }
      if (map.set(key, this.valueAt(key, index)).size === index) throw merged('keys', key);
      hasObjects ||= typeof key === 'object' && key !== null;
    }
    return hasObjects ? keyByValue(map) : map;
  }

  private valueAt(key: unknown, index: number): unknown {
    try {
      return this.read();
    } catch (error) {
      throw atKey(error, key, index);
    }
  }

  private named(announce?: Announce): unknown {
    const size = this.uint32();
    const shape = this.shape();
    const name = this.names[this.uint32()];
    return readNamed(this, name, this.uint32() >>> 0, size - shape.keys.length, shape, announce);
  }
}
