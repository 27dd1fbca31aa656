// Where the functions of python/pmc/_serve/calls.py run: on threads of this process, or in workers.

import { python } from '../../bridge/index.js';
import type { PyHandle } from '../../bridge/types.js';
import { bystanders } from '../../pool/callbacks.js';
import { startListeners } from '../../pool/calls.js';
import { type PoolEvent, pool } from '../../pool/index.js';
import { Gate } from './gate.js';
import { printError } from './logs.js';
import type { Turn } from './turn.js';

const CALLS = 'pmc._serve.calls';
const MOST_THREADS = 1024;
// For a coroutine to say that it has begun. An abort that comes between its sending and that kills its worker.
const WORKER_PATIENCE_MS = 1000;

export interface Kind {
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
}

export interface Backend {
  /** How long a coroutine runs before an abort cancels it. */
  readonly asyncPatience: number;
  isReady(): boolean;
  describe(): Promise<unknown>;
  gatesFor(kind: Kind): Gate[];
  call(name: string, params: unknown, turn: Turn): Promise<unknown>;
  batches(name: string, params: unknown, seconds: number, turn: Turn): AsyncIterable<unknown[]>;
  /** Resolves when what an aborted turn left running has ended. */
  vacated(turn: Turn): Promise<unknown>;
  close(): Promise<void>;
}

/** Each seat is a thread. A generator keeps one for all its steps, since it may hold such as a sqlite3 connection. */
export async function inProcess(file: string, concurrency: number | undefined): Promise<Backend> {
  const module = await python.importAsync(CALLS);
  const on = (seat: number | undefined, signal?: AbortSignal): PyHandle =>
    python.async(module, seat === undefined ? { signal } : { signal, ordered: `seat ${seat}` });
  const gate = new Gate(concurrency ?? MOST_THREADS);
  const leaving = python.async(await python.importAsync('pmc._serve.leaving'), { ordered: 'leaving' }) as PyHandle;
  const closing = new AbortController();
  let lastTicket = 0;
  const ticketFor = (turn: Turn): number => {
    const ticket = ++lastTicket;
    const tell = (sent: Promise<unknown>): void => void sent.catch(() => {});
    turn.onAbandon = () => {
      tell(leaving.abandoned.add(ticket));
      turn.onEnd = () => tell(leaving.abandoned.discard(ticket));
    };
    if (turn.isAsync) turn.hasLeft().then((hasLeft) => hasLeft && tell(leaving.cancel(ticket)));
    return ticket;
  };
  return {
    asyncPatience: 0,
    isReady: () => true,
    describe: () => on(concurrency === undefined ? undefined : 0).describe(file),
    gatesFor: ({ isAsync, isGenerator }) => (concurrency !== undefined || (isGenerator && !isAsync) ? [gate] : []),
    call(name, params, turn) {
      const { seat, signal } = turn;
      return on(seat, signal)[seat === undefined ? 'call' : 'call_apart'](file, name, params, ticketFor(turn));
    },
    batches: (name, params, seconds, turn) =>
      on(turn.seat, turn.signal).batches(file, name, params, seconds, ticketFor(turn)),
    // Any call will do, as it is queued behind. It must not keep the process for a thread that is stuck.
    vacated: async ({ seat }) =>
      seat === undefined ||
      on(seat, closing.signal)
        .abandoned.__len__()
        .catch(() => {}),
    close: async () => closing.abort(),
  };
}

function describeEvent(event: PoolEvent): unknown[] {
  if (event.type === 'failedStart') {
    return [`Worker ${event.pid} could not start, and is tried again in ${event.retryMs} ms:`, event.error];
  }
  const why = event.error?.message ?? (event.reason === 'abort' ? 'its call had to be stopped' : event.reason);
  return [`Restarting worker ${event.pid}: ${why}`];
}

/** Declared async, so that Python gets an awaitable. 0 is a ticket that is never abandoned. */
function watcherFor(turn: Turn): (() => Promise<boolean>) | 0 {
  if (!turn.isAsync) return 0;
  const watcher = async (): Promise<boolean> => turn.hasLeft();
  bystanders.add(watcher);
  return watcher;
}

/** A call may wait in the pool, for a worker that is starting or that has coroutines. */
function optionsFor(turn: Turn): { signal: AbortSignal } {
  startListeners.set(turn.signal, turn.putOff());
  return { signal: turn.signal };
}

export async function inWorkers(file: string, size: number, concurrency: number | undefined): Promise<Backend> {
  let hasStarted = false;
  // An `init` takes no arguments.
  process.env.PMC_SERVED_FILE = file;
  const workers = pool({
    size,
    init: `${CALLS}:prepare_worker`,
    // A failure at first ends the command, which reports it.
    onEvent: (event) => hasStarted && printError(...describeEvent(event)),
  });
  await workers.ready();
  hasStarted = true;
  const limit = concurrency === undefined ? [] : [new Gate(concurrency)];
  // Plain calls wait here, since in the pool's queue they would hold up the coroutines behind them.
  const plain = new Gate(size);
  return {
    asyncPatience: WORKER_PATIENCE_MS,
    isReady: () => workers.state === 'ready',
    describe: () => workers.call(`${CALLS}:describe`, [file]),
    gatesFor: ({ isAsync, isGenerator }) => (isAsync || isGenerator ? limit : [...limit, plain]),
    call: (name, params, turn) =>
      workers.call(`${CALLS}:entries.${name}`, [file, name, params, watcherFor(turn)], optionsFor(turn)),
    batches: (name, params, seconds, turn) =>
      workers.iterate(`${CALLS}:batches`, [file, name, params, seconds, watcherFor(turn)], optionsFor(turn)),
    vacated: async () => {},
    close: () => workers.close(),
  };
}
