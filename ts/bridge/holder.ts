import type { Mode } from '../protocol/index.js';
import type { Slot } from '../tape/slot.js';

/** A handle, as the modules beneath handle.ts know it. */
export interface Holder extends Slot {
  readonly proxy: object;
  readonly mode: Mode;
  dispose(): void;
}
