// What the proxies of all views share.

import { inspect } from 'node:util';
import { plainOf } from '../values/objects.js';
import { operate } from './operations.js';
import type { Parts } from './parts.js';
import type { Place } from './place.js';

/** A view has its ViewTraps under this key. */
export const TRAPS = Symbol('pmc.view');
export type Viewing<Traps = ViewTraps> = { readonly [TRAPS]: Traps };

// structuredClone and postMessage refuse a proxy, with a message that quotes its target's tag. util.inspect looks at the
// target too.
const TARGET_MEMBERS = {
  [Symbol.toStringTag]: 'live view of a container (clone PMC.make(view).value() instead)',
  [inspect.custom](this: Partial<Viewing>): unknown {
    return this[TRAPS] ? plainOf(this) : 'view';
  },
};
export const OBJECT_TARGET: object = Object.create(Object.assign(Object.create(null), TARGET_MEMBERS));
export const ARRAY_TARGET: object = Object.setPrototypeOf([], Object.getPrototypeOf(OBJECT_TARGET));

export class ViewTraps implements ProxyHandler<object> {
  constructor(
    readonly place: Place,
    readonly parts: Parts,
  ) {}

  value(): unknown {
    return operate('value', this.place);
  }

  // `view.key = value` would otherwise look like a write and reach no other holder.
  defineProperty(): boolean {
    return false;
  }

  setPrototypeOf(): boolean {
    return false;
  }

  preventExtensions(): boolean {
    return false;
  }

  /** The REPL prints a proxy's handler. */
  [inspect.custom](): unknown {
    return this.value();
  }
}

/** For a view that has the members of an ordinary object, its model, whose accessors and methods use TRAPS. */
export class ModelTraps extends ViewTraps {
  constructor(
    place: Place,
    parts: Parts,
    private readonly model: object,
  ) {
    super(place, parts);
  }

  get(_: object, key: string | symbol, view: unknown): unknown {
    return key === TRAPS ? this : Reflect.get(this.model, key, view);
  }

  set(_: object, key: string | symbol, value: unknown, view: unknown): boolean {
    return Reflect.set(this.model, key, value, view);
  }

  has(_: object, key: string | symbol): boolean {
    return key in this.model;
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.model);
  }

  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    const descriptor = Reflect.getOwnPropertyDescriptor(this.model, key);
    return descriptor && { ...descriptor, configurable: true };
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    return !Object.hasOwn(this.model, key);
  }

  getPrototypeOf(): object | null {
    return Object.getPrototypeOf(this.model);
  }
}
