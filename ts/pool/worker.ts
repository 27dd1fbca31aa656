// A worker and its jobs, as the scheduler sees them. `M` is a message, which only a Link can read.

import type { WorkerExitError } from './errors.js';
import { Line } from './line.js';

/**
 * - `starting`: runs `init`.
 * - `ready`: takes calls.
 * - `draining`: has been replaced. It finishes its calls, and serves its residents until they are freed.
 * - `ending`: has been told to end, or has exited. It is sent nothing.
 */
export type WorkerState = 'starting' | 'ready' | 'draining' | 'ending';

const NEXT_STATES: Record<WorkerState, readonly WorkerState[]> = {
  starting: ['ready', 'ending'],
  ready: ['draining', 'ending'],
  draining: ['ending'],
  ending: [],
};

export type RestartReason = 'exit' | 'abort' | 'maxCalls' | 'maxMemory' | 'SIGTERM';

/** Each call gets an error of its own, since `map` adds to it. `lost` names a resident. */
export type Failure<E = Error> = (lost?: string) => E;

/** A worker's process. None of these reports an event before it returns. */
export interface Link<M> {
  readonly pid: number | undefined;
  send(id: number, message: M): void;
  /** Asks the job to stop. It still settles. */
  cancel(id: number): void;
  /** Whether this program stays for the process. */
  keepAlive(wanted: boolean): void;
  close(): void;
  kill(): void;
}

export interface LinkEvents {
  ready(): void;
  failedToStart(failure: Failure): void;
  /** The job is a coroutine that waits, so the worker's thread is free. */
  awaiting(id: number): void;
  /** A coroutine waits for a callback without an `await`, and so has the thread again. */
  blocked(question: Question): void;
  /** That callback has returned. */
  answered(): void;
  settled(id: number, isError: boolean, value: unknown): void;
  /** It should be replaced. */
  worn(reason: RestartReason): void;
  exited(failure: Failure<WorkerExitError>): void;
  /** The last event: its subprocesses have ended too. */
  gone(): void;
}

/** An object or a generator that stays in one worker. */
export class Resident<M> {
  worker: Worker<M> | undefined;
  /** The id of the job that made it. */
  opener: number | undefined;
  lost: Failure | undefined;

  constructor(readonly noun: string) {}
}

/** One run of a callback. */
export interface Question {
  readonly link: object;
  /** The id of the job that waits for the answer. */
  readonly job: number;
  isPending: boolean;
}

export interface Order<M> {
  readonly message: M;
  /** The job runs in this one's worker. */
  readonly uses?: Resident<M> | undefined;
  /** The job's worker holds this one from then on, whatever the outcome, until a job `frees` it. */
  readonly opens?: Resident<M> | undefined;
  /** Of the one that it `uses`. */
  readonly frees?: boolean | undefined;
  /** It cleans up after an abort, and is itself aborted if that takes long. */
  readonly isHurried?: boolean | undefined;
  /** It carries on what has been accepted, so a full queue does not refuse it. */
  readonly isSequel?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
  /** For an item of a map. Drops the job only if it has not begun. */
  readonly whileQueued?: AbortSignal | undefined;
  /** It was made by this callback. */
  readonly within?: Question | undefined;
  /** Told as the job is sent to a worker. It must not call the scheduler. */
  readonly onStart?: (() => void) | undefined;
  /** Called once. It must not call the scheduler. */
  settle(isError: boolean, value: unknown): void;
}

const LARGEST_ID = 2 ** 32 - 1;

export class Job<M> {
  readonly id: number;
  line: Line<Job<M>> | undefined;
  ahead: Job<M> | undefined;
  behind: Job<M> | undefined;
  /** Once it has been sent. */
  worker: Worker<M> | undefined;
  deadline: Timer | undefined;

  constructor(
    public order: Order<M>,
    readonly arrival: number,
    /** It has nothing to do with a resident. */
    readonly isCall = !order.uses && !order.opens,
  ) {
    this.id = (arrival % LARGEST_ID) + 1;
  }

  /** From now on it runs for nobody. Gives the order that it had, for the caller to settle. */
  disown(): Order<M> {
    const { order } = this;
    this.order = { ...order, within: undefined, settle: () => {} };
    return order;
  }
}

export class Worker<M> {
  readonly link: Link<M>;
  /** Sent, and still wanted. */
  readonly running = new Map<number, Job<M>>();
  /** The ids of jobs that were aborted, and have not yet stopped. */
  readonly abandoned = new Set<number>();
  /** Jobs for its residents. */
  readonly waiting = new Line<Job<M>>();
  readonly residents = new Set<Resident<M>>();
  /** The job that has its one thread. */
  holder: Job<M> | undefined;
  /** A callback for which a coroutine took that thread. It may never return, so any word from the thread clears this. */
  blocker: Question | undefined;
  /** How many of `running` are calls. */
  calls = 0;
  /** How many jobs it has had from the pool's queue. */
  taken = 0;
  /** Ends the wait for `abandoned`. */
  patience: Timer | undefined;
  #state: WorkerState = 'starting';
  #isKeptAlive = false;

  constructor(connect: (worker: Worker<M>) => Link<M>) {
    this.link = connect(this);
  }

  get state(): WorkerState {
    return this.#state;
  }

  get hasJobs(): boolean {
    return this.running.size > 0 || this.waiting.size > 0;
  }

  get load(): number {
    return this.running.size + this.residents.size;
  }

  become(state: WorkerState): void {
    if (!NEXT_STATES[this.#state].includes(state))
      throw new Error(`A worker that is ${this.#state} cannot be ${state}`);
    this.#state = state;
  }

  keepAlive(wanted: boolean): void {
    if (wanted !== this.#isKeptAlive) this.link.keepAlive(wanted);
    this.#isKeptAlive = wanted;
  }
}

export interface Timer {
  cancel(): void;
  /** It does not at first. */
  keepAlive(wanted: boolean): void;
}
