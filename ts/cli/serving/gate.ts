import type { Exchange } from '../../service/exchange.js';

/** Lets so many calls in at once, in order of arrival. Each has a numbered seat. */
export class Gate {
  readonly #free: number[] = [];
  readonly #waiting = new Set<(seat: number) => void>();
  #used = 0;

  constructor(private readonly size: number) {}

  /** Rejects if the request is aborted while it waits. */
  enter(exchange: Exchange): number | Promise<number> {
    const seat = this.#free.pop() ?? (this.#used < this.size ? this.#used++ : undefined);
    if (seat !== undefined) return seat;
    exchange.throwIfAborted();
    return new Promise((resolve, reject) => {
      this.#waiting.add(resolve);
      exchange.onAbort = (reason) => this.#waiting.delete(resolve) && reject(reason);
    });
  }

  leave(seat: number): void {
    const [next] = this.#waiting;
    if (next && this.#waiting.delete(next)) next(seat);
    else this.#free.push(seat);
  }
}
