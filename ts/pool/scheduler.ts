// Hands calls to worker processes, and replaces those that end.

import { allBindings, forEveryBinding } from '../bridge/bindings.js';
import { PythonError } from '../bridge/errors.js';
import { configuredPath } from '../bridge/interpreter.js';
import { SignalWatch } from '../bridge/signals.js';
import { Channel, type WorkerExitError } from './channel.js';
import { type Packed, pack } from './messages.js';
import { Peer } from './peer.js';
import type { CallRequest, Notice, Reply, Target } from './requests.js';

export interface Plan {
  readonly executable: string;
  readonly size: number;
  /** The scheduler's address. One gateway process then takes all the calls at once. */
  readonly dask: string | undefined;
  readonly inits: readonly Target[];
}

interface Call {
  readonly id: number;
  readonly request: CallRequest;
  readonly packed: Packed;
  readonly signal: AbortSignal | undefined;
  /** Drops the call only if it has not begun. */
  readonly whileQueued: AbortSignal | undefined;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
  worker?: Worker;
}

interface Worker {
  readonly channel: Channel;
  readonly peer: Peer;
  readonly calls: Map<number, Call>;
  /** It has answered, so its start-up works. */
  proven: boolean;
}

const LARGEST_ID = 2 ** 32 - 1;

const schedulers = new Set<Scheduler>();
forEveryBinding((binding) => {
  for (const scheduler of schedulers) scheduler.notify({ bindings: [binding] });
});

export class Scheduler {
  readonly #workers = new Set<Worker>();
  readonly #ending = new Set<Promise<void>>();
  /** In order of arrival. */
  readonly #queue = new Set<Call>();
  readonly #aborts = new SignalWatch<Call>((call, reason) => this.#abort(call, reason));
  #lastId = 0;
  #maps = 0;
  #closing: Promise<void> | undefined;
  #onIdle: (() => void) | undefined;

  constructor(readonly plan: Plan) {
    schedulers.add(this);
    while (this.#workers.size < plan.size) this.#start();
  }

  notify(notice: Notice): void {
    for (const { channel } of this.#workers) channel.send(notice);
  }

  /** Without `args`, reads the target. */
  call(
    target: Target,
    args: readonly unknown[] | undefined,
    signal?: AbortSignal,
    whileQueued?: AbortSignal,
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#closing && !(whileQueued && this.#maps > 0)) throw new Error('The pool is closed');
      signal?.throwIfAborted();
      const packed = pack(args ?? [], this.plan.dask === undefined);
      const { module, isFile, path } = target;
      const request = { module, isFile, path, calls: args !== undefined, hasKeywords: packed.hasKeywords };
      this.#lastId = (this.#lastId % LARGEST_ID) + 1;
      const call: Call = { id: this.#lastId, request, packed, signal, whileQueued, resolve, reject };
      this.#aborts.watch(signal, call);
      this.#aborts.watch(whileQueued, call);
      this.#queue.add(call);
      this.#dispatch();
    });
  }

  /** Runs a map, which may go on making calls after `close`. */
  async beforeClosing<T>(map: () => Promise<T>): Promise<T> {
    if (this.#closing) throw new Error('The pool is closed');
    this.#maps++;
    try {
      return await map();
    } finally {
      this.#maps--;
      this.#noteProgress();
    }
  }

  /** Waits for the calls already made. */
  close(): Promise<void> {
    this.#closing ??= new Promise<void>((resolve) => {
      this.#onIdle = resolve;
      this.#noteProgress();
    }).then(async () => {
      schedulers.delete(this);
      const workers = [...this.#workers];
      this.#workers.clear();
      await Promise.all([...workers.map(({ channel }) => channel.close()), ...this.#ending]);
    });
    return this.#closing;
  }

  #start(): Worker {
    const { executable, dask, inits } = this.plan;
    const channel = new Channel(
      executable,
      dask === undefined ? ['pmc._pool.worker'] : ['pmc._pool.dask_gateway', dask],
      {
        reply: (id, reply, body) => this.#onReply(worker, id, reply, body),
        exit: (error) => this.#onExit(worker, error),
      },
    );
    const peer = new Peer((notice) => channel.send({ memory: true }, 0, notice));
    const worker: Worker = { channel, peer, calls: new Map(), proven: false };
    channel.send({ searchPath: configuredPath(), bindings: allBindings() });
    for (const init of inits) channel.send({ ...init, calls: init.path.length > 0, hasKeywords: false, isInit: true });
    this.#workers.add(worker);
    return worker;
  }

  #freeWorker(): Worker | undefined {
    for (const worker of this.#workers) if (worker.calls.size === 0 || this.plan.dask !== undefined) return worker;
    return this.#workers.size < this.plan.size ? this.#start() : undefined;
  }

  #dispatch(): void {
    for (const call of this.#queue) {
      const worker = this.#freeWorker();
      if (!worker) return;
      this.#queue.delete(call);
      this.#aborts.unwatch(call.whileQueued, call);
      call.worker = worker;
      worker.calls.set(call.id, call);
      worker.channel.keepAlive(true);
      worker.channel.send(call.request, call.id, worker.peer.encode(call.packed));
    }
  }

  #retire(call: Call): void {
    this.#queue.delete(call);
    this.#aborts.unwatch(call.signal, call);
    this.#aborts.unwatch(call.whileQueued, call);
    call.packed.release();
    call.worker?.calls.delete(call.id);
    if (call.worker?.calls.size === 0) call.worker.channel.keepAlive(false);
  }

  #noteProgress(): void {
    this.#dispatch();
    if (!this.#onIdle || this.#queue.size > 0 || this.#maps > 0) return;
    if ([...this.#workers].every(({ calls }) => calls.size === 0)) this.#onIdle();
  }

  #onReply(worker: Worker, id: number, reply: Reply, body: Buffer): void {
    const call = worker.calls.get(id);
    if (!call) {
      if (reply.memory) worker.peer.acknowledged(body);
      else worker.peer.discard(body);
      return;
    }
    worker.proven = true;
    try {
      if (reply.error) throw new PythonError(reply.error);
      call.resolve(worker.peer.decode(body));
    } catch (error) {
      call.reject(error);
    }
    this.#retire(call);
    this.#noteProgress();
  }

  #onExit(worker: Worker, error: WorkerExitError): void {
    worker.peer.gone();
    if (!this.#workers.delete(worker)) return;
    for (const call of worker.calls.values()) {
      this.#retire(call);
      call.reject(error);
    }
    // One that dies as it starts is replaced only when a call needs it, or this would never end.
    if (worker.proven && !this.#closing) this.#start();
    this.#noteProgress();
  }

  #abort(call: Call, reason: unknown): void {
    const { worker } = call;
    this.#retire(call);
    call.reject(reason);
    if (worker && this.plan.dask !== undefined) {
      worker.channel.send({ cancel: call.id });
    } else if (worker) {
      this.#workers.delete(worker);
      worker.channel.keepAlive(true);
      worker.channel.kill();
      const ending = worker.channel.exited.then(() => void this.#ending.delete(ending));
      this.#ending.add(ending);
      if (!this.#closing) this.#start();
    }
    // Later, because the same signal may be about to take queued calls away.
    queueMicrotask(() => this.#noteProgress());
  }
}
