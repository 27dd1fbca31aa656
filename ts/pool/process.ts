// One worker's process: turns the scheduler's messages into frames, and frames into its events.

import { allBindings, forEveryBinding } from '../bridge/bindings.js';
import { PythonError } from '../bridge/errors.js';
import { configuredPath } from '../bridge/interpreter.js';
import type { Callbacks } from './callbacks.js';
import { Channel } from './channel.js';
import { WorkerExitError } from './errors.js';
import { hasSurvivors } from './group.js';
import type { Packed } from './messages.js';
import type { Plan } from './options.js';
import { Peer } from './peer.js';
import type { Reply, Request } from './requests.js';
import type { Link, LinkEvents } from './worker.js';

export interface Message {
  readonly request: Request;
  readonly packed?: Packed;
}

/** What the processes of one pool share. */
export interface Setting {
  readonly plan: Plan;
  readonly callbacks: Callbacks;
  /** How many workers the Dask cluster had when it was last asked. */
  cluster: number;
}

/** The result of a step past a generator's last item. */
export const END = Symbol('end');

const channels = new Set<Channel>();

forEveryBinding((binding) => {
  for (const channel of channels) channel.send({ bindings: [binding] });
});

/** Those that have started, and have not been killed. */
const serving = new Set<WorkerProcess>();

function leaveAll(): void {
  for (const worker of serving) worker.leave();
}

export class WorkerProcess implements Link<Message> {
  readonly #channel: Channel;
  readonly #peer = new Peer((notice) => this.#channel.send({ memory: true }, 0, notice));
  /** The requests whose results someone waits for. */
  readonly #wanted = new Set<number>();

  constructor(
    private readonly setting: Setting,
    private readonly events: LinkEvents,
  ) {
    const { executable, dask, inits, maxMemory } = setting.plan;
    const main = dask === undefined ? (['pmc._pool.worker'] as const) : (['pmc._pool.dask_gateway', dask] as const);
    this.#channel = new Channel(executable, main, {
      reply: (id, reply, body) => this.#onFrame(id, reply, body),
      exit: (exitCode, signal, cause) => {
        channels.delete(this.#channel);
        this.#stopServing();
        // A process that it forked may still write to what it was lent.
        if (!hasSurvivors(this.pid)) this.#peer.gone(this.pid);
        events.exited((lost) => new WorkerExitError(exitCode, signal, cause ? { cause, lost } : { lost }));
      },
      gone: () => {
        this.#peer.gone(this.pid);
        events.gone();
      },
    });
    channels.add(this.#channel);
    this.#channel.send({
      searchPath: configuredPath(),
      bindings: allBindings(),
      inits: inits.map((init) => ({ ...init, calls: init.path.length > 0, hasKeywords: false })),
      reportsSize: Number.isFinite(maxMemory),
    });
  }

  get pid(): number | undefined {
    return this.#channel.pid;
  }

  send(id: number, { request, packed }: Message): void {
    this.#wanted.add(id);
    this.#channel.send(request, id, packed && this.#peer.encode(packed));
  }

  cancel(id: number): void {
    this.#wanted.delete(id);
    this.#channel.cancel(id);
  }

  keepAlive(wanted: boolean): void {
    this.#channel.keepAlive(wanted);
  }

  close(): void {
    this.#channel.close();
  }

  kill(): void {
    this.#wanted.clear();
    this.#stopServing();
    this.#channel.kill();
  }

  /** This program ends without closing the pool. */
  leave(): void {
    if (this.#wanted.size === 0) this.#channel.spareSubprocesses();
  }

  #onReady(): void {
    if (serving.size === 0) process.on('exit', leaveAll);
    serving.add(this);
    this.events.ready();
  }

  #stopServing(): void {
    if (serving.delete(this) && serving.size === 0) process.off('exit', leaveAll);
  }

  #onFrame(id: number, reply: Reply, body: Buffer): void {
    const { error } = reply;
    if (reply.memory) this.#peer.acknowledged(body);
    else if (reply.awaiting) this.events.awaiting(id);
    else if (reply.callback) this.#callBack(reply.callback, reply, id, body);
    else if (id !== 0) this.#onResult(id, reply, body);
    else if (reply.cluster !== undefined) this.setting.cluster = reply.cluster;
    else if (reply.leaving) this.events.worn('SIGTERM');
    else if (error) this.events.failedToStart(() => new PythonError(error));
    else this.#onReady();
  }

  #onResult(id: number, reply: Reply, body: Buffer): void {
    let isError = false;
    let value: unknown;
    try {
      if (!this.#wanted.delete(id)) this.#peer.discard(body);
      else if (reply.error)
        throw (this.setting.callbacks.thrownIn(reply) ?? { value: new PythonError(reply.error) }).value;
      else value = reply.isEnd ? END : this.#peer.decode(body);
    } catch (error) {
      isError = true;
      value = error;
    }
    if (reply.size && reply.size > this.setting.plan.maxMemory) this.events.worn('maxMemory');
    this.events.settled(id, isError, value);
  }

  async #callBack(callback: number, { waiter = 0, blocks }: Reply, question: number, body: Buffer): Promise<void> {
    const asked = { link: this, job: waiter, isPending: true };
    if (blocks) this.events.blocked(asked);
    const [notice, packed] = await this.setting.callbacks.answer(callback, question, asked, () =>
      this.#peer.decode(body),
    );
    if (channels.has(this.#channel)) this.#channel.send(notice, question, packed && this.#peer.encode(packed));
    else packed?.release();
    if (blocks) this.events.answered();
  }
}
