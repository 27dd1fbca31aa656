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

export interface CallRequest extends Target {
  /** False to read the target's value. */
  calls: boolean;
  hasKeywords: boolean;
  /** Its result is dropped, and its failure is that of every later call. */
  isInit?: true;
}

/** These get no reply. */
export interface Notice {
  searchPath?: readonly string[];
  bindings?: readonly Binding[];
  /** The body is for the other end's `Peer`. */
  memory?: true;
  /** The id of a call, for Dask. */
  cancel?: number;
}

export interface Reply {
  error?: ExceptionSummary;
  /** No reply: the body is for this end's `Peer`. */
  memory?: true;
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
