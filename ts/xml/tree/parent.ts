import { XmlError } from '../error.js';
import type { Numbering } from '../traverse/path.js';
import { edits } from '../traverse/structure.js';
import { hasName, isElement, isText, walk } from '../traverse/walk.js';
import { scalarText, type TreeClasses, type XmlContent, XmlNode, type XmlScalar, XmlText } from './node.js';

declare module './node.js' {
  interface TreeClasses {
    parent: XmlParent;
  }
}

type XmlElement = TreeClasses['element'];

/** Goes up from one and down from the other in step, so it costs the lesser of the depth and the size. */
function isWithin(node: XmlNode, top: XmlNode): boolean {
  let below: XmlNode | undefined = top;
  for (let at: XmlNode | undefined = node; at && below; at = at.up) {
    if (at === top) return true;
    let further: XmlNode | undefined = below.firstChild;
    for (; !further && below && below !== top; below = below.up) further = below.next;
    below = further;
  }
  return false;
}

/** A node with children: an element or a document. */
export abstract class XmlParent extends XmlNode {
  /** @internal */ declare first: XmlNode | undefined;
  /** @internal */ declare last: XmlNode | undefined;
  /** @internal What `path` has found out about the children. */
  declare numbering: Numbering | undefined;

  constructor() {
    super();
    this.first = undefined;
    this.last = undefined;
    this.numbering = undefined;
  }

  override get firstChild(): XmlNode | undefined {
    return this.first;
  }

  override get lastChild(): XmlNode | undefined {
    return this.last;
  }

  /** The child nodes of every kind, as a new array. */
  get children(): XmlNode[] {
    const nodes: XmlNode[] = [];
    for (let node = this.first; node; node = node.next) nodes.push(node);
    return nodes;
  }

  get text(): string {
    const { first } = this;
    if (first && !first.next && isText(first)) return first.text;
    let text = '';
    walk<XmlNode>(this, {
      enter(node) {
        if (isText(node)) text += node.text;
      },
    });
    return text;
  }

  set text(value: XmlScalar) {
    const text = scalarText(value);
    const replacement = text ? [new XmlText(text)] : [];
    this.admit(replacement);
    while (this.first) this.unlink(this.first);
    this.append(...replacement);
  }

  [Symbol.iterator](): IterableIterator<XmlNode> {
    return this.children.values();
  }

  /** The child elements, or those with a name. */
  elements(name?: string): XmlElement[] {
    const found: XmlElement[] = [];
    for (let node = this.first; node; node = node.next) if (hasName(node, name)) found.push(node);
    return found;
  }

  /** The first child element, or the first with a name. */
  element(name?: string): XmlElement | undefined {
    return this.first && hasName(this.first, name) ? this.first : this.first?.nextElement(name);
  }

  lastElement(name?: string): XmlElement | undefined {
    return this.last && hasName(this.last, name) ? this.last : this.last?.previousElement(name);
  }

  /** The elements at any depth below this node, or those with a name, in document order. */
  descendants(name?: string): XmlElement[] {
    const found: XmlElement[] = [];
    walk<XmlNode>(this, {
      enter(node, depth) {
        if (depth > 0 && hasName(node, name)) found.push(node);
      },
    });
    return found;
  }

  append(...content: XmlContent[]): this {
    this.insert(content, undefined);
    return this;
  }

  prepend(...content: XmlContent[]): this {
    this.insert(content, this.first);
    return this;
  }

  /** @internal Inserts before `anchor` or at the end. Everything is checked first, so a refusal changes nothing. */
  insert(content: readonly XmlContent[], anchor: XmlNode | undefined, replaced?: XmlNode): void {
    const nodes = new Set(content.map((item) => (item instanceof XmlNode ? item : new XmlText(item))));
    for (const node of nodes) {
      if (node.kind === 'document' || node.kind === 'attribute') {
        throw new XmlError(`expected an element, text, comment or instruction to insert, found the ${node.kind} node`);
      }
      if (isWithin(this, node)) throw new XmlError('an element cannot be moved into itself', { path: node.path });
    }
    this.admit([...nodes], replaced);
    let before = anchor;
    while (before && nodes.has(before)) before = before.next;
    replaced?.remove();
    for (const node of nodes) {
      node.up?.unlink(node, this);
      this.link(node, before);
    }
  }

  /** @internal */
  link(node: XmlNode, before?: XmlNode): void {
    edits.count++;
    if (before) this.numbering?.forgetFrom(before);
    const previous = before ? before.previous : this.last;
    node.up = this;
    node.previous = previous;
    node.next = before;
    if (previous) previous.next = node;
    else this.first = node;
    if (before) before.previous = node;
    else this.last = node;
  }

  /** @internal Unlinks a node, which keeps the namespaces that it will not find at its destination. */
  unlink(node: XmlNode, destination?: XmlParent): void {
    if (isElement(node) && destination !== this)
      node.inheritNamespaces(node.parent, destination && isElement(destination) ? destination : undefined);
    this.cut(node);
  }

  /** @internal Unlinks a node that is going to stay under the same namespaces. */
  cut(node: XmlNode): void {
    edits.count++;
    this.numbering?.forgetFrom(node);
    if (node.previous) node.previous.next = node.next;
    else this.first = node.next;
    if (node.next) node.next.previous = node.previous;
    else this.last = node.previous;
    node.up = node.next = node.previous = undefined;
  }

  /** Throws if these nodes cannot be children here. */
  protected admit(_nodes: readonly XmlNode[], _replaced?: XmlNode): void {}
}
