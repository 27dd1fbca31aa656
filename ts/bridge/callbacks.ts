// What Python asks of JavaScript objects: python/pmc/_bridge/proxies.py and native/node/js_object.cc are the other side.

import { inspect, types } from 'node:util';
import { native } from '../native.js';
import { LANE_SHIFT, Mode, Operation, ReplyFlag, RequestFlag, SharedLane, Status, Word } from '../protocol/index.js';
import { heldObject } from '../tape/held.js';
import { TICKET_WORD } from '../tape/medium.js';
import { closePort, openPort, type Port } from '../tape/port.js';
import { type Slot, slotOf } from '../tape/slot.js';
import { atStep } from '../values/errors.js';
import { describeThrown, enterRethrowingScope, leaveRethrowingScope } from './errors.js';
import { submit } from './jobs.js';
import { runWhileLaneWaits } from './reentry.js';

// biome-ignore lint/suspicious/noExplicitAny: Python may hold any object
type Perform = (target: any, args: any[]) => unknown;

class Cursor {
  constructor(private readonly iterator: Iterator<unknown> | AsyncIterator<unknown>) {}

  /** The next item in a list, which is empty at the end. */
  next(): unknown[] | Promise<unknown[]> {
    const listed = (step: IteratorResult<unknown>): unknown[] => (step.done ? [] : [step.value]);
    const step = this.iterator.next();
    return types.isPromise(step) ? (step as Promise<IteratorResult<unknown>>).then(listed) : listed(step);
  }
}

function getProperty(target: Record<string, unknown>, [name]: string[]): unknown[] {
  if (!(name in target)) return [];
  const value = target[name];
  const isMethod = typeof value === 'function' && !slotOf(value) && !Object.hasOwn(target, name);
  return [isMethod ? value.bind(target) : value];
}

function propertyNames(target: object): string[] {
  const names = new Set<string>();
  for (let level = target; level && Object.getPrototypeOf(level); level = Object.getPrototypeOf(level)) {
    for (const name of Object.getOwnPropertyNames(level)) names.add(name);
  }
  return [...names];
}

function openCursor(target: Partial<Iterable<unknown> & AsyncIterable<unknown>>, [isAsync]: boolean[]): Cursor | null {
  const iterator = isAsync ? target[Symbol.asyncIterator]?.() : target[Symbol.iterator]?.();
  return iterator ? new Cursor(iterator) : null;
}

/** Calls Python's `settle(value, thrown)` when the promise settles, without waiting for the GIL. */
function subscribe(promise: Promise<unknown>, [settle]: unknown[]): void {
  const slot = slotOf(settle) as Slot;
  const tell = (value: unknown, thrown: unknown): Promise<unknown> =>
    submit(slot, [], [value, thrown], RequestFlag.Call, Mode.Convert, { lane: SharedLane.Bridge });
  promise
    .then((value) => tell(value, null))
    .catch((error) => tell(null, describeThrown(error)))
    // Python's loop has closed, so nothing is waiting.
    .catch(() => {})
    .finally(() => slot.release());
}

const operations: Record<Operation, Perform> = {
  [Operation.Call]: (target, args) => (args.length === 1 ? target(args[0]) : target(...args)),
  [Operation.Get]: getProperty,
  [Operation.Set]: (target, [name, value]) => {
    target[name] = value;
  },
  [Operation.Delete]: (target, [name]) => delete target[name],
  [Operation.Names]: propertyNames,
  [Operation.Text]: (target) => String(target),
  [Operation.Inspect]: (target) => inspect(target, { depth: 1, breakLength: Number.POSITIVE_INFINITY }),
  [Operation.Iterate]: openCursor,
  [Operation.Next]: (cursor: Cursor) => cursor.next(),
  [Operation.Subscribe]: subscribe,
  [Operation.Wait]: (promise) => promise,
};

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
  enterRethrowingScope();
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
  leaveRethrowingScope();
  if (canWait && status === Status.Value && types.isPromise(result)) {
    answerLater(result, ticket);
    answer(port, Status.Deferred, null);
  } else {
    answer(port, status, result);
  }
}
