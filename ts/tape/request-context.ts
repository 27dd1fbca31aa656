// What every AsyncLocalStorage holds at one moment, kept so that a callback can run in it later.

import type { AsyncResource } from 'node:async_hooks';
import { runtime } from '../installation.js';

export type RequestContext = AsyncResource;

/** The bridge's own stores extend this, and do not make two contexts differ. */
export class OwnStore {}

/** Bun and Deno hide a resource's stores, so there no two contexts are known to be the same. */
const showsStores = runtime !== 'Bun' && runtime !== 'Deno';

let Resource: typeof AsyncResource | undefined;

let shared: RequestContext | undefined;

export function currentContext(): RequestContext {
  if (shared) return shared;
  Resource ??= require('node:async_hooks').AsyncResource as typeof AsyncResource;
  return new Resource('pmc-bridge');
}

/**
 * Node has no call that lists the stores. It keeps them on the resource under symbols: one for each storage up to Node
 * 22, and one for a Map of them all from Node 24.
 */
function storeKeys(context: RequestContext): symbol[] {
  const isBookkeeping = (name = ''): boolean => name.endsWith('async_id_symbol') || name === 'destroyed';
  return Object.getOwnPropertySymbols(context).filter((key) => !isBookkeeping(key.description));
}

export function emptyContext(): RequestContext {
  const context = currentContext();
  for (const key of storeKeys(context)) Reflect.set(context, key, undefined);
  return context;
}

/** Each storage and its store, in turn. */
function storesOf(context: RequestContext): unknown[] {
  const stores: unknown[] = [];
  const note = (store: unknown, storage: unknown): void => {
    if (store !== undefined && !(store instanceof OwnStore)) stores.push(storage, store);
  };
  for (const key of storeKeys(context)) {
    const value = Reflect.get(context, key);
    if (key.description === 'context_frame') value?.forEach(note);
    else note(value, key);
  }
  return stores;
}

export function isSameContext(one: RequestContext | undefined, other: RequestContext | undefined): boolean {
  if (!one || !other || !showsStores) return one === other;
  const [ours, theirs] = [storesOf(one), storesOf(other)];
  return ours.length === theirs.length && ours.every((item, index) => Object.is(item, theirs[index]));
}

/** Where contexts cannot be compared, the objects of one message share one, so that they stay identical. */
export class MessageContext {
  private context: RequestContext | undefined;

  within(hold: (object: object) => number, object: object): number {
    if (showsStores) return hold(object);
    this.context ??= currentContext();
    shared = this.context;
    try {
      return hold(object);
    } finally {
      shared = undefined;
    }
  }

  /** For the answer to a callback, whose objects then stay identical with those that were passed beside it. */
  continueFrom(context: RequestContext | undefined): void {
    this.context = context;
  }

  clear(): void {
    this.context = undefined;
  }
}
