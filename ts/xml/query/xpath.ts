import { quote, XmlError } from '../error.js';
import { XML_NAMESPACE } from '../names.js';
import type { TreeNode } from '../traverse/structure.js';
import { isElement } from '../traverse/walk.js';
import { type Context, type Expression, type Value, xpathEngine } from './engine.js';
import { type View, Views } from './view.js';

export type Variable<N> = string | number | bigint | boolean | N | readonly N[];

export type Bindings<N> =
  | { variables?: Readonly<Record<string, Variable<N>>>; namespaces?: Readonly<Record<string, string>> }
  | Readonly<Record<string, Variable<N> | Readonly<Record<string, string>>>>;

const EXPRESSIONS_CACHED = 256;
const compiled = new Map<string, Expression>();

/** The engine counts UTF-16 units, and XPath counts characters. */
const BY_CHARACTER: Record<string, (context: Context, ...values: Value[]) => string | number> = {
  'string-length': (context, text) => [...(text?.stringValue() ?? context.contextNode.nodeValue)].length,
  substring(_, text, start, length) {
    if (!text || !start) throw new Error('substring expects (string, number, number?)');
    const first = Math.round(start.numberValue());
    const end = length ? first + Math.round(length.numberValue()) : Number.POSITIVE_INFINITY;
    return [...text.stringValue()].filter((_, index) => index + 1 >= first && index + 1 < end).join('');
  },
  translate(_, text, from, to) {
    if (!text || !from || !to) throw new Error('translate expects (string, string, string)');
    const sources = [...from.stringValue()];
    const targets = [...to.stringValue()];
    return Array.from(text.stringValue(), (one) =>
      sources.includes(one) ? (targets[sources.indexOf(one)] ?? '') : one,
    ).join('');
  },
};

function compile(text: string): Expression {
  let expression = compiled.get(text);
  if (!expression) {
    expression = xpathEngine().parse(text);
    if (compiled.size >= EXPRESSIONS_CACHED) compiled.clear();
    compiled.set(text, expression);
  }
  return expression;
}

function own(record: unknown, key: string): unknown {
  return typeof record === 'object' && record && Object.hasOwn(record, key) ? Reflect.get(record, key) : undefined;
}

function variable(bindings: Bindings<TreeNode>, name: string, views: Views): string | number | boolean | View[] {
  const value = own(own(bindings, 'variables'), name) ?? own(bindings, name);
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  // XPath's numbers are doubles. As text, a larger integer still compares exactly for equality.
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === undefined) throw new Error(`the variable $${name} has no value`);
  const nodes: ((TreeNode & { find?: unknown }) | null)[] = Array.isArray(value) ? value : [value];
  return nodes.map((node) => {
    if (typeof node?.find !== 'function' || !node.kind)
      throw new Error(`expected a string, number, boolean or nodes for $${name}`);
    return views.of(node);
  });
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

export function evaluate<N extends TreeNode>(
  node: N,
  text: string,
  bindings: Bindings<N> = {},
): N[] | string | number | boolean {
  if (typeof text !== 'string') throw new TypeError(`expected an XPath expression, found ${typeof text}`);
  const { XNodeSet, XNumber, XBoolean } = xpathEngine();
  const views = new Views();
  try {
    const result = compile(text).evaluate({
      node: views.of(node),
      namespaces: { getNamespace: (prefix) => namespace(bindings, prefix, node) },
      variables: (name) => variable(bindings, name, views),
      functions: (name, uri) => (uri ? undefined : own(BY_CHARACTER, name)),
    });
    if (result instanceof XNodeSet) return result.toArray().map((view) => view.node as N);
    const kind: unknown = result.constructor;
    return kind === XNumber ? result.numberValue() : kind === XBoolean ? result.booleanValue() : result.stringValue();
  } catch (cause) {
    throw new XmlError(`cannot evaluate the XPath ${quote(text)}: ${(cause as Error).message}`, {}, { cause });
  }
}

export function select<N extends TreeNode>(node: N, text: string, bindings?: Bindings<N>): N[] {
  const result = evaluate(node, text, bindings);
  if (Array.isArray(result)) return result;
  throw new XmlError(`expected the XPath ${quote(text)} to select nodes, found a ${typeof result}: use evaluate()`);
}
