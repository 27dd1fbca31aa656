// The view of a registered type, which has its class's methods, or of a struct. Its fields are the container's.

import { inspect } from 'node:util';
import type { FieldsEntry } from '../registry/table.js';
import type { Type } from '../types/model.js';
import { atField } from '../values/errors.js';
import { PLAIN } from '../values/objects.js';
import { operate } from './operations.js';
import { Parts, storedInField } from './parts.js';
import { MISSING, type Place } from './place.js';
import { ModelTraps, OBJECT_TARGET, TRAPS, type Viewing, ViewTraps } from './view-traps.js';

class Field {
  private parts: Parts | undefined;

  constructor(
    private readonly name: string,
    private readonly type: Type,
  ) {}

  read(place: Place): unknown {
    this.parts ??= new Parts(this.type, true);
    const value = place.part(this.name, this.parts);
    return value === MISSING ? undefined : value;
  }

  write(place: Place, value: unknown): void {
    try {
      operate('put', place, this.name, storedInField(this.type, value));
    } catch (error) {
      throw atField(error, this.name);
    }
  }
}

class FieldsTraps extends ModelTraps {
  constructor(
    place: Place,
    model: object,
    private readonly fields: ReadonlyMap<string | symbol, Field>,
  ) {
    super(place, Parts.untyped, model);
  }

  override get(target: object, key: string | symbol, view: unknown): unknown {
    const field = this.fields.get(key);
    return field ? field.read(this.place) : super.get(target, key, view);
  }
}

function plainValue(this: Viewing): unknown {
  return this[TRAPS].value();
}

/** Makes the views of one type. */
export class FieldsViews {
  private readonly fields = new Map<string | symbol, Field>();
  private readonly model: object;

  constructor(
    private readonly prototype: object,
    fields: FieldsEntry['fields'],
  ) {
    for (const { name, type } of fields) this.fields.set(name, new Field(name, type));
    this.model = this.objectWith(undefined);
  }

  /** Slow to make, but structuredClone can copy it. */
  ordinary(place: Place): object {
    return this.objectWith(new ViewTraps(place, Parts.untyped));
  }

  proxy(place: Place): object {
    return new Proxy(OBJECT_TARGET, new FieldsTraps(place, this.model, this.fields));
  }

  private objectWith(traps: ViewTraps | undefined): object {
    const plain = { value: plainValue };
    const view = Object.create(this.prototype, { [inspect.custom]: plain, [PLAIN]: plain, [TRAPS]: { value: traps } });
    for (const [name, field] of this.fields) {
      Object.defineProperty(view, name, {
        enumerable: true,
        get(this: Viewing) {
          return field.read((traps ?? this[TRAPS]).place);
        },
        set(this: Viewing, value) {
          field.write((traps ?? this[TRAPS]).place, value);
        },
      });
    }
    return Object.preventExtensions(view);
  }
}
