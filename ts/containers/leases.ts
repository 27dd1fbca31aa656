// A holder from a pool or a transfer takes back what it has handed out, so that its member is free again at once.

import { detachNative } from '../tape/arrays.js';
import { slotOf } from '../tape/slot.js';

/** Buffers, and the holders behind views. */
export type Lease = object[];

/** By holder. */
export const leases = new WeakMap<object, Lease>();

/** The place behind a view carries its holder's. */
export function leaseOf(holderOrPlace: { readonly lease?: Lease | undefined }): Lease | undefined {
  return holderOrPlace.lease ?? leases.get(holderOrPlace);
}

/** When this thread last transferred a holder, by `performance.now`. */
export const transfers = { last: Number.NEGATIVE_INFINITY };

export function endLease(holder: object): void {
  for (const lent of leases.get(holder)?.splice(0) ?? []) {
    const slot = slotOf(lent);
    if (slot) slot.release();
    else detachNative(lent as ArrayBuffer);
  }
}
