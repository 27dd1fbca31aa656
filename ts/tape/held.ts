// JavaScript objects that native code refers to by id. Each HeldId in native/node/mailbox.h owns one count.

// Id 0 means none.
const objects: (object | undefined)[] = [undefined];
const counts: number[] = [0];
const freeIds: number[] = [];
const idOfObject = new Map<object, number>();

function add(object: object): number {
  const id = freeIds.pop() ?? objects.length;
  objects[id] = object;
  counts[id] = 1;
  return id;
}

/** One id per object, so that Python sees the same proxy each time. */
export function holdObject(object: object): number {
  let id = idOfObject.get(object);
  if (id === undefined) {
    id = add(object);
    idOfObject.set(object, id);
  } else {
    counts[id]++;
  }
  return id;
}

export function holdBuffer(buffer: ArrayBufferLike): number {
  const id = add(buffer);
  counts[id] = 0;
  return id;
}

export function heldObject(id: number): object {
  return objects[id] as object;
}

function releaseOne(id: number): void {
  if (id === 0) return;
  if (counts[id] > 1) {
    counts[id]--;
    return;
  }
  if (counts[id] === 1) idOfObject.delete(heldObject(id));
  objects[id] = undefined;
  freeIds.push(id);
}

export function releaseHeld(ids: number | number[] | undefined): void {
  if (typeof ids === 'number') releaseOne(ids);
  else ids?.forEach(releaseOne);
}

export function heldObjectCount(): number {
  return idOfObject.size;
}
