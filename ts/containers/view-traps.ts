// What the views of lists, sets and dicts share, which are proxies.

import { inspect } from 'node:util';
import { plainOf } from '../values/objects.js';
import { operate } from './operations.js';
import type { Parts } from './parts.js';
import type { Place } from './place.js';

/** Every view has its Place under this key. */
export const PLACE = Symbol('pmc.place');
export type Viewing = { readonly [PLACE]: Place };

// structuredClone and postMessage refuse a proxy, with a message that quotes its target's tag. util.inspect looks at the
// target too.
export const TARGET_PROTOTYPE: object = Object.assign(Object.create(null), {
  [Symbol.toStringTag]: 'live view of a container (clone PMC.make(view).value() instead)',
  [inspect.custom](this: Partial<Viewing>): unknown {
    return this[PLACE] ? plainOf(this) : 'view';
  },
});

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

  /** The REPL prints a proxy's handler. */
  [inspect.custom](): unknown {
    return this.value();
  }
}
