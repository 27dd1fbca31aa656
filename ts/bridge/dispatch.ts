import { ReplyFlag, Status, Word } from '../protocol/index.js';
import { incomingPort } from '../tape/port.js';
import { serveCallback } from './callbacks.js';
import { collectLaterIfGrown } from './collector.js';
import { hasStarted } from './interpreter.js';
import { settle } from './jobs.js';

/** Receives what C++ starts. A message with no job or callback only brings released objects. */
export function dispatch(portId: number, buffer?: ArrayBuffer): void {
  const port = incomingPort(portId, buffer);
  try {
    port.receive(buffer);
    if (port.header[Word.Status] === Status.Callback) {
      serveCallback(port);
    } else {
      settle(port);
      if (port.header[Word.Flags] & ReplyFlag.SeeMemory && hasStarted()) collectLaterIfGrown();
    }
  } finally {
    port.clear();
    port.close();
  }
}
