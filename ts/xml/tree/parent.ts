import { XmlError } from '../error.js';
import type { XmlElement } from './element.js';
import { scalarText, type XmlContent, XmlNode, type XmlScalar, XmlText } from './node.js';
import { hasName, isElement, isText, walk } from './walk.js';

/** A node with children: an element or a document. */
export abstract class XmlParent extends XmlNode {
  /** @internal */ declare first: XmlNode | undefined;
  /** @internal */ declare last: XmlNode | undefined;

  constructor() {
    super();
    this.first = undefined;
    this.last = undefined;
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
    walk(this, {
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
    walk(this, {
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
      for (let at: XmlNode | undefined = this; at; at = node.firstChild && at.up) {
        if (at === node) throw new XmlError('an element cannot be moved into itself', { path: node.path });
      }
    }
    this.admit([...nodes], replaced);
    let before = anchor;
    while (before && nodes.has(before)) before = before.next;
    replaced?.remove();
    for (const node of nodes) this.link(node.remove(), before);
  }

  /** @internal */
  link(node: XmlNode, before?: XmlNode): void {
    const previous = before ? before.previous : this.last;
    node.up = this;
    node.previous = previous;
    node.next = before;
    if (previous) previous.next = node;
    else this.first = node;
    if (before) before.previous = node;
    else this.last = node;
  }

  /** @internal */
  unlink(node: XmlNode): void {
    if (isElement(node)) node.inheritNamespaces(node.parent);
    this.cut(node);
  }

  /** @internal Unlinks a node that is going to stay under the same namespaces. */
  cut(node: XmlNode): void {
    if (node.previous) node.previous.next = node.next;
    else this.first = node.next;
    if (node.next) node.next.previous = node.previous;
    else this.last = node.previous;
    node.up = node.next = node.previous = undefined;
  }

  /** Throws if these nodes cannot be children here. */
  protected admit(_nodes: readonly XmlNode[], _replaced?: XmlNode): void {}
}
