// An HTTP server that answers from a scikit-learn model, and a burst of requests to show that it stays responsive.
import assert from 'node:assert';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { json } from 'node:stream/consumers';
import { python } from 'pmc-bridge';

interface Model {
  sample(index: number): [pixels: number[], digit: number];
  predict(pixels: Float64Array): number;
}

const model = await python.importAsync<Model>(new URL('model.py', import.meta.url));

async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const hungUp = new AbortController();
  response.on('close', () => hungUp.abort());
  try {
    const pixels = Float64Array.from((await json(request)) as number[]);
    const digit = await python.async(model, { signal: hungUp.signal }).predict(pixels);
    response.end(JSON.stringify({ digit }));
  } catch (error) {
    response.writeHead(400).end(JSON.stringify({ error: (error as Error).message }));
  }
}

const server = createServer(answer).listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

const CLIENTS = 16;
const REQUESTS_EACH = 50;
let right = 0;

async function client(first: number): Promise<void> {
  for (let index = first; index < first + REQUESTS_EACH; index++) {
    const [pixels, digit] = await model.sample(index);
    const response = await fetch(url, { method: 'POST', body: JSON.stringify(pixels) });
    if (((await response.json()) as { digit: number }).digit === digit) right++;
  }
}

const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
await Promise.all(Array.from({ length: CLIENTS }, (_, index) => client(index * REQUESTS_EACH)));
server.close();

console.log(`${right} of ${CLIENTS * REQUESTS_EACH} digits right, from ${CLIENTS} clients at once`);
console.log(`event loop delay, 99th percentile: ${(delay.percentile(99) / 1e6).toFixed(1)} ms`);
assert.ok(right > 0.95 * CLIENTS * REQUESTS_EACH);
