// A generator's items: as they come, or gathered into a list.

import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Type } from '../types/model.js';
import { atStep, mismatch } from '../values/errors.js';
import { breakOff } from './connection.js';
import type { Exchange } from './exchange.js';
import { toJson } from './json-writer.js';

export const EVENTS_TYPE = 'text/event-stream';
export const LINES_TYPE = 'application/x-ndjson';

// A generator that never waits would otherwise keep timers and other requests from running.
const ITEMS_PER_TURN = 1024;

type Items = Iterable<unknown> | AsyncIterable<unknown>;

function itemsIn(result: unknown): Items {
  if (typeof result !== 'string' && (Symbol.asyncIterator in Object(result) || Symbol.iterator in Object(result))) {
    return result as Items;
  }
  throw atStep(mismatch('a generator or another iterable', result), 'result');
}

export async function gather(exchange: Exchange, result: unknown): Promise<unknown[]> {
  if (Array.isArray(result)) return result;
  const items: unknown[] = [];
  for await (const item of itemsIn(result)) {
    if (items.push(item) % ITEMS_PER_TURN === 0) await nextTurn();
    exchange.throwIfAborted();
  }
  return items;
}

/** The head waits for the first item, so that an error before it still gets its status. */
export async function sendItems(exchange: Exchange, result: unknown, itemType: Type): Promise<void> {
  const { request, response, streamType } = exchange;
  const begin = (): void => {
    exchange.throwIfAborted();
    if (response.headersSent) return;
    exchange.varyBy('Accept');
    response.writeHead(200, {
      'Content-Type': streamType,
      'X-Content-Type-Options': 'nosniff',
      // These keep a proxy or a compressing middleware from holding items back.
      'Cache-Control': 'no-cache, no-transform',
      'X-Accel-Buffering': 'no',
    });
  };
  let count = 0;
  for await (const item of itemsIn(result)) {
    const json = toJson(itemType, item, `result[${count}]`);
    begin();
    if (request.method === 'HEAD') break;
    if (!response.write(streamType === EVENTS_TYPE ? `data: ${json}\n\n` : `${json}\n`)) {
      await once(response, 'drain', { signal: exchange.signal }).catch(() => exchange.throwIfAborted());
      await nextTurn();
    } else if (count % ITEMS_PER_TURN === ITEMS_PER_TURN - 1) {
      await nextTurn();
    }
    exchange.throwIfAborted();
    exchange.renewTime();
    count++;
  }
  begin();
  exchange.status = 200;
  response.end();
}

/** A line has no way to say that it is no item, so that reply is also left unfinished. */
export function endWithError(exchange: Exchange, json: string): void {
  const isEvents = exchange.streamType === EVENTS_TYPE;
  exchange.status = 200;
  breakOff(exchange.request, exchange.response, isEvents ? `event: error\ndata: ${json}\n\n` : `${json}\n`, isEvents);
}
