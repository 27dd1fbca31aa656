// Decides which worker runs each job, and what an abort or an exit means. It does no I/O and reads no clock.

import { SignalWatch } from '../bridge/signals.js';
import { DeadlockWatch } from './deadlock.js';
import { closedError, deadlockError, QueueFullError, type WorkerExitError } from './errors.js';
import { Line } from './line.js';
import { Roster, type Surroundings } from './roster.js';
import { type Failure, Job, type Link, type LinkEvents, type Order, type Timer, type Worker } from './worker.js';

export interface Limits {
  readonly size: number;
  readonly maxCalls: number;
  readonly maxQueue: number;
  readonly maxCoroutines: number;
  /** The one worker hands every job on, to a cluster that does its own scheduling. */
  readonly isGateway: boolean;
}

export interface Host<M> extends Surroundings {
  connect(events: LinkEvents): Link<M>;
  /** The same for all calls of one function. */
  nameOf(message: M): string;
  /** A message whose result says whether that function is a coroutine function. */
  probeFor(message: M): M;
}

/** `starting` and `failing` both mean that no worker is ready. In the second, the last tries have failed. */
export type PoolState = 'starting' | 'ready' | 'failing' | 'closed';

/** How long an aborted job has to stop, before its worker is given up. */
const PATIENCE_MS = 1000;
const PATIENCE_WITH_RESIDENTS_MS = 5000;

export class Scheduler<M> {
  readonly #roster: Roster<M>;
  /** Jobs that any worker can run. */
  readonly #queue = new Line<Job<M>>();
  readonly #aborts = new SignalWatch<Job<M>>((job, reason) => this.#abort(job, reason));
  /** By name, whether a function is known to give a coroutine. */
  readonly #awaits = new Map<string, boolean>();
  readonly #deadlocks: DeadlockWatch<M>;
  #phase: 'open' | 'closing' | 'closed' = 'open';
  #arrivals = 0;
  #queued = 0;
  #maps = 0;
  #refusal: Timer | undefined;
  #onGone = (): void => {};
  readonly #gone = new Promise<void>((resolve) => (this.#onGone = resolve));

  constructor(
    private readonly limits: Limits,
    private readonly host: Host<M>,
  ) {
    const connect = (worker: Worker<M>): Link<M> => host.connect(this.#eventsOf(worker));
    this.#roster = new Roster(limits.size, host, connect, () => this.#advance());
    this.#deadlocks = new DeadlockWatch({
      workers: this.#roster.workers,
      maxCoroutines: limits.maxCoroutines,
      firstPlainCall: () => this.#firstPlainCall(),
      later: (ms, action) => host.later(ms, action),
      fail: (jobs) => this.#failDeadlocked(jobs),
    });
    this.#advance();
  }

  get state(): PoolState {
    if (this.#phase !== 'open') return 'closed';
    return this.#roster.ready > 0 ? 'ready' : this.#roster.isFailing ? 'failing' : 'starting';
  }

  stats(): { workers: number; busy: number; running: number; queued: number; restarts: number } {
    const serving = [...this.#roster.workers].filter(({ state }) => state === 'ready' || state === 'draining');
    return {
      workers: serving.length,
      busy: serving.filter(({ running, abandoned }) => running.size + abandoned.size > 0).length,
      running: serving.reduce((sum, { running }) => sum + running.size, 0),
      queued: this.#queued,
      restarts: this.#roster.restarts,
    };
  }

  ready(): Promise<void> {
    if (this.#phase !== 'open') return Promise.reject(closedError());
    const ready = this.#roster.whenReady();
    this.#keepAlive();
    return ready;
  }

  /** Throws if the order is refused. Otherwise it settles, once. */
  submit(order: Order<M>): void {
    const { uses, signal, whileQueued } = order;
    const isOfMap = this.#phase === 'closing' && whileQueued && this.#maps > 0;
    if (this.#phase !== 'open' && !isOfMap) throw closedError();
    signal?.throwIfAborted();
    if (uses?.lost) throw uses.lost(uses.noun);
    const job = new Job(order, this.#arrivals++);
    (uses?.worker?.waiting ?? this.#queue).add(job);
    this.#queued++;
    this.#aborts.watch(signal, job);
    this.#aborts.watch(whileQueued, job);
    this.#advance();
    // A worker that is starting is about to take one.
    if (job.line && !order.isSequel && this.#queued > this.limits.maxQueue + this.#roster.starting.size) {
      this.#forget(job);
      this.#keepAlive();
      throw new QueueFullError(this.limits.maxQueue);
    }
    if (job.line && order.within) this.#deadlocks.add(job);
    if (this.#roster.isHopeless) this.#refuseSoon();
  }

  /** Runs a map, which may go on making calls after `close`. */
  async beforeClosing<T>(map: () => Promise<T>): Promise<T> {
    if (this.#phase !== 'open') throw closedError();
    this.#maps++;
    try {
      return await map();
    } finally {
      this.#maps--;
      this.#advance();
    }
  }

  /** Waits for the jobs already accepted, unless `force` fails them. */
  close(force: boolean): Promise<void> {
    if (this.#phase === 'open') this.#phase = 'closing';
    if (force) this.#stop(true);
    this.#advance();
    return this.#gone;
  }

  #eventsOf(worker: Worker<M>): LinkEvents {
    // What a worker says once it is ending changes nothing.
    const live =
      <A extends unknown[]>(handle: (...args: A) => void) =>
      (...args: A): void => {
        if (worker.state === 'ending') return;
        handle(...args);
        this.#advance();
      };
    return {
      ready: live(() => this.#roster.started(worker)),
      failedToStart: live((failure) => {
        this.#failedToStart(worker, failure);
        worker.link.close();
      }),
      awaiting: live((id) => this.#onAwaiting(worker, id)),
      blocked: live((question) => (worker.blocker = question)),
      answered: live(() => {}),
      settled: live((id, isError, value) => this.#onSettled(worker, id, isError, value)),
      worn: live((reason) => this.#roster.replace(worker, reason)),
      exited: (failure) => {
        this.#onExit(worker, failure);
        this.#advance();
      },
      gone: () => {
        this.#roster.workers.delete(worker);
        this.#advance();
      },
    };
  }

  /** Does all that the present state allows. Every event ends with this. */
  #advance(): void {
    const roster = this.#roster;
    this.#dispatch();
    let hasJobs = false;
    for (const worker of roster.workers) {
      hasJobs ||= worker.hasJobs;
      if (worker.state === 'draining' && worker.load + worker.waiting.size + worker.abandoned.size === 0) {
        roster.end(worker);
        worker.link.close();
      }
    }
    const needsWorkers = this.#queue.size > 0 || this.#maps > 0;
    if (this.#phase === 'open' || (this.#phase === 'closing' && needsWorkers)) roster.fill();
    else if (this.#phase === 'closing' && !hasJobs) this.#stop(false);
    this.#keepAlive();
    if (this.#phase === 'closed' && roster.workers.size === 0) this.#onGone();
  }

  #keepAlive(): void {
    this.#roster.keepAlive(this.#queue.size > 0);
  }

  #dispatch(): void {
    while (this.#queued > 0 && (this.#dispatchFromQueue() || this.#dispatchForResident()));
  }

  #dispatchFromQueue(): boolean {
    const job = this.#queue.first;
    if (!job) return false;
    // A plain function would stall the coroutines of other calls, and take them with it if it had to be killed.
    let worker = this.#workerFor(job, !job.isCall);
    if (!worker && job.isCall) {
      worker = this.#workerFor(job, true);
      if (worker && !this.#isKnownToAwait(job, worker)) return false;
    }
    if (!worker) return false;
    this.#send(job, worker);
    worker.taken++;
    return true;
  }

  #dispatchForResident(): boolean {
    for (const worker of this.#roster.workers) {
      if (!worker.waiting.first || worker.state === 'ending' || !this.#hasRoom(worker)) continue;
      this.#send(worker.waiting.first, worker);
      return true;
    }
    return false;
  }

  /** A job that was aborted may be stuck, so nothing is put behind one. */
  #hasRoom(worker: Worker<M>): boolean {
    if (worker.holder || worker.blocker?.isPending) return false;
    return worker.abandoned.size === 0 && worker.running.size < this.limits.maxCoroutines;
  }

  /** The one with the least load. */
  #workerFor(job: Job<M>, mayJoinCalls: boolean): Worker<M> | undefined {
    let best: Worker<M> | undefined;
    for (const worker of this.#roster.workers) {
      if (worker.state !== 'ready') continue;
      if (this.limits.isGateway) return worker;
      if (!this.#hasRoom(worker) || (worker.calls > 0 && !mayJoinCalls)) continue;
      if (worker.waiting.first && worker.waiting.first.arrival < job.arrival) continue;
      if (worker.load === 0) return worker;
      if (!best || worker.load < best.load) best = worker;
    }
    // Otherwise the first worker to start would take everything.
    return this.#roster.isWarmingUp && (best?.running.size || !job.isCall) ? undefined : best;
  }

  /** Asks the worker, the first time. */
  #isKnownToAwait({ order }: Job<M>, worker: Worker<M>): boolean {
    const name = this.host.nameOf(order.message);
    const known = this.#awaits.get(name);
    if (known !== undefined) return known;
    this.#awaits.set(name, false);
    const settle = (isError: boolean, awaits: unknown): void => {
      if (isError && order.signal?.aborted) this.#awaits.delete(name);
      else if (!isError && awaits === true) this.#awaits.set(name, true);
    };
    // The answer may take an import, which may never end.
    const { signal } = order;
    const probe = new Job({ message: this.host.probeFor(order.message), signal, settle }, this.#arrivals++, false);
    this.#aborts.watch(signal, probe);
    this.#send(probe, worker);
    return false;
  }

  #send(job: Job<M>, worker: Worker<M>): void {
    const { message, opens, isHurried, signal } = job.order;
    this.#leaveLine(job);
    job.worker = worker;
    worker.running.set(job.id, job);
    if (job.isCall) worker.calls++;
    if (!this.limits.isGateway) worker.holder = job;
    if (opens) {
      opens.worker = worker;
      opens.opener = job.id;
      worker.residents.add(opens);
    }
    if (isHurried || (job.order.frees && signal?.aborted)) {
      job.deadline = this.host.later(PATIENCE_WITH_RESIDENTS_MS, () => this.#abort(job, new Error('It did not stop')));
    }
    worker.link.send(job.id, message);
    job.order.onStart?.();
  }

  #leaveLine(job: Job<M>): void {
    if (!job.line) return;
    job.line.delete(job);
    if (job.order.within) this.#deadlocks.delete(job);
    this.#queued--;
    this.#aborts.unwatch(job.order.whileQueued, job);
  }

  #forget(job: Job<M>): void {
    const { worker, order } = job;
    this.#leaveLine(job);
    this.#aborts.unwatch(order.signal, job);
    if (!worker) return;
    job.deadline?.cancel();
    worker.running.delete(job.id);
    if (job.isCall) worker.calls--;
    if (worker.holder === job) worker.holder = undefined;
    if (order.frees && order.uses) worker.residents.delete(order.uses);
  }

  #settle(job: Job<M>, isError: boolean, value: unknown): void {
    this.#forget(job);
    job.order.settle(isError, value);
  }

  #failLine(line: Line<Job<M>>, failure: Failure): void {
    while (line.first) this.#settle(line.first, true, failure(line.first.order.uses?.noun));
  }

  #failJobs(worker: Worker<M>, failure: Failure): void {
    for (const job of worker.running.values()) this.#settle(job, true, failure(job.order.uses?.noun));
    this.#failLine(worker.waiting, failure);
  }

  #onAwaiting(worker: Worker<M>, id: number): void {
    worker.blocker = undefined;
    const job = worker.holder;
    if (job?.id !== id) return;
    worker.holder = undefined;
    if (job.isCall) this.#awaits.set(this.host.nameOf(job.order.message), true);
    this.#checkWear(worker);
  }

  #onSettled(worker: Worker<M>, id: number, isError: boolean, value: unknown): void {
    worker.blocker = undefined;
    const job = worker.running.get(id);
    if (job) this.#settle(job, isError, value);
    else worker.abandoned.delete(id);
    if (worker.patience) this.#awaitAbandoned(worker);
    this.#checkWear(worker);
  }

  /** Only once its thread is free, or the replacement would compute beside it. */
  #checkWear(worker: Worker<M>): void {
    if (worker.taken >= this.limits.maxCalls && !worker.holder) this.#roster.replace(worker, 'maxCalls');
  }

  #onExit(worker: Worker<M>, failure: Failure<WorkerExitError>): void {
    if (worker.state === 'starting') this.#failedToStart(worker, failure);
    this.#roster.replace(worker, 'exit', failure());
    this.#roster.end(worker);
    for (const resident of worker.residents) resident.lost = failure;
    worker.residents.clear();
    this.#failJobs(worker, failure);
  }

  #failedToStart(worker: Worker<M>, failure: Failure): void {
    this.#roster.failedToStart(worker, failure);
    if (this.#roster.outage) this.#failLine(this.#queue, failure);
  }

  /** Not at once, or a loop that tries again would never let the event loop start a worker. */
  #refuseSoon(): void {
    this.#refusal ??= this.host.later(0, () => {
      this.#refusal = undefined;
      const { outage } = this.#roster;
      if (outage) this.#failLine(this.#queue, outage);
      this.#advance();
    });
  }

  #firstPlainCall(): Job<M> | undefined {
    let job = this.#queue.first;
    while (job && !(job.isCall && this.#awaits.get(this.host.nameOf(job.order.message)) === false)) job = job.behind;
    return job;
  }

  #failDeadlocked(jobs: readonly Job<M>[]): void {
    for (const job of jobs) {
      // A resident must be freed all the same, once the callback has returned.
      if (job.order.frees) job.disown().settle(true, deadlockError());
      else this.#settle(job, true, deadlockError());
    }
    this.#advance();
  }

  #abort(job: Job<M>, reason: unknown): void {
    const { worker } = job;
    // A resident must be freed all the same.
    if (job.order.frees && !worker) return;
    const hadThread = worker?.holder === job;
    this.#settle(job, true, reason);
    if (worker && this.limits.isGateway) {
      worker.link.cancel(job.id);
    } else if (worker && hadThread && worker.load === (job.order.opens ? 1 : 0)) {
      this.#kill(worker);
    } else if (worker) {
      worker.abandoned.add(job.id);
      worker.link.cancel(job.id);
      this.#awaitAbandoned(worker);
    }
    // Later, because the same signal may be about to take queued calls away.
    queueMicrotask(() => this.#advance());
  }

  /** The wait begins again whenever a job ends, since that one may have kept the aborted one from stopping. */
  #awaitAbandoned(worker: Worker<M>): void {
    worker.patience?.cancel();
    worker.patience = undefined;
    if (worker.abandoned.size === 0) return;
    worker.patience = this.host.later(worker.residents.size > 0 ? PATIENCE_WITH_RESIDENTS_MS : PATIENCE_MS, () => {
      if (worker.running.size === 0) this.#kill(worker);
      else this.#roster.replace(worker, 'abort');
      this.#advance();
    });
  }

  #kill(worker: Worker<M>): void {
    this.#roster.replace(worker, 'abort');
    this.#roster.end(worker);
    worker.link.kill();
  }

  #stop(force: boolean): void {
    this.#phase = 'closed';
    this.#roster.stop();
    this.#failLine(this.#queue, closedError);
    for (const worker of this.#roster.workers) {
      const wasEnding = worker.state === 'ending';
      // A gateway must live to pass this on.
      const passesOn = this.limits.isGateway && worker.state === 'ready';
      if (passesOn) for (const id of worker.running.keys()) worker.link.cancel(id);
      this.#failJobs(worker, closedError);
      this.#roster.end(worker);
      if (force && !passesOn) worker.link.kill();
      else if (!wasEnding) worker.link.close();
    }
  }
}
