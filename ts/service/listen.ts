import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { whenOver } from './connection.js';

export interface Listening extends AsyncDisposable {
  /** Of the service's root, without a final slash. */
  readonly url: string;
  readonly port: number;
  readonly server: Server;
  /** Takes no more requests, and waits for those in progress. */
  close(): Promise<void>;
}

const IDLE_CHECK_MS = 20;

export async function listen(handler: RequestListener, port: number, host: string, prefix: string): Promise<Listening> {
  let active = 0;
  let closing: Promise<void> | undefined;
  const server = createServer((request, response) => {
    active++;
    whenOver(request, response, () => active--);
    if (closing) response.setHeader('Connection', 'close');
    handler(request, response);
  });
  await once(server.listen(port, host), 'listening');
  const { address, family, port: bound } = server.address() as AddressInfo;
  const close = (): Promise<void> => {
    closing ??= new Promise((resolve) => {
      // A connection that is kept alive, or never sends a request, would hold the server open.
      const sweeper = setInterval(
        () => (active === 0 ? server.closeAllConnections() : server.closeIdleConnections()),
        IDLE_CHECK_MS,
      );
      server.close(() => resolve(clearInterval(sweeper)));
    });
    return closing;
  };
  const url = `http://${family === 'IPv6' ? `[${address}]` : address}:${bound}${prefix}`;
  return { url, port: bound, server, close, [Symbol.asyncDispose]: close };
}
