// What Node leaves to us of a request's connection.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server, Socket } from 'node:net';

const LINGER_MS = 30_000;
const LINGER_IDLE_MS = 3000;

/** For the requests that wait behind another on their connection. */
const pipelined = new WeakMap<Socket, Set<() => void>>();

function waitingOn(socket: Socket): Set<() => void> {
  const known = pipelined.get(socket);
  if (known) return known;
  const waiting = new Set<() => void>();
  pipelined.set(socket, waiting);
  socket.once('close', () => {
    for (const end of waiting) end();
  });
  return waiting;
}

/**
 * Calls `listener` once, when the reply is out or the client has gone. A response does not say `close` if that happened
 * during an earlier middleware, or if its turn on the connection never came.
 */
export function whenOver({ socket }: IncomingMessage, response: ServerResponse, listener: () => void): void {
  if (socket.destroyed || response.destroyed) {
    listener();
  } else if (response.socket) {
    response.on('close', listener);
  } else {
    const waiting = waitingOn(socket);
    const end = (): void => void (waiting.delete(end) && listener());
    waiting.add(end);
    response.on('close', end);
  }
}

/**
 * Ends a reply that came before the end of its request. Closing a connection with unread data resets it, and a client
 * that is still sending then loses the reply (RFC 9112, section 9.6). So the rest is read and dropped, within reason.
 */
export function endAfterBody(request: IncomingMessage, response: ServerResponse): void {
  const giveUp = (): void => void response.destroy();
  const [whole, idle] = [LINGER_MS, LINGER_IDLE_MS].map((ms) => setTimeout(giveUp, ms));
  whenOver(request, response, () => {
    clearTimeout(whole);
    clearTimeout(idle);
  });
  request.on('data', () => idle.refresh()).resume();
  request.on('end', () => response.end());
}

/** Sends the last text of a reply that has failed midway. Unless `isWhole`, the client then sees that it was cut off. */
export function breakOff(request: IncomingMessage, response: ServerResponse, text: string, isWhole: boolean): void {
  // For a client that has stopped reading.
  const timer = setTimeout(() => response.destroy(), LINGER_IDLE_MS);
  whenOver(request, response, () => clearTimeout(timer));
  if (isWhole) response.end(text);
  else response.write(text, () => response.destroy());
}

export function isServerClosing({ socket }: IncomingMessage): boolean {
  return (socket as Socket & { server?: Server }).server?.listening === false;
}
