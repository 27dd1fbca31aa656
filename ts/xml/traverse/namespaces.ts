// The namespaces of the names in a whole tree.

import { XmlError } from '../error.js';
import { expanded, qualified, splitName, XML_NAMESPACE, XSI_NAMESPACE } from '../names.js';
import type { NamedNode, TreeAttribute, TreeElement, TreeNode } from './structure.js';
import { isElement, isText, walk } from './walk.js';

const PREFIXED_VALUE = /^\s*([^\s:]+):[^\s:]+\s*$/;

/** Finds what the nearest node at or above another says. It remembers, so a deep tree costs no more than a wide one. */
export function inherited<T>(saidBy: (node: TreeNode) => T | undefined): (node: TreeNode) => T | undefined {
  let known: Map<TreeNode, T | undefined> | undefined;
  return (node) => {
    known ??= new Map();
    const passed: TreeNode[] = [];
    let found: T | undefined;
    for (let at: TreeNode | undefined = node; at && found === undefined; at = at.up) {
      found = known.get(at);
      if (found !== undefined || known.has(at)) break;
      passed.push(at);
      found = saidBy(at);
    }
    for (const one of passed) known.set(one, found);
    return found;
  };
}

/** What an element itself says that a prefix stands for. */
export function ownBinding({ declared, parts }: TreeElement, prefix: string): string | undefined {
  return declared?.get(prefix) ?? (parts.prefix === prefix ? parts.namespace : undefined);
}

const isXsiType = (attribute: NamedNode): boolean =>
  attribute.localName === 'type' && attribute.namespace === XSI_NAMESPACE;

/** Gives the `namespace` of many nodes, while no tree changes. */
export class Namespaces {
  private lookups: Map<string, (node: TreeNode) => string | undefined> | undefined;

  of(node: NamedNode): string {
    const known = isElement(node)
      ? node.parts.namespace
      : ((node as TreeAttribute).uri ?? (node.prefix ? undefined : ''));
    return known ?? this.boundTo(node.prefix, node);
  }

  /** What a prefix stands for at a node. */
  boundTo(prefix: string, node: TreeNode): string {
    if (prefix === 'xml') return XML_NAMESPACE;
    this.lookups ??= new Map();
    const lookup = this.lookups.get(prefix) ?? inherited((at) => (isElement(at) ? ownBinding(at, prefix) : undefined));
    this.lookups.set(prefix, lookup);
    return lookup(node) ?? '';
  }
}

/** The prefixes in a tree's names, and those in its values, such as that of `xsi:type`. */
export function prefixesIn(top: TreeElement): { names: Set<string>; values: Set<string | undefined> } {
  const [names, values] = [new Set<string>(), new Set<string | undefined>()];
  walk(top, {
    enter(node) {
      if (isText(node)) values.add(PREFIXED_VALUE.exec(node.text)?.[1]);
      if (!isElement(node)) return;
      names.add(node.prefix);
      for (const attribute of node.attributeList) {
        names.add(attribute.prefix);
        values.add(PREFIXED_VALUE.exec(attribute.text)?.[1] ?? (isXsiType(attribute) ? '' : undefined));
      }
    },
  });
  return { names, values };
}

/** Each name in a tree with the namespace that it is to have. One whose prefix is undeclared is left out. */
function planned(top: TreeElement, from: string, to: string): { node: NamedNode; namespace: string; moves: boolean }[] {
  const namespaces = new Namespaces();
  const plan: ReturnType<typeof planned> = [];
  const note = (node: NamedNode): string => {
    const old = namespaces.of(node);
    if (node.prefix && !old) return node.name;
    // An attribute with no prefix is in no namespace, whatever its element is in.
    const moves = old === from && (isElement(node) || old !== '');
    plan.push({ node, namespace: moves ? to : old, moves });
    return expanded(moves ? to : old, node.localName);
  };
  walk(top, {
    enter(node) {
      if (!isElement(node)) return;
      note(node);
      const names = node.attributeList.map(note);
      const seen = new Set<string>();
      const twice = names.find((name) => seen.size === seen.add(name).size);
      if (twice) throw new XmlError(`the attribute ${twice} would appear twice`, { line: node.line, path: node.path });
    },
  });
  return plan;
}

/** The `xsi:type` attributes of these elements that name a type in the namespace, each with the type's local name. */
function typesIn(namespace: string, nodes: readonly NamedNode[]): [TreeAttribute, string][] {
  const namespaces = new Namespaces();
  return nodes.flatMap((node) => {
    const type = isElement(node) && node.attributeList.find(isXsiType);
    if (!type) return [];
    const { prefix, localName } = splitName(type.text.trim());
    return namespaces.boundTo(prefix, node) === namespace && (namespace || !prefix) ? [[type, localName]] : [];
  });
}

/** Moves the names that share the namespace of `top`. A refusal changes nothing. */
export function moveToNamespace(top: TreeElement, to: string, chosen: string | undefined): void {
  const from = top.namespace;
  const prefix = to ? chosen : '';
  const plan = planned(top, from, to);
  const kept = prefixesIn(top).values;
  // An attribute cannot use the default namespace, so it keeps its prefix.
  for (const { node, moves } of plan) if (moves && prefix === '' && !isElement(node)) kept.add(node.prefix);
  // No prefix can stand for no namespace, so a value that enters or leaves it has to be spelt anew.
  const types =
    from && to
      ? []
      : typesIn(
          from,
          plan.flatMap(({ node, moves }) => (moves ? [node] : [])),
        );
  top.inheritNamespaces(top.parent);
  for (const { node, namespace, moves } of plan) {
    const own = moves ? (prefix ?? node.prefix) : node.prefix;
    if (!isElement(node)) {
      Object.assign(node, { prefix: own || (namespace && node.prefix), uri: namespace });
      continue;
    }
    node.rename({ prefix: own, localName: node.localName, namespace });
    for (const [key, uri] of node.declared ?? []) {
      const isWanted = prefix === undefined || key === prefix || (to !== '' && kept.has(key));
      if (uri === from && isWanted) node.declared?.set(key, to);
      else if (uri === from || (moves && key === own)) node.declared?.delete(key);
    }
  }
  for (const [type, localName] of types) Object.assign(type, { text: qualified(prefix ?? '', localName) });
}
