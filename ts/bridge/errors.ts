import { sep } from 'node:path';
import { ErrorKind } from '../protocol/index.js';
import { type Slot, slotOf } from '../tape/slot.js';
import { atStep, failure } from '../values/errors.js';

type Frame = readonly [name: string, file: string, line: number];

/** What python/pmc/_bridge/errors.py says of an exception. */
export interface ExceptionSummary {
  type: string;
  message: string;
  attributes: Record<string, string | number | boolean>;
  traceback: string;
  frames: readonly Frame[];
  cause: ExceptionSummary | { thrown: Thrown } | null;
}

export type Raised = { thrown: Thrown } | (ExceptionSummary & { path: string; identity: number; carrier: object });

const MOST_FRAMES = 50;
const OWN_FRAMES = 8;
const OWN_FOLDER = __dirname + sep;

/** The running JavaScript, less the frames of the bridge itself. */
function callersFrames(): string[] {
  const here: { stack?: string } = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', limit + OWN_FRAMES);
  Error.captureStackTrace(here);
  Reflect.set(Error, 'stackTraceLimit', limit);
  const [, ...lines] = String(here.stack).split('\n');
  return lines.filter((line) => !line.includes(OWN_FOLDER));
}

/** A Python exception. */
export class PythonError extends Error {
  /** The name of the exception's class, such as `KeyError`. */
  declare readonly type: string;
  /** Those of its attributes that are text, numbers or booleans, such as `errno` or `returncode`. */
  declare readonly attributes: Readonly<Record<string, string | number | boolean | undefined>>;
  /** As Python would print it. */
  declare readonly traceback: string;

  /** @internal */
  constructor(summary: ExceptionSummary) {
    const { cause } = summary;
    super(summary.message, cause ? { cause: 'thrown' in cause ? cause.thrown.value : new PythonError(cause) } : {});
    this.type = summary.type;
    Object.defineProperty(this, 'attributes', { value: summary.attributes, writable: true, configurable: true });
    // The stack shows these frames already.
    Object.defineProperty(this, 'traceback', { value: summary.traceback, writable: true, configurable: true });
    const python = summary.frames.slice(-MOST_FRAMES).map(([name, file, line]) => `    at ${name} (${file}:${line})`);
    this.stack = [String(this), ...python.reverse(), ...callersFrames()].join('\n');
  }

  /** @internal For the error of an asynchronous call, which was made far from its caller. */
  addAwaitingFrames(): void {
    this.stack = [this.stack, ...callersFrames().filter((line) => line.startsWith('    at async '))].join('\n');
  }

  override toString(): string {
    return [this.name, this.type, this.message].filter(Boolean).join(': ');
  }
}

Object.defineProperty(PythonError.prototype, 'name', { value: 'PythonError', writable: true, configurable: true });

/** Carries what JavaScript threw through Python by reference, whatever it is. */
export class Thrown {
  constructor(public value: unknown) {}
}

// An exception keeps its frames and their variables alive, so a PythonError holds on to one only while it may be
// thrown back into Python: inside a callback or a `with` block.
let scopesThatRethrow = 0;
const carriers = new WeakMap<object, { carrier: object; identity: number }>();
/** By the identity of the exception, which then comes out of the outer call as the same PythonError. */
const rethrown = new Map<number, WeakRef<object>>();
const forgotten = new FinalizationRegistry<number>((identity) => {
  if (!rethrown.get(identity)?.deref()) rethrown.delete(identity);
});

export function enterRethrowingScope(): void {
  scopesThatRethrow++;
}

export function leaveRethrowingScope(): void {
  scopesThatRethrow--;
}

/** The value to throw for an exception that came out of Python. */
export function errorFor(raised: Raised): unknown {
  if ('thrown' in raised) return raised.thrown.value;
  const { carrier, identity, path } = raised;
  const known = rethrown.get(identity)?.deref();
  const error = known ?? new PythonError(path ? { ...raised, message: refusal(raised.message, path).message } : raised);
  if (!known && scopesThatRethrow > 0) carriers.set(error, { carrier, identity });
  else (slotOf(carrier) as Slot).release();
  if (known && scopesThatRethrow === 0) dropException(known);
  return error;
}

/** Its frames now hold the callback that threw it. If that holds the error, neither collector could free the cycle. */
function dropException(error: object): void {
  const original = carriers.get(error);
  if (!original) return;
  carriers.delete(error);
  rethrown.delete(original.identity);
  (slotOf(original.carrier) as Slot).release();
}

const REFUSALS = { [ErrorKind.Type]: TypeError, [ErrorKind.Range]: RangeError, [ErrorKind.Syntax]: SyntaxError };

/** A value that native code could not convert. */
export function refusal(problem: string, path: string, kind = ErrorKind.Type): Error {
  const error = failure(problem, REFUSALS[kind]);
  return path ? (atStep(error, path) as Error) : error;
}

function textOf(read: () => unknown, fallback: string): string {
  try {
    return String(read() ?? fallback);
  } catch {
    return fallback;
  }
}

/** What exception_for in python/pmc/_bridge/errors.py takes. */
export function describeThrown(thrown: unknown): unknown[] {
  const error = thrown as Error;
  const original = carriers.get(error);
  if (original && !rethrown.get(original.identity)?.deref()) {
    rethrown.set(original.identity, new WeakRef(error));
    forgotten.register(error, original.identity);
  }
  // Reading a property of a handle would call Python.
  const isError = typeof thrown === 'object' && thrown !== null && !slotOf(thrown);
  return [
    new Thrown(thrown),
    textOf(() => (isError ? error.name : undefined), 'Error'),
    textOf(() => (isError && error.message) || String(thrown), 'a value with no text'),
    textOf(() => (isError ? error.stack : undefined), ''),
    original?.carrier,
  ];
}
