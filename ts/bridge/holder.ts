import { Mode, Trait } from '../protocol/index.js';
import { Slot, slotOf } from '../tape/slot.js';

/** What few handles need. */
interface Rarely {
  /** The value that JavaScript threw this exception as, and gets back if Python does not catch it. */
  thrownAs?: unknown;
  /** It came out of an `await`. An aiosqlite connection is its own result, and fails if it is awaited twice. */
  wasAwaited?: boolean;
  /** A promise is about to be resolved with it, and must not wait for it. */
  skipsThen?: boolean;
  /** Behind `next`, `throw` and `return` of an async iterator. */
  steps?: object;
  /** Its async handles that have no signal, by lane. */
  asyncViews?: Map<number, object>;
}

/** A handle, as the modules beneath handle.ts know it. */
export abstract class Holder extends Slot {
  abstract readonly proxy: object;
  /** An object that has crossed twice has two holders, and lasts until its second release. */
  private crossings = 1;
  private extras: Rarely | undefined;

  constructor(
    /** Bits of Trait. */
    readonly traits: number,
    /** How its attributes and results convert. */
    readonly mode: Mode.Convert | Mode.Ref,
  ) {
    super();
  }

  get rarely(): Rarely {
    this.extras ??= {};
    return this.extras;
  }

  /** Whether `await` waits for the object. */
  get isThenable(): boolean {
    return (this.traits & Trait.Awaitable) !== 0 && this.mode === Mode.Convert && !this.extras?.wasAwaited;
  }

  takeThrownAs(): unknown {
    const thrown = this.extras?.thrownAs;
    if (this.extras) this.extras.thrownAs = undefined;
    return thrown;
  }

  override crossedAgain(): this {
    this.crossings++;
    return this;
  }

  override release(): void {
    if (--this.crossings <= 0) super.release();
  }

  abstract dispose(): void;

  /** The result of an awaitable. */
  abstract awaited(scheduling: object): Promise<unknown>;
}

export function holderOf(value: unknown): Holder | undefined {
  const slot = slotOf(value);
  return slot instanceof Holder ? slot : undefined;
}
