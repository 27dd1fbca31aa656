// XPath runs on the tree itself. libxml2 would need a copy of the document for each query.

import { quote, XmlError } from '../error.js';
import { XML_NAMESPACE } from '../names.js';
import type { TreeNode } from '../traverse/structure.js';
import { isElement } from '../traverse/walk.js';
import { startOfRun } from './axes.js';
import type { Expression } from './expression.js';
import { inDocumentOrder } from './order.js';
import { parseXPath } from './parser.js';
import { Query } from './query.js';
import { StandInDocument } from './trees.js';
import type { Value } from './values.js';

export type Variable<N> = string | number | bigint | boolean | N | readonly N[];

export type Bindings<N> =
  | { variables?: Readonly<Record<string, Variable<N>>>; namespaces?: Readonly<Record<string, string>> }
  | Readonly<Record<string, Variable<N> | Readonly<Record<string, string>>>>;

const EXPRESSIONS_CACHED = 256;
const compiled = new Map<string, Expression>();

function compile(text: string): Expression {
  let expression = compiled.get(text);
  if (!expression) {
    expression = parseXPath(text);
    if (compiled.size >= EXPRESSIONS_CACHED) compiled.clear();
    compiled.set(text, expression);
  }
  return expression;
}

function own(record: unknown, key: string): unknown {
  return typeof record === 'object' && record && Object.hasOwn(record, key) ? Reflect.get(record, key) : undefined;
}

function variable(bindings: Bindings<TreeNode>, name: string): Value {
  const value = own(own(bindings, 'variables'), name) ?? own(bindings, name);
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  // XPath's numbers are doubles. As text, a larger integer still compares exactly for equality.
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === undefined) throw new Error(`the variable $${name} has no value`);
  const nodes: ((TreeNode & { find?: unknown }) | null)[] = Array.isArray(value) ? value : [value];
  const checked = nodes.map((node) => {
    if (typeof node?.find !== 'function' || !node.kind)
      throw new Error(`expected a string, number, boolean or nodes for $${name}`);
    return startOfRun(node);
  });
  return inDocumentOrder(checked);
}

function namespace(bindings: Bindings<TreeNode>, prefix: string, context: TreeNode): string {
  const given = own(own(bindings, 'namespaces'), prefix);
  if (typeof given === 'string') return given;
  if (prefix === 'xml') return XML_NAMESPACE;
  const element = isElement(context) ? context : (context.parent ?? context.document?.element());
  const declared = element?.lookupNamespace(prefix) ?? (prefix === '_' ? element?.lookupNamespace('') : undefined);
  if (declared === undefined) throw new Error(`the prefix ${quote(prefix)} is not declared: pass it in "namespaces"`);
  return declared;
}

/** Of the nodes that it selects, those after the first `enough` may be left out. */
export function evaluate<N extends TreeNode>(
  node: N,
  text: string,
  bindings: Bindings<N> = {},
  enough = Number.POSITIVE_INFINITY,
): N[] | string | number | boolean {
  if (typeof text !== 'string') throw new TypeError(`expected an XPath expression, found ${typeof text}`);
  const query = new Query(
    (name) => variable(bindings, name),
    (prefix) => namespace(bindings, prefix, node),
  );
  try {
    const result = query.leading(compile(text), { node: startOfRun(node), position: 1, size: 1 }, enough);
    if (typeof result !== 'object') return result;
    return result.map((found) => (found instanceof StandInDocument ? found.firstChild : found) as N);
  } catch (cause) {
    throw new XmlError(`cannot evaluate the XPath ${quote(text)}: ${(cause as Error).message}`, {}, { cause });
  }
}

export function select<N extends TreeNode>(node: N, text: string, bindings?: Bindings<N>, enough?: number): N[] {
  const result = evaluate(node, text, bindings, enough);
  if (Array.isArray(result)) return result;
  throw new XmlError(`expected the XPath ${quote(text)} to select nodes, found a ${typeof result}: use evaluate()`);
}
