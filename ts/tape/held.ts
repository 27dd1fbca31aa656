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
  const object = objects[id];
  if (object === undefined && id !== 0) {
    throw new ReferenceError('this JavaScript object was collected, with the reference cycle that held it');
  }
  return object as object;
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
  if (counts[id] === 1 && objects[id]) forget(heldObject(id), id);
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

/** Objects that the table has let go of, for the time of a collection of cycles. */
export interface Loose {
  readonly ids: Uint32Array;
  /** Undefined for an id that stayed in the table. */
  readonly places: ({ readonly ids: Ids; readonly wasRecent: boolean; readonly hadContext: boolean } | undefined)[];
  /** The object and the context of each id in turn. The collection empties those that die. */
  readonly parts: (object | undefined)[];
}

/** Takes out those that have just one holder. Nothing may use the table until `tightenHeld`. */
export function loosenHeld(ids: Uint32Array): Loose {
  const parts: Loose['parts'] = [];
  const places = Array.from(ids, (id) => {
    const object = counts[id] === 1 ? objects[id] : undefined;
    parts.push(object, object && contexts[id]);
    if (!object) return undefined;
    const ofObject = idsOfObject.get(object) as Ids;
    const place = { ids: ofObject, wasRecent: ofObject.recent.includes(id), hadContext: contexts[id] !== undefined };
    forget(object, id);
    objects[id] = contexts[id] = undefined;
    return place;
  });
  return { ids, places, parts };
}

/** Puts the survivors back, and returns the indexes of the others. Their ids stay taken until Python releases them. */
export function tightenHeld({ ids, places, parts }: Loose): number[] {
  const dead: number[] = [];
  places.forEach((place, index) => {
    if (!place) return;
    const [id, object, context] = [ids[index], parts[2 * index], parts[2 * index + 1]];
    const isWhole = object && (context || !place.hadContext);
    if (!isWhole) dead.push(index);
    if (!object) return;
    objects[id] = object;
    contexts[id] = context as RequestContext | undefined;
    place.ids.count++;
    if (place.wasRecent && isWhole) place.ids.recent.push(id);
    idsOfObject.set(object, place.ids);
  });
  return dead;
}
