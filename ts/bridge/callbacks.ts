// Serves a request from Python: native/node/js_object.cc is the other side.

import { types } from 'node:util';
import { native } from '../native.js';
import { LANE_SHIFT, Operation, ReplyFlag, SharedLane, Status, Word } from '../protocol/index.js';
import { heldObject } from '../tape/held.js';
import { TICKET_WORD } from '../tape/medium.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import { atStep } from '../values/errors.js';
import { describeThrown } from './errors.js';
import { operations } from './operations.js';
import { runWhileLaneWaits } from './reentry.js';

function writeAnswer(port: Port, status: Status, value: unknown): void {
  port.clear();
  const encoder = port.encoder.start();
  try {
    encoder.write(value);
  } catch (error) {
    throw atStep(error, 'result');
  }
  encoder.finish();
  port.header[Word.Status] = status;
  // Native code takes them from here.
  port.hasAttachments = false;
}

function answer(port: Port, status: Status, value: unknown): void {
  try {
    writeAnswer(port, status, status === Status.Thrown ? describeThrown(value) : value);
  } catch (error) {
    writeAnswer(port, Status.Thrown, describeThrown(error));
  }
}

function answerLater(promise: Promise<unknown>, ticket: number): void {
  const send = (status: Status, value: unknown): void => {
    const port = openPort();
    try {
      answer(port, status, value);
      native().answer(port.id, ticket);
    } finally {
      closePort(port);
    }
  };
  promise.then(
    (value) => send(Status.Value, value),
    (error) => send(Status.Thrown, error),
  );
}

function readArguments(port: Port): unknown[] {
  const args = new Array(port.header[Word.Count]);
  let index = 0;
  try {
    for (; index < args.length; index++) args[index] = port.decoder.read();
  } catch (error) {
    throw atStep(error, `args[${index}]`);
  }
  return args;
}

// Apart from serveCallback, which then allocates nothing for this closure.
function runForLane(lane: number, operation: Operation, target: object, args: unknown[]): unknown {
  return runWhileLaneWaits(lane, () => operations[operation](target, args));
}

/** Leaves the answer in the port, in place of the request. */
export function serveCallback(port: Port): void {
  const { header } = port;
  const operation: Operation = header[Word.Operation];
  const canWait =
    (header[Word.Flags] & ReplyFlag.CanWait) !== 0 && (operation === Operation.Call || operation === Operation.Wait);
  const lane = header[Word.Flags] >>> LANE_SHIFT;
  const ticket = header[TICKET_WORD];
  let status = Status.Value;
  let result: unknown;
  try {
    const target = heldObject(header[Word.Id]);
    const args = readArguments(port);
    result =
      canWait && lane > SharedLane.Bridge
        ? runForLane(lane, operation, target, args)
        : operations[operation](target, args);
  } catch (error) {
    status = Status.Thrown;
    result = error;
  }
  if (canWait && status === Status.Value && types.isPromise(result)) {
    answerLater(result, ticket);
    answer(port, Status.Deferred, null);
  } else {
    answer(port, status, result);
  }
}
