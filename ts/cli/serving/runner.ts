// Runs the served functions for requests.

import { fromPython, HttpError, HungUp } from '../../service/errors.js';
import type { Exchange } from '../../service/exchange.js';
import type { Backend, Kind } from './backends.js';
import type { Gate } from './gate.js';
import { logFailure } from './logs.js';
import { Turn } from './turn.js';

/** For a list, a generator runs this long between looks at whether its client is still there. */
const BATCH_SECONDS = 0.02;

export class Runner {
  #running = 0;
  #onIdle: (() => void) | undefined;

  constructor(private readonly backend: Backend) {}

  /** The result is a promise, or for a generator its items. */
  handlerFor(name: string, kind: Kind): (params: unknown, exchange: Exchange) => unknown {
    const gates = this.backend.gatesFor(kind);
    if (!kind.isGenerator) return (params, exchange) => this.#call(name, kind, gates, params, exchange);
    return (params, exchange) => {
      const batches = this.#batches(name, kind, gates, params, exchange);
      return exchange.streamType ? oneByOne(batches) : asList(batches, exchange);
    };
  }

  /** Waits for the calls whose clients have left. */
  async close(): Promise<void> {
    if (this.#running > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
    await this.backend.close();
  }

  async #call(name: string, kind: Kind, gates: Gate[], params: unknown, exchange: Exchange): Promise<unknown> {
    const seats = gates.length === 0 ? [] : await enter(gates, exchange);
    const turn = this.#begin(kind, exchange, gates, seats);
    try {
      return await this.backend.call(name, params, turn);
    } catch (error) {
      throw logIfUnheard(exchange, error);
    } finally {
      this.#end(turn, gates, seats);
    }
  }

  async *#batches(
    name: string,
    kind: Kind,
    gates: Gate[],
    params: unknown,
    exchange: Exchange,
  ): AsyncGenerator<unknown[]> {
    const seats = await enter(gates, exchange);
    const turn = this.#begin(kind, exchange, gates, seats);
    try {
      for await (const batch of this.backend.batches(name, params, exchange.streamType ? 0 : BATCH_SECONDS, turn)) {
        try {
          yield batch;
        } finally {
          turn.beginAgain();
        }
      }
    } catch (error) {
      throw logIfUnheard(exchange, error);
    } finally {
      this.#end(turn, gates, seats);
    }
  }

  #begin({ isAsync }: Kind, exchange: Exchange, gates: Gate[], seats: number[]): Turn {
    if (exchange.isAborted) leave(gates, seats);
    exchange.throwIfAborted();
    this.#running++;
    const { milliseconds } = exchange.settings.limits;
    const patience = isAsync ? Math.min(this.backend.asyncPatience, milliseconds) : milliseconds;
    return new Turn(exchange, patience, isAsync, seats[0]);
  }

  #end(turn: Turn, gates: Gate[], seats: number[]): void {
    turn.end();
    if (turn.signal.aborted) this.backend.vacated(turn).finally(() => leave(gates, seats));
    else leave(gates, seats);
    if (--this.#running === 0) this.#onIdle?.();
  }
}

async function* oneByOne(batches: AsyncIterable<unknown[]>): AsyncGenerator<unknown> {
  for await (const batch of batches) yield* batch;
}

async function asList(batches: AsyncIterable<unknown[]>, exchange: Exchange): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const batch of batches) {
    exchange.throwIfAborted();
    for (const item of batch) items.push(item);
  }
  return items;
}

async function enter(gates: Gate[], exchange: Exchange): Promise<number[]> {
  const seats: number[] = [];
  try {
    for (const gate of gates) seats.push(await gate.enter(exchange));
    return seats;
  } catch (error) {
    leave(gates, seats);
    throw error;
  }
}

function leave(gates: Gate[], seats: number[]): void {
  for (let index = 0; index < seats.length; index++) gates[index].leave(seats[index]);
}

/** The service logs a failure with its request, but not one that comes after the request is over. */
function logIfUnheard(exchange: Exchange, error: unknown): unknown {
  const isTheAbort = error instanceof HungUp || error instanceof HttpError;
  if (exchange.isAborted && !isTheAbort) logFailure(exchange.action, fromPython(error));
  return error;
}
