// What a query has to look up or down the tree for.

import { XML_NAMESPACE } from '../names.js';
import { inherited, Namespaces } from '../traverse/namespaces.js';
import { edits, type TreeDocument, type TreeElement, type TreeNode } from '../traverse/structure.js';
import { isElement, walk } from '../traverse/walk.js';

/** Stands in for the document of a tree that has none, so that absolute paths mean the same in it. */
export class StandInDocument implements TreeNode {
  readonly kind = 'document';
  readonly path = '/';
  declare readonly line: undefined;
  declare readonly up: undefined;
  declare readonly next: undefined;
  declare readonly previous: undefined;
  declare readonly parent: undefined;
  declare readonly document: undefined;
  readonly lastChild: TreeNode;

  constructor(readonly firstChild: TreeNode) {
    this.lastChild = firstChild;
  }

  get text(): string {
    return this.firstChild.text;
  }
}

/** Kept from one query to the next, until any tree is edited. */
const indexes = new WeakMap<TreeNode, { edits: number; elements: Map<string, TreeElement> }>();

function indexOf(top: TreeNode): Map<string, TreeElement> {
  const known = indexes.get(top);
  if (known?.edits === edits.count) return known.elements;
  const declared = top.kind === 'document' ? (top as TreeDocument).idAttributes : undefined;
  const elements = new Map<string, TreeElement>();
  const note = (id: string | undefined, element: TreeElement) =>
    id === undefined || elements.has(id) || elements.set(id, element);
  walk(top, {
    enter(node) {
      if (!isElement(node) || node.attributeList.length === 0) return;
      note(node.attr('xml:id') ?? node.attr('id'), node);
      for (const name of declared?.get(node.name) ?? []) note(node.attr(name), node);
    },
  });
  indexes.set(top, { edits: edits.count, elements });
  return elements;
}

/** Each answer is worked out once in a query, when it is first needed. */
export class Trees {
  readonly namespaces = new Namespaces();
  readonly langOf = inherited((node) => (isElement(node) ? node.attr('xml:lang') : undefined));
  readonly rootOf = inherited((node) =>
    node.up ? undefined : node.kind === 'document' ? node : new StandInDocument(node),
  ) as (node: TreeNode) => TreeNode;
  private scopes: Map<TreeElement, TreeNode[]> | undefined;

  withId(node: TreeNode, id: string): TreeElement | undefined {
    const root = this.rootOf(node);
    return indexOf(root instanceof StandInDocument ? root.firstChild : root).get(id);
  }

  /** The nodes of the `namespace::` axis, as attributes named after the prefixes. */
  scopeOf(element: TreeElement): readonly TreeNode[] {
    this.scopes ??= new Map();
    let scope = this.scopes.get(element);
    if (!scope) {
      scope = Array.from(element.namespaces.set('xml', XML_NAMESPACE), ([prefix, uri]) =>
        element.namespaceNode(prefix, uri),
      );
      this.scopes.set(element, scope);
    }
    return scope;
  }
}
