// Keeps the pool at its size: starts workers, replaces them, and backs off when they cannot start.

import { closedError, type WorkerExitError } from './errors.js';
import { type Failure, type Link, type RestartReason, type Timer, Worker } from './worker.js';

export type PoolEvent =
  | {
      /** A worker that had started is being replaced. */
      type: 'restart';
      pid: number | undefined;
      reason: RestartReason;
      /** When the reason is `exit`. */
      error?: WorkerExitError;
    }
  | {
      /** A worker's `init` threw, or its process ended before that had run. */
      type: 'failedStart';
      pid: number | undefined;
      error: Error;
      /** The wait before the next try. */
      retryMs: number;
    };

export interface Surroundings {
  later(ms: number, action: () => void): Timer;
  report(event: PoolEvent): void;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;
/** After so many failed starts in a row, nothing waits out the back-off. */
const MOST_FAILURES = 3;

function backOff(failures: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS);
}

export class Roster<M> {
  /** In any state, until they are gone. */
  readonly workers = new Set<Worker<M>>();
  /** Each with the number of failures before it, so that workers which start together and fail count as one. */
  readonly starting = new Map<Worker<M>, number>();
  ready = 0;
  #starts = 0;
  #failures = 0;
  #lastFailure: Failure = closedError;
  #hasBeenReady = false;
  /** Workers in a row that exited by themselves before any call. */
  #idleExits = 0;
  #retry: Timer | undefined;
  #waiters: { resolve(): void; reject(error: Error): void }[] = [];

  constructor(
    private readonly size: number,
    private readonly surroundings: Surroundings,
    private readonly connect: (worker: Worker<M>) => Link<M>,
    private readonly onRetry: () => void,
  ) {}

  get restarts(): number {
    return Math.max(this.#starts - this.size, 0);
  }

  /** Some of the first workers have yet to start. */
  get isWarmingUp(): boolean {
    return this.starting.size > 0 && this.#starts <= this.size;
  }

  get isFailing(): boolean {
    return this.#failures >= (this.#hasBeenReady ? MOST_FAILURES : 1);
  }

  /** Why no worker can be expected, if so. */
  get outage(): Failure | undefined {
    return this.isFailing && this.ready + this.starting.size === 0 ? this.#lastFailure : undefined;
  }

  /** The next try is too far off, and too unlikely, for a new call to wait for it. */
  get isHopeless(): boolean {
    return this.#failures >= MOST_FAILURES && this.outage !== undefined;
  }

  whenReady(): Promise<void> {
    if (this.ready === this.size) return Promise.resolve();
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }));
  }

  /** Starts those that are missing. After a failure, one goes ahead of the rest. */
  fill(): void {
    while (this.ready + this.starting.size < this.size && !this.#retry && this.#hasRoom()) {
      if (this.#failures > 0 && this.starting.size > 0) return;
      const worker = new Worker(this.connect);
      this.#starts++;
      this.workers.add(worker);
      this.starting.set(worker, this.#failures);
    }
  }

  /** The program stays for whatever it is waiting for. */
  keepAlive(hasQueue: boolean): void {
    const needsWorkers = hasQueue || this.#waiters.length > 0;
    this.#retry?.keepAlive(needsWorkers);
    for (const worker of this.workers) {
      const { state } = worker;
      const isAwaited = state === 'ending' || worker.hasJobs || worker.abandoned.size > 0;
      worker.keepAlive(state === 'starting' ? needsWorkers : isAwaited);
    }
  }

  started(worker: Worker<M>): void {
    this.starting.delete(worker);
    worker.become('ready');
    this.ready++;
    this.#hasBeenReady = true;
    this.#failures = 0;
    if (this.ready === this.size) for (const { resolve } of this.#waiters.splice(0)) resolve();
  }

  failedToStart(worker: Worker<M>, failure: Failure): void {
    this.#failures = Math.max(this.#failures, (this.starting.get(worker) ?? 0) + 1);
    this.#lastFailure = failure;
    this.end(worker);
    const retryMs = backOff(this.#failures);
    this.#retryIn(retryMs);
    this.surroundings.report({ type: 'failedStart', pid: worker.link.pid, error: failure(), retryMs });
    if (this.outage || this.#failures >= MOST_FAILURES) this.#rejectWaiters(failure);
  }

  /** Takes a ready worker out of service. */
  replace(worker: Worker<M>, reason: RestartReason, error?: WorkerExitError): void {
    if (worker.state !== 'ready') return;
    worker.become('draining');
    this.ready--;
    this.#idleExits = reason === 'exit' && worker.taken === 0 ? this.#idleExits + 1 : 0;
    // Otherwise at once, even in a back-off: what this one held may be what the others lacked.
    this.#retryIn(this.#idleExits > this.size ? backOff(this.#idleExits - this.size) : undefined);
    this.surroundings.report({ type: 'restart', pid: worker.link.pid, reason, ...(error && { error }) });
  }

  /** The caller ends its process. */
  end(worker: Worker<M>): void {
    if (worker.state === 'ending') return;
    if (worker.state === 'ready') this.ready--;
    this.starting.delete(worker);
    worker.patience?.cancel();
    worker.become('ending');
  }

  stop(): void {
    this.#retryIn(undefined);
    this.#rejectWaiters(closedError);
  }

  /** Those that were replaced in the middle of calls may double the number of processes, and no more. */
  #hasRoom(): boolean {
    const finishing = [...this.workers].filter(({ state, calls }) => state === 'draining' && calls > 0);
    return this.ready + this.starting.size + finishing.length < 2 * this.size;
  }

  #rejectWaiters(failure: Failure): void {
    for (const { reject } of this.#waiters.splice(0)) reject(failure());
  }

  #retryIn(ms: number | undefined): void {
    this.#retry?.cancel();
    this.#retry = undefined;
    if (ms === undefined) return;
    this.#retry = this.surroundings.later(ms, () => {
      this.#retry = undefined;
      this.onRetry();
    });
  }
}
