import { isPathError } from '../../values/errors.js';
import { XmlError } from '../error.js';
import type { XmlNode } from '../tree/node.js';

/** `step` names something below the node that is not in the tree. */
export function errorAt(node: XmlNode, reason: string, step = ''): XmlError {
  return new XmlError(reason, { line: node.line, path: node.path + step });
}

/** Gives a place in the document to what a check, a constructor or a user's function threw. */
export function placed(cause: unknown, node: XmlNode, step = ''): XmlError {
  if (cause instanceof XmlError && cause.path) return cause;
  const reason = isPathError(cause) ? cause.problem : cause instanceof Error ? cause.message : String(cause);
  return new XmlError(reason, { line: node.line, path: node.path + step }, { cause });
}
