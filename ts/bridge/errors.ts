import { sep } from 'node:path';
import { codeFolder } from '../installation.js';
import { ErrorKind } from '../protocol/index.js';
import { atStep, failure } from '../values/errors.js';
import { holderOf } from './holder.js';
import { adviceOnMissingModule } from './locate.js';
import type { PyHandle } from './types.js';

type Frame = readonly [name: string, file: string, line: number];

/** What python/pmc/_bridge/errors.py says of an exception. */
export interface ExceptionSummary {
  type: string;
  message: string;
  attributes: Record<string, string | number | boolean>;
  /** Missing if it is to be asked for when it is needed. */
  traceback?: string;
  frames: readonly Frame[];
  notes?: readonly string[];
  cause?: Described | null;
  /** Of an exception group. */
  errors?: readonly Described[];
  /** Missing when the exception is in another process. */
  exception?: object;
}

/** `thrown` is for what JavaScript itself threw. */
type Described = ExceptionSummary | { thrown: unknown };

export type Raised = Described & { path: string };

const MOST_FRAMES = 50;
const OWN_FRAMES = 8;
const OWN_FOLDER = codeFolder + sep;

/** Captures the running JavaScript. V8 formats it only when `stack` is read. */
function here(): Error {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', limit + OWN_FRAMES);
  const place = new Error();
  Reflect.set(Error, 'stackTraceLimit', limit);
  return place;
}

/** Less those of the bridge itself. */
function framesOf(place: Error): string[] {
  const [, ...lines] = String(place.stack).split('\n');
  return lines.filter((line) => !line.includes(OWN_FOLDER));
}

function store<T>(error: object, name: string, value: T): T {
  Reflect.defineProperty(error, name, { value, writable: true, configurable: true });
  return value;
}

/** A property that is worked out on first use. Most errors are caught and dropped with theirs unread. */
function lazily(name: string, make: (error: PythonError) => unknown): PropertyDescriptor {
  return {
    get(this: PythonError) {
      return this instanceof PythonError ? store(this, name, make(this)) : undefined;
    },
    set(this: PythonError, value: unknown) {
      store(this, name, value);
    },
    configurable: true,
  };
}

let formatTraceback: (exception: object, depth: number) => string;

/** Names the function that asks Python for a traceback's text. */
export function formatTracebacksWith(format: typeof formatTraceback): void {
  formatTraceback = format;
}

function tracebackOf({ traceback, exception, frames, type, message }: ExceptionSummary): string {
  try {
    return traceback ?? formatTraceback(exception as object, frames.length);
  } catch {
    // The program has released the exception, or is ending.
    const lines = frames.map(([name, file, line]) => `  File "${file}", line ${line}, in ${name}\n`);
    return `Traceback (most recent call last):\n${lines.join('')}${type}: ${message}\n`;
  }
}

function stackOf(summary: ExceptionSummary, place: Error): string {
  const { type, message, notes = [], frames, attributes } = summary;
  const python = frames.slice(-MOST_FRAMES).map(([name, file, line]) => `    at ${name} (${file}:${line})`);
  const advice = type === 'ModuleNotFoundError' && attributes.name ? adviceOnMissingModule() : [];
  const heading = ['PythonError', type, message].filter(Boolean).join(': ');
  return [heading, ...notes, ...advice, ...python.reverse(), ...framesOf(place)].join('\n');
}

/** A Python exception. */
export class PythonError extends Error {
  /** The name of the exception's class, such as `KeyError`. */
  declare readonly type: string;
  /** Those of its attributes that are text, numbers or booleans, such as `errno` or `returncode`. */
  declare readonly attributes: Readonly<Record<string, string | number | boolean | undefined>>;
  /** As Python would print it. */
  declare readonly traceback: string;
  /** The handle of the exception. Undefined for one that was raised in another process. */
  declare readonly exception: PyHandle;
  /** Only for an exception group: its members. */
  declare readonly errors?: readonly unknown[];
  readonly #summary: ExceptionSummary;
  #place: Error | undefined;

  static readonly #stack = lazily('stack', (error) => {
    const place = error.#place;
    // It holds the functions that were running.
    error.#place = undefined;
    return stackOf(error.#summary, place ?? here());
  });

  static {
    // On the prototype, so console.log does not show them. The stack has the traceback's frames already.
    Object.defineProperties(PythonError.prototype, {
      name: { value: 'PythonError', writable: true, configurable: true },
      attributes: lazily('attributes', (error) => error.#summary.attributes),
      exception: lazily('exception', (error) => error.#summary.exception),
      traceback: lazily('traceback', (error) => tracebackOf(error.#summary)),
    });
  }

  /** @internal */
  constructor(summary: ExceptionSummary) {
    const options = summary.cause ? { cause: thrownFor(summary.cause) } : undefined;
    const limit = Error.stackTraceLimit;
    // Its own capture would be of no use.
    Reflect.set(Error, 'stackTraceLimit', undefined);
    super(summary.message, options);
    Reflect.set(Error, 'stackTraceLimit', limit);
    this.#place = here();
    this.#summary = summary;
    this.type = summary.type;
    if (summary.errors?.length) this.errors = summary.errors.map(thrownFor);
    Object.defineProperty(this, 'stack', PythonError.#stack);
  }

  /** @internal For the error of an asynchronous call, which was made far from its caller. */
  addAwaitingFrames(): void {
    this.stack = [this.stack, ...framesOf(here()).filter((line) => line.startsWith('    at async '))].join('\n');
  }

  override toString(): string {
    return [this.name, this.type, this.message].filter(Boolean).join(': ');
  }
}

/** Carries what JavaScript threw through Python by reference, whatever it is. */
export class Thrown {
  constructor(public value: unknown) {}
}

function thrownFor(described: Described): unknown {
  if ('thrown' in described) return described.thrown instanceof Thrown ? described.thrown.value : described.thrown;
  return holderOf(described.exception)?.takeThrownAs() ?? new PythonError(described);
}

/** The value to throw for an exception that came out of Python. */
export function errorFor(raised: Raised): unknown {
  const hasPath = raised.path && 'message' in raised;
  return thrownFor(hasPath ? { ...raised, message: refusal(raised.message, raised.path).message } : raised);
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
  const holder = holderOf(thrown instanceof PythonError ? thrown.exception : thrown);
  const exception = holder?.isReleased === false ? holder : undefined;
  if (exception) exception.rarely.thrownAs = thrown;
  // Reading a property of a handle would call Python.
  const isError = typeof thrown === 'object' && thrown !== null && !holderOf(thrown);
  return [
    new Thrown(thrown),
    textOf(() => (isError ? error.name : undefined), 'Error'),
    textOf(() => (isError && error.message) || String(thrown), 'a value with no text'),
    textOf(() => (isError ? error.stack : undefined), ''),
    exception?.proxy,
  ];
}
