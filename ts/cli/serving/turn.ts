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
  readonly #controller = unusedControllers.pop() ?? new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  #began = performance.now();
  #reason: Error | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly patience: number,
    /** At the first gate, if it passed any. */
    readonly seat: number | undefined,
  ) {
    exchange.onAbort = (reason) => {
      this.#reason = reason;
      this.onAbandon?.();
      this.#wait();
    };
  }

  /** For each step of a generator, and for closing it. */
  beginAgain(): void {
    this.#began = performance.now();
    if (this.#reason) this.#wait();
  }

  end(): void {
    this.exchange.onAbort = undefined;
    clearTimeout(this.#timer);
    if (!this.#reason) unusedControllers.push(this.#controller);
  }

  #wait(): void {
    const isOverdue = this.#reason instanceof HungUp && this.patience >= this.exchange.settings.limits.milliseconds;
    const reason = isOverdue ? 'stopped at the time limit, after its client had left' : this.#reason;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => this.#controller.abort(reason),
      Math.max(this.#began + this.patience - performance.now(), 0),
    );
  }
}
