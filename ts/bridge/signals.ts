import { describe } from '../values/errors.js';

export function checkedSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal?.throwIfAborted === 'function') return signal;
  throw new TypeError(`expected an AbortSignal as signal, found ${describe(signal)}`);
}

/** One listener serves all the calls of a signal. Node would warn of a leak at the eleventh. */
export class SignalWatch<Call> {
  readonly #calls = new WeakMap<AbortSignal, Set<Call>>();
  readonly #listener: (event: Event) => void;

  constructor(onAbort: (call: Call, reason: unknown) => void) {
    this.#listener = (event) => {
      const signal = event.target as AbortSignal;
      for (const call of this.#calls.get(signal) ?? []) onAbort(call, signal.reason);
    };
  }

  watch(signal: AbortSignal | undefined, call: Call): void {
    if (!signal) return;
    const calls = this.#calls.get(signal) ?? new Set();
    if (calls.size === 0) signal.addEventListener('abort', this.#listener);
    this.#calls.set(signal, calls.add(call));
  }

  unwatch(signal: AbortSignal | undefined, call: Call): void {
    const calls = signal && this.#calls.get(signal);
    if (calls?.delete(call) && calls.size === 0) signal?.removeEventListener('abort', this.#listener);
  }
}
