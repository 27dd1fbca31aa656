// What a view asks of its container: native/node/views.cc is the other side.

import { native } from '../native.js';
import { Status, VIEWS_PER_HOLDER, ViewQuestion, Word } from '../protocol/index.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import { SLOT, Slot, slotOf } from '../tape/slot.js';
import type { Lease } from './leases.js';
import type { Parts } from './parts.js';

/** A Layout or a later number, and what the latter stands for. */
export type LayoutFacts = [layout: number, name: string, version: number, fields: string[]];
type ViewMaker = (layout: number, place: Place, parts: Parts) => unknown;
type Listing = ViewQuestion.Keys | ViewQuestion.Values | ViewQuestion.Entries;

export const MISSING = Symbol('missing');

/** Goes with every question, in case the answer needs an owner. */
let spare: Slot | undefined;

let viewAt: ViewMaker;

/** Names what makes the views of inner parts. */
export function makeViewsWith(maker: ViewMaker): void {
  viewAt = maker;
}

/** The container behind a view. It serves as a holder in `operate`. */
export class Place {
  // Hidden, since a program that freezes a view deeply reaches its place.
  #slot: Slot;
  /** Zero for the slot's own container, or else which of its items, counted from one. */
  #item: number;
  readonly #lease: Lease | undefined;

  private constructor(slot: Slot, item: number, lease: Lease | undefined) {
    this.#slot = slot;
    this.#item = item;
    this.#lease = lease;
  }

  static of(holder: object, lease: Lease | undefined): Place {
    return new Place(slotOf(holder) as Slot, 0, lease);
  }

  get lease(): Lease | undefined {
    return this.#lease;
  }

  get [SLOT](): Slot {
    if (this.#item !== 0) {
      const port = openPort();
      try {
        this.ask(port, ViewQuestion.Holder);
        this.#slot = this.takeSlot(port);
        this.#item = 0;
      } finally {
        closePort(port);
      }
    }
    return this.#slot;
  }

  get length(): number {
    return this.answer(ViewQuestion.Length) as number;
  }

  get layout(): LayoutFacts {
    return this.answer(ViewQuestion.Layout) as LayoutFacts;
  }

  has(key: unknown): boolean {
    return this.answer(ViewQuestion.Has, key) as boolean;
  }

  /** By index, key or field. MISSING if there is none. */
  part(key: unknown, parts: Parts): unknown {
    const port = openPort();
    let layout: number;
    let slot: Slot;
    try {
      this.ask(port, ViewQuestion.Part, key);
      if (port.header[Word.Status] === Status.Missing) return MISSING;
      layout = port.header[Word.Operation];
      if (layout === 0) return port.decoder.read();
      slot = this.takeSlot(port);
    } finally {
      closePort(port);
    }
    return viewAt(layout, new Place(slot, 0, this.#lease), parts);
  }

  /** All from one moment. Entries are keys and values in turn. */
  list(which: Listing, partsAt: (index: number) => Parts): unknown[] {
    const port = openPort();
    let items: unknown[];
    let views: number[];
    let holders: object[];
    try {
      this.ask(port, which);
      items = port.decoder.read() as unknown[];
      views = port.decoder.read() as number[];
      holders = port.decoder.read() as object[];
    } finally {
      closePort(port);
    }
    const slots = holders.map((holder) => slotOf(holder) as Slot);
    const isNeeded = slots.map(() => false);
    for (let view = 0; 2 * view < views.length; view++) {
      const index = views[2 * view];
      const group = Math.floor(view / VIEWS_PER_HOLDER);
      const place = new Place(slots[group], (view % VIEWS_PER_HOLDER) + 1, this.#lease);
      items[index] = viewAt(views[2 * view + 1], place, partsAt(index));
      isNeeded[group] ||= place.#item !== 0;
    }
    for (const [group, slot] of slots.entries()) {
      if (isNeeded[group]) this.#lease?.push(holders[group]);
      else slot.release();
    }
    return items;
  }

  /** For an inner part that turned out to need no view, and so should not count as a user of its container. */
  end(): void {
    if (this.#item === 0) this.#slot.release();
    this.#item = 0;
  }

  private answer(question: ViewQuestion, key?: unknown): unknown {
    const port = openPort();
    try {
      this.ask(port, question, key);
      return port.decoder.read();
    } finally {
      closePort(port);
    }
  }

  private ask(port: Port, question: ViewQuestion, key?: unknown): void {
    const encoder = port.encoder.start();
    encoder.write(key);
    encoder.finish();
    const { header } = port;
    header[Word.Operation] = question;
    header[Word.Id] = this.#slot.id;
    header[Word.Count] = this.#item;
    port.adoption.lease = this.#lease;
    spare ??= new Slot();
    port.receive(native().askContainer(port.id, spare));
  }

  private takeSlot(port: Port): Slot {
    const slot = spare as Slot;
    spare = undefined;
    slot.own(port.header[Word.Id]);
    this.#lease?.push({ [SLOT]: slot });
    return slot;
  }
}
