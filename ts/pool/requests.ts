import type { Binding } from '../bridge/bindings.js';
import type { ExceptionSummary } from '../bridge/errors.js';
import { moduleFile } from '../bridge/target.js';
import { mismatch } from '../values/errors.js';

/** Something in a Python module. */
export interface Target {
  /** A dotted name, or an absolute path. */
  readonly module: string;
  readonly isFile: boolean;
  readonly path: readonly string[];
}

/** Something of an object that stays in the worker. */
export interface Member {
  readonly resident: number;
  readonly path: readonly string[];
}

/** A function among the arguments: its position or keyword, its number, and whether it is declared async. */
export type CallbackPlace = readonly [place: number | string, callback: number, isAsync: boolean];

/** The result stays in the worker, as the resident of that number. */
export type Keeping = readonly [kind: 'object' | 'generator', resident: number];

export type CallRequest = (Target | Member) & {
  /** False to read the target's value. */
  calls: boolean;
  hasKeywords: boolean;
  /** Present, even if empty, whenever `keep` is: the worker must then listen while it runs the call. */
  callbacks?: readonly CallbackPlace[];
  keep?: Keeping | undefined;
};

/** Each gets one last reply, with its id. */
export type Request =
  | CallRequest
  /** A generator's next item. */
  | { step: number }
  | { free: number; isAborted: boolean }
  /** Whether it is a coroutine function. */
  | { probe: Request }
  /** Runs `init` on every worker of a Dask cluster. */
  | { prepare: true };

/** These have no id, or that of the question which they answer. */
export interface Notice {
  /** The first message, with these four. The reply says `ready`, or has an `error`. */
  inits?: readonly CallRequest[];
  reportsSize?: boolean;
  searchPath?: readonly string[];
  bindings?: readonly Binding[];
  /** The body is for the other end's `Peer`. */
  memory?: true;
  /** The id of a request. */
  cancel?: number;
  /** What came of a callback. A `value` is in the body. */
  answer?: 'value' | 'thrown' | 'unavailable' | 'ended';
  details?: readonly string[];
}

export interface Reply {
  error?: ExceptionSummary;
  /** The error is what a callback threw: its number, and the id of that question. */
  thrown?: readonly [callback: number, question: number];
  /** The generator has no more items. */
  isEnd?: true;
  /** The worker's memory, in bytes. */
  size?: number;
  /** With any of the following, the frame ends no request. Here, the body is for this end's `Peer`. */
  memory?: true;
  ready?: true;
  awaiting?: true;
  /** The worker got SIGTERM. */
  leaving?: true;
  /** A question: the body has the arguments for this callback. */
  callback?: number;
  /** With a question, the id of the request that waits for its answer. */
  waiter?: number;
  /** With a question: the event loop of the worker stands still until it is answered. */
  blocks?: boolean;
  /** How many workers the Dask cluster has. */
  cluster?: number;
}

export function moduleTarget(nameOrPath: string | URL, path: readonly string[] = []): Target {
  const file = moduleFile(nameOrPath);
  return { module: file ?? (nameOrPath as string), isFile: file !== undefined, path };
}

/** `'./work.py:scale'`, `'package.module:Class.method'`, `'math.sqrt'`, or a module alone. */
export function parseTarget(target: string | URL): Target {
  const text = target instanceof URL ? target.href : target;
  if (typeof text !== 'string') throw mismatch("a target such as './work.py:scale'", target);
  const [, module = text, path] = /^(.+):([^\\/:]+)$/s.exec(text) ?? [];
  return moduleTarget(module, path?.split('.'));
}
