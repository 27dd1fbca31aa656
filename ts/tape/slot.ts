import { native } from '../native.js';
import { Sharing } from '../protocol/index.js';
import { failure } from '../values/errors.js';
import type { Medium } from './medium.js';
import type { Scanner } from './scanner.js';

/** An object with this property crosses as the native object in that Slot. */
export const SLOT = Symbol('pmc.slot');

const RELEASED = -1;

// The table sweeps itself while it grows. This sweeps it after a collection that comes when the program is idle.
let awaitingCollection = false;
const collections = new FinalizationRegistry<undefined>(() => {
  awaitingCollection = false;
  if (native().sweep() > 0) sweepAfterNextCollection();
});

function sweepAfterNextCollection(): void {
  awaitingCollection = true;
  collections.register({}, undefined);
}

/** Owns an entry of the native handle table, until it is released or collected. */
export class Slot {
  private slotId = RELEASED;

  /** Takes an attachment of the reply in `port`. Returns the slot that stands for it, which may be an earlier one. */
  adopt(port: Medium, attachment: number, sharing = Sharing.None): this {
    const taken = native().takeHandle(port.id, attachment, this, sharing);
    if (typeof taken !== 'number') return (taken as this).crossedAgain();
    this.own(taken);
    return this;
  }

  /** A slot that counts its holders has one more. */
  crossedAgain(): this {
    return this;
  }

  /** For a key of a Map or Set: text that equal keys share. Undefined where only the slot itself is equal. */
  keyHash(): string | undefined {
    return undefined;
  }

  equalsKey(other: Slot): boolean {
    return this === other;
  }

  /** For an entry that native code added with this object as its owner. */
  own(id: number): void {
    this.slotId = id;
    if (!awaitingCollection) sweepAfterNextCollection();
  }

  get id(): number {
    if (this.slotId === RELEASED) throw failure('expected a live handle, found one that was released');
    return this.slotId;
  }

  get isReleased(): boolean {
    return this.slotId === RELEASED;
  }

  release(): void {
    if (this.isReleased) return;
    native().releaseHandle(this.slotId);
    this.slotId = RELEASED;
  }
}

export function slotOf(value: unknown): Slot | undefined {
  if ((typeof value !== 'object' || value === null) && typeof value !== 'function') return undefined;
  const slot = (value as { [SLOT]?: unknown })[SLOT];
  return slot instanceof Slot ? slot : undefined;
}

/** Makes the JavaScript side of a native object. Indexed by Origin; the bridge and the containers fill it in. */
export const adopters: ((source: Scanner, attachment: number, bits: number) => unknown)[] = [];
