// The view of a registered type, which has its class's methods, or of a struct. Its fields are the container's.

import { inspect } from 'node:util';
import { runtime } from '../installation.js';
import { native } from '../native.js';
import type { FieldsEntry } from '../registry/table.js';
import type { Type } from '../types/model.js';
import { atField } from '../values/errors.js';
import { PLAIN } from '../values/objects.js';
import { operate } from './operations.js';
import { Parts, storedInField } from './parts.js';
import { MISSING, type Place } from './place.js';
import { PLACE } from './view-traps.js';

type FieldsView = { [PLACE]: Place };

function accessorsFor(name: string, type: Type): PropertyDescriptor {
  let parts: Parts | undefined;
  return {
    enumerable: true,
    get(this: FieldsView) {
      parts ??= new Parts(type, true);
      const value = this[PLACE].part(name, parts);
      return value === MISSING ? undefined : value;
    },
    set(this: FieldsView, value) {
      try {
        operate('put', this[PLACE], name, storedInField(type, value));
      } catch (error) {
        throw atField(error, name);
      }
    },
  };
}

function plainValue(this: FieldsView): unknown {
  return operate('value', this[PLACE]);
}

/** Makes the views of one type. They are ordinary objects, since structuredClone and postMessage refuse a proxy. */
export class FieldsViews {
  private readonly members: PropertyDescriptorMap;
  private readonly model: object;

  constructor(
    private readonly prototype: object,
    fields: FieldsEntry['fields'],
  ) {
    this.members = {
      ...Object.fromEntries(fields.map(({ name, type }) => [name, accessorsFor(name, type)])),
      [PLACE]: { writable: true },
      [PLAIN]: { value: plainValue },
      [inspect.custom]: { value: plainValue },
    };
    this.model = this.blank();
  }

  at(place: Place): object {
    const view = ((runtime === 'Node' && native().cloneObject(this.model)) || this.blank()) as FieldsView;
    view[PLACE] = place;
    return view;
  }

  private blank(): object {
    return Object.preventExtensions(Object.create(this.prototype, this.members));
  }
}
