// JavaScript objects that native code refers to by id. Each HeldId in native/node/mailbox.h owns one count.
//
// An object has an id, and so a proxy, for each context in which it was passed: two requests may store one function, and
// only the proxy can tell which of them it is called for.

import { currentContext, isSameContext, type RequestContext } from './request-context.js';

interface Ids {
  /** Makes the object's proxies equal. */
  readonly key: number;
  /** The newest few, which may be handed out again. */
  readonly recent: number[];
  count: number;
}

const MOST_RECENT = 4;

// Id 0 means none.
const objects: (object | undefined)[] = [undefined];
const contexts: (RequestContext | undefined)[] = [undefined];
const counts: number[] = [0];
const freeIds: number[] = [];
const idsOfObject = new Map<object, Ids>();
let lastKey = 0;

/** While `isFetched`, objects get no context: Python asked for them by name, and nobody passed them. */
export const passing = { isFetched: false };

function add(object: object, context: RequestContext | undefined, count: number): number {
  const id = freeIds.pop() ?? objects.length;
  objects[id] = object;
  contexts[id] = context;
  counts[id] = count;
  return id;
}

export function holdObject(object: object): number {
  const context = passing.isFetched ? undefined : currentContext();
  const ids = idsOfObject.get(object);
  const known = ids?.recent.find((id) => isSameContext(contexts[id], context));
  if (known) {
    counts[known]++;
    return known;
  }
  const id = add(object, context, 1);
  if (ids) {
    ids.count++;
    if (ids.recent.unshift(id) > MOST_RECENT) ids.recent.pop();
  } else {
    idsOfObject.set(object, { key: ++lastKey, recent: [id], count: 1 });
  }
  return id;
}

export function holdBuffer(buffer: ArrayBufferLike): number {
  return add(buffer, undefined, 0);
}

export function heldObject(id: number): object {
  return objects[id] as object;
}

export function heldContext(id: number): RequestContext | undefined {
  return contexts[id];
}

export function keyOfHeld(object: object): number {
  return (idsOfObject.get(object) as Ids).key;
}

function forget(object: object, id: number): void {
  const ids = idsOfObject.get(object) as Ids;
  if (--ids.count === 0) idsOfObject.delete(object);
  else if (ids.recent.includes(id)) ids.recent.splice(ids.recent.indexOf(id), 1);
}

function releaseOne(id: number): void {
  if (id === 0) return;
  if (counts[id] > 1) {
    counts[id]--;
    return;
  }
  if (counts[id] === 1) forget(heldObject(id), id);
  objects[id] = contexts[id] = undefined;
  freeIds.push(id);
}

export function releaseHeld(ids: number | number[] | undefined): void {
  if (typeof ids === 'number') releaseOne(ids);
  else ids?.forEach(releaseOne);
}

export function heldObjectCount(): number {
  return idsOfObject.size;
}
