import { HungUp } from '../../service/errors.js';
import type { Exchange } from '../../service/exchange.js';

// Making one is much of the cost of a small request.
const unusedControllers: AbortController[] = [];

/**
 * One run of a function. Once its request is aborted, its code may still go on until it has run for `patience`
 * milliseconds: a plain function that is stopped at just any line leaves its work half done. That is counted from its own
 * start, or under overload every call would get to run just as its time ended.
 */
export class Turn {
  /** Told when the request is aborted, which may be before `signal` is. */
  onAbandon: (() => void) | undefined;
  onEnd: (() => void) | undefined;
  readonly #controller = unusedControllers.pop() ?? new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  #began = performance.now();
  #reason: Error | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isOver = false;
  #isWaiting = false;
  #tellOfLeaving: ((hasLeft: boolean) => void) | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly patience: number,
    readonly isAsync: boolean,
    /** At the first gate, if it passed any. */
    readonly seat: number | undefined,
  ) {
    exchange.onAbort = (reason) => {
      this.#reason = reason;
      this.onAbandon?.();
      this.#wait();
    };
  }

  /** For a coroutine that cancels itself if this gives true. After a hang-up it then has the whole time limit. */
  hasLeft(): Promise<boolean> {
    return new Promise((resolve) => {
      this.#tellOfLeaving = resolve;
      if (this.#isOver) resolve(false);
      else if (this.#reason) this.#wait();
    });
  }

  /** Its code begins only when the result is called. Until then an abort drops it. */
  putOff(): () => void {
    this.#isWaiting = true;
    return () => {
      this.#isWaiting = false;
      this.beginAgain();
    };
  }

  /** For each step of a generator, and for closing it. */
  beginAgain(): void {
    this.#began = performance.now();
    if (this.#reason) this.#wait();
  }

  end(): void {
    this.#isOver = true;
    this.onEnd?.();
    this.#tellOfLeaving?.(false);
    this.exchange.onAbort = undefined;
    clearTimeout(this.#timer);
    if (!this.#reason) unusedControllers.push(this.#controller);
  }

  #wait(): void {
    const limit = this.exchange.settings.limits.milliseconds;
    const hasLeft = this.#reason instanceof HungUp;
    if (hasLeft) this.#tellOfLeaving?.(true);
    const patience = this.#isWaiting ? 0 : hasLeft && this.#tellOfLeaving ? limit : this.patience;
    const isOverdue = hasLeft && patience >= limit;
    const reason = isOverdue ? 'stopped at the time limit, after its client had left' : this.#reason;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => this.#controller.abort(reason),
      Math.max(this.#began + patience - performance.now(), 0),
    );
  }
}
