// Serves a request from Python: native/node/js_object.cc is the other side.

import { types } from 'node:util';
import { native } from '../native.js';
import { LANE_SHIFT, Operation, ReplyFlag, SharedLane, Status, Word } from '../protocol/index.js';
import { heldContext, heldObject, passing } from '../tape/held.js';
import { TICKET_WORD } from '../tape/medium.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import { currentContext, emptyContext, isSameContext, type RequestContext } from '../tape/request-context.js';
import { atStep } from '../values/errors.js';
import { isAsyncFunction } from '../values/wrappers.js';
import { describeThrown } from './errors.js';
import { askingJob } from './jobs.js';
import { operations } from './operations.js';
import { anyThreadWaits, currentWaiting, runWhileThreadWaits, Waiting } from './reentry.js';

function writeAnswer(port: Port, status: Status, value: unknown, context?: RequestContext): void {
  port.clear();
  const encoder = port.encoder.start();
  encoder.context.continueFrom(context);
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

function answer(port: Port, status: Status, value: unknown, context?: RequestContext): void {
  try {
    writeAnswer(port, status, status === Status.Thrown ? describeThrown(value) : value, context);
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

/** Following a callback has a cost, and is for those that may go on after an `await`, or that an ordered thread needs. */
function runForWaitingThread(header: Uint32Array, operation: Operation, target: object, args: unknown[]): unknown {
  const lane = header[Word.Flags] >>> LANE_SHIFT;
  const outer = anyThreadWaits() ? (askingJob()?.waiting ?? currentWaiting()) : undefined;
  const isAsync = operation === Operation.Call && isAsyncFunction(target);
  if (!isAsync && !outer && lane <= SharedLane.Bridge) return operations[operation](target, args);
  return runWhileThreadWaits(new Waiting(header[TICKET_WORD], lane, outer), () => operations[operation](target, args));
}

/** What Python finds by name, starting from `pmc.js`, belongs to no request. */
function answerFetch(port: Port, status: Status, value: unknown): void {
  passing.isFetched = true;
  try {
    answer(port, status, value);
  } finally {
    passing.isFetched = false;
  }
}

function serve(port: Port): void {
  const { header } = port;
  const operation: Operation = header[Word.Operation];
  const canWait =
    (header[Word.Flags] & ReplyFlag.CanWait) !== 0 && (operation === Operation.Call || operation === Operation.Wait);
  const ticket = header[TICKET_WORD];
  const id = header[Word.Id];
  let status = Status.Value;
  let result: unknown;
  try {
    const target = heldObject(id);
    const args = readArguments(port);
    result = canWait ? runForWaitingThread(header, operation, target, args) : operations[operation](target, args);
  } catch (error) {
    status = Status.Thrown;
    result = error;
  }
  if (canWait && status === Status.Value && types.isPromise(result)) {
    answerLater(result, ticket);
    answer(port, Status.Deferred, null);
  } else if (operation !== Operation.Call && operation !== Operation.Construct && !heldContext(id)) {
    answerFetch(port, status, result);
  } else {
    answer(port, status, result, heldContext(id));
  }
}

/** Comparing two contexts costs as much as entering one this many times. */
const REPEATS_BEFORE_COMPARING = 32;
/** Callbacks to one object from one synchronous call, as from a Python loop. */
const streak = { context: 0, ticket: 0, length: 0, isInContext: false };

function isKnownToBeIn(context: RequestContext, ticket: number): boolean {
  const id = context.asyncId();
  if (streak.context !== id || streak.ticket !== ticket) {
    streak.context = id;
    streak.ticket = ticket;
    streak.length = 0;
    streak.isInContext = false;
  } else if (!streak.isInContext && ++streak.length === REPEATS_BEFORE_COMPARING) {
    streak.isInContext = isSameContext(context, currentContext());
  }
  return streak.isInContext;
}

/** Runs in the context in which the object was passed. Leaves the answer in the port, in place of the request. */
export function serveCallback(port: Port): void {
  const { header } = port;
  const context =
    heldContext(header[Word.Id]) ??
    (header[Word.Flags] & ReplyFlag.FromElsewhere ? (askingJob()?.context ?? emptyContext()) : undefined);
  if (!context || isKnownToBeIn(context, header[TICKET_WORD])) serve(port);
  else context.runInAsyncScope(serve, undefined, port);
}
