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
  traceback: string;
  frames: readonly Frame[];
  notes?: readonly string[];
  cause: Described | null;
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
  /** The handle of the exception. Undefined for one that was raised in another process. */
  declare readonly exception: PyHandle;
  /** Only for an exception group: its members. */
  declare readonly errors?: readonly unknown[];

  /** @internal */
  constructor(summary: ExceptionSummary) {
    const { cause, errors = [], notes = [] } = summary;
    super(summary.message, cause ? { cause: thrownFor(cause) } : {});
    this.type = summary.type;
    // console.log shows only what is enumerable, and the stack has the traceback's frames already.
    for (const name of ['attributes', 'traceback', 'exception'] as const) {
      Object.defineProperty(this, name, { value: summary[name], writable: true, configurable: true });
    }
    if (errors.length > 0) this.errors = errors.map(thrownFor);
    const python = summary.frames.slice(-MOST_FRAMES).map(([name, file, line]) => `    at ${name} (${file}:${line})`);
    const advice = summary.type === 'ModuleNotFoundError' && summary.attributes.name ? adviceOnMissingModule() : [];
    this.stack = [String(this), ...notes, ...advice, ...python.reverse(), ...callersFrames()].join('\n');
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

function thrownFor(described: Described): unknown {
  if ('thrown' in described) return described.thrown instanceof Thrown ? described.thrown.value : described.thrown;
  const rarely = holderOf(described.exception)?.rarely ?? {};
  const { thrownAs } = rarely;
  rarely.thrownAs = undefined;
  return thrownAs ?? new PythonError(described);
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
