import { XML_NAMESPACE } from '../names.js';
import type { TreeAttribute, TreeElement, TreeInstruction, TreeNode, XmlKind } from '../traverse/structure.js';
import { isElement, isText, walk } from '../traverse/walk.js';

const NODE_TYPES: Record<XmlKind, number> = {
  element: 1,
  attribute: 2,
  text: 3,
  cdata: 3,
  instruction: 7,
  comment: 8,
  document: 9,
};

/** Adjacent text and CDATA are one node to XPath, and the first stands for them all. */
function startOfRun(node: TreeNode): TreeNode {
  let start = node;
  while (isText(start) && start.previous && isText(start.previous)) start = start.previous;
  return start;
}

/** The views made for one evaluation. They are made on demand, so a query costs only what it looks at. */
export class Views {
  private readonly made = new Map<TreeNode, View>();
  private readonly standIns = new Map<TreeNode, View>();
  private ids: Map<string, TreeNode> | undefined;

  of(node: TreeNode): View {
    const start = startOfRun(node);
    let view = this.made.get(start);
    if (!view) {
      view = new View(start, this);
      this.made.set(start, view);
    }
    return view;
  }

  /** Stands in for the document of a tree that has none, so that absolute paths mean the same in it. */
  above(top: TreeNode): View {
    let view = this.standIns.get(top);
    if (!view) {
      view = new StandInDocument(top, this);
      this.standIns.set(top, view);
    }
    return view;
  }

  byId(top: TreeNode, id: string): View | null {
    if (!this.ids) {
      const ids = new Map<string, TreeNode>();
      walk(top, {
        enter(node) {
          const found = isElement(node) ? (node.attr('xml:id') ?? node.attr('id')) : undefined;
          if (found !== undefined && !ids.has(found)) ids.set(found, node);
        },
      });
      this.ids = ids;
    }
    const node = this.ids.get(id);
    return node ? this.of(node) : null;
  }
}

/** A node under the DOM's names, which is how the XPath engine reads it. */
export class View {
  readonly nodeType: number;
  private rank: number | undefined;
  private scope: View[] | undefined;
  private knownDepth: number | undefined;

  constructor(
    readonly node: TreeNode,
    protected readonly views: Views,
    kind = node.kind,
  ) {
    this.nodeType = NODE_TYPES[kind];
  }

  get parentNode(): View | null {
    return this.node.up ? this.views.of(this.node.up) : null;
  }

  get ownerElement(): View | null {
    return this.parentNode;
  }

  get ownerDocument(): View {
    let top = this.node;
    while (top.up) top = top.up;
    return top.kind === 'document' ? this.views.of(top) : this.views.above(top);
  }

  get firstChild(): View | null {
    const { firstChild } = this.node;
    return firstChild ? this.views.of(firstChild) : null;
  }

  get nextSibling(): View | null {
    let { next } = this.node;
    while (next && this.nodeType === NODE_TYPES.text && isText(next)) next = next.next;
    return next ? this.views.of(next) : null;
  }

  get previousSibling(): View | null {
    return this.node.previous ? this.views.of(this.node.previous) : null;
  }

  get attributes(): { length: number; item(index: number): View } | null {
    if (this.nodeType !== NODE_TYPES.element || !isElement(this.node)) return null;
    const list = this.node.attributeList;
    return { length: list.length, item: (index) => this.views.of(list[index] as TreeNode) };
  }

  get nodeName(): string {
    return this.named?.name ?? (this.node as TreeInstruction).target ?? '';
  }

  get localName(): string {
    return this.named?.localName ?? this.nodeName;
  }

  get namespaceURI(): string {
    return this.named?.namespace ?? '';
  }

  get nodeValue(): string {
    if (this.nodeType !== NODE_TYPES.text) return this.node.text;
    let text = '';
    for (let node: TreeNode | undefined = this.node; node && isText(node); node = node.next) text += node.text;
    return text;
  }

  getAttributeNodeNS(namespace: string, localName: string): { value: string } | null {
    const value = (this.node as TreeElement).attr(`{${namespace}}${localName}`);
    return value === undefined ? null : { value };
  }

  getElementById(id: string): View | null {
    return this.views.byId(this.node, id);
  }

  /** The nodes of the `namespace::` axis, as attributes named after the prefixes. */
  get namespaceViews(): View[] {
    const { node } = this;
    if (!isElement(node)) return [];
    this.scope ??= [...node.namespaces.set('xml', XML_NAMESPACE)].map(([prefix, uri]) =>
      this.views.of(node.namespaceNode(prefix, uri)),
    );
    return this.scope;
  }

  /** Negative if this node comes first in the document. */
  compare(other: View): number {
    if (this.node === other.node) return other.nodeType - this.nodeType;
    let ours: View = this;
    let theirs = other;
    while (ours.depth > theirs.depth) ours = ours.parentNode as View;
    while (theirs.depth > ours.depth) theirs = theirs.parentNode as View;
    if (ours.node === theirs.node) return this.depth - other.depth;
    while (ours.node.up !== theirs.node.up) {
      ours = ours.parentNode as View;
      theirs = theirs.parentNode as View;
    }
    return ours.position - theirs.position;
  }

  private get named(): TreeElement | TreeAttribute | undefined {
    return this.nodeType <= NODE_TYPES.attribute ? (this.node as TreeElement | TreeAttribute) : undefined;
  }

  private get depth(): number {
    if (this.knownDepth === undefined) {
      this.knownDepth = 0;
      for (let at = this.node.up; at; at = at.up) this.knownDepth++;
    }
    return this.knownDepth;
  }

  /** Among the parent's attributes and then its children, which are all numbered at once. */
  private get position(): number {
    const parent = this.parentNode;
    if (this.rank === undefined && parent) {
      let count = 0;
      if (isElement(parent.node))
        for (const attribute of parent.node.attributeList) this.views.of(attribute).rank = count++;
      for (let child = parent.firstChild; child; child = child.nextSibling) child.rank = count++;
    }
    return this.rank ?? -1;
  }
}

class StandInDocument extends View {
  constructor(top: TreeNode, views: Views) {
    super(top, views, 'document');
  }

  override get firstChild(): View {
    return this.views.of(this.node);
  }
}
