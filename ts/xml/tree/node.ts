import { inspect } from 'node:util';
import { XmlError } from '../error.js';
import { checkedText } from '../names.js';
import { type Bindings, evaluate, select, type Variable } from '../query/xpath.js';
import { equalTrees } from '../traverse/equality.js';
import { Namespaces } from '../traverse/namespaces.js';
import { pathOf } from '../traverse/path.js';
import { print, type XmlFormat } from '../traverse/print.js';
import { edits, type XmlKind } from '../traverse/structure.js';
import { hasName, isElement, type Visitor, walk } from '../traverse/walk.js';

/** The subclasses that a node's members give. Each adds itself here, so that imports point one way. */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled in by the files of those classes
export interface TreeClasses {}
type XmlParent = TreeClasses['parent'];
type XmlElement = TreeClasses['element'];
type XmlDocument = TreeClasses['document'];

export interface XmlVisitor extends Visitor<XmlNode> {}
export type XPathValue = Variable<XmlNode>;
/**
 * The values of `$variables`, given directly or under `variables`, and under `namespaces` the prefixes that the
 * expression uses beyond those that the document declares.
 */
export type XPathBindings = Bindings<XmlNode>;

/** What can be inserted: a node, which is moved from where it was, or a scalar, which becomes text. */
export type XmlContent = XmlNode | XmlScalar;
export type XmlScalar = string | number | bigint | boolean;

export function scalarText(value: XmlScalar): string {
  const spelled = typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
  return spelled ? String(value) : checkedText(value);
}

/** A node of a document. Nodes are ordinary objects, so nothing has to be freed. */
export abstract class XmlNode {
  // The fields are assigned, not defined: a definition shared by every subclass makes building a tree much slower.
  /** @internal */ declare up: XmlParent | undefined;
  /** @internal */ declare next: XmlNode | undefined;
  /** @internal */ declare previous: XmlNode | undefined;
  /** The line on which the node began, if it was parsed. */
  declare line: number | undefined;

  constructor() {
    this.up = undefined;
    this.next = undefined;
    this.previous = undefined;
    this.line = undefined;
  }

  abstract get kind(): XmlKind;
  /** A leaf's content, or all the text and CDATA below an element. Setting it replaces an element's children. */
  abstract get text(): string;
  abstract set text(value: XmlScalar);
  /** @internal A copy without children. */
  abstract copy(namespaces?: Namespaces): XmlNode;

  /** The enclosing element, which the root does not have. */
  get parent(): XmlElement | undefined {
    return this.up && isElement(this.up) ? this.up : undefined;
  }

  get document(): XmlDocument | undefined {
    let top: XmlNode = this;
    while (top.up) top = top.up;
    return top.kind === 'document' ? (top as XmlDocument) : undefined;
  }

  get firstChild(): XmlNode | undefined {
    return undefined;
  }

  get lastChild(): XmlNode | undefined {
    return undefined;
  }

  get nextSibling(): XmlNode | undefined {
    return this.next;
  }

  get previousSibling(): XmlNode | undefined {
    return this.previous;
  }

  /** Where the node is, as in `/shelf/book[2]/@year`. */
  get path(): string {
    return pathOf(this);
  }

  /** The `xml:lang` in force here. */
  get lang(): string | undefined {
    return this.parent?.lang;
  }

  nextElement(name?: string): XmlElement | undefined {
    for (let node = this.next; node; node = node.next) if (hasName(node, name)) return node;
    return undefined;
  }

  previousElement(name?: string): XmlElement | undefined {
    for (let node = this.previous; node; node = node.previous) if (hasName(node, name)) return node;
    return undefined;
  }

  /** Inserts siblings before this node. */
  before(...content: XmlContent[]): this {
    this.holder().insert(content, this);
    return this;
  }

  /** Inserts siblings after this node. */
  after(...content: XmlContent[]): this {
    this.holder().insert(content, this.next);
    return this;
  }

  replaceWith(...content: XmlContent[]): this {
    this.holder().insert(content, this.next, this);
    return this;
  }

  /** Takes the node out of its tree. It stays usable, and can be inserted anywhere. */
  remove(): this {
    this.up?.unlink(this);
    return this;
  }

  /** A copy that belongs to no tree. A shallow copy of an element has its attributes and no children. */
  clone(options: boolean | { deep?: boolean } = true): this {
    const top = this.copy();
    if (typeof options === 'boolean' ? options : (options.deep ?? true)) {
      const namespaces = new Namespaces();
      let holder = top as XmlParent;
      walk<XmlNode>(this, {
        enter: (node) => {
          if (node === this) return;
          const copy = node.copy(namespaces);
          holder.link(copy);
          if (node.firstChild) holder = copy as XmlParent;
        },
        leave: (node) => {
          if (node.firstChild) holder = holder.up as XmlParent;
        },
      });
    }
    if (isElement(top)) top.inheritNamespaces(this.parent);
    return top as this;
  }

  /** Compares by content. Prefixes, the order of attributes and the way text is split or escaped do not count. */
  equals(other: XmlNode, options: { ignoreWhitespace?: boolean; ignoreComments?: boolean } = {}): boolean {
    return other instanceof XmlNode && equalTrees(this, other, options);
  }

  /** Visits this node and those below it in document order. */
  visit(visitor: XmlVisitor | NonNullable<XmlVisitor['enter']>): void {
    walk<XmlNode>(this, typeof visitor === 'function' ? { enter: visitor } : visitor);
  }

  /** The nodes that an XPath 1.0 expression selects, in document order. */
  find<T extends XmlNode = XmlElement>(xpath: string, bindings?: XPathBindings): T[] {
    return select<XmlNode>(this, xpath, bindings) as T[];
  }

  findFirst<T extends XmlNode = XmlElement>(xpath: string, bindings?: XPathBindings): T | undefined {
    return select<XmlNode>(this, xpath, bindings, 1)[0] as T | undefined;
  }

  /** The value of any XPath 1.0 expression, such as `count(//book)`. */
  evaluate(xpath: string, bindings?: XPathBindings): XmlNode[] | string | number | boolean {
    return evaluate<XmlNode>(this, xpath, bindings);
  }

  toString(format?: XmlFormat): string {
    return print(this, format);
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.constructor.name} ${this.toString()}`;
  }

  private holder(): XmlParent {
    if (this.up && this.kind !== 'attribute') return this.up;
    throw new XmlError(`expected a child of an element or document, found a lone ${this.kind}`);
  }
}

/** Builds a leaf from text that the parser has already checked. */
export const CHECKED: unique symbol = Symbol('checked');

export abstract class XmlLeaf extends XmlNode {
  /** @internal */ declare content: string;

  constructor(text: XmlScalar);
  /** @internal */
  constructor(text: string, checked: typeof CHECKED);
  constructor(text: XmlScalar, checked?: typeof CHECKED) {
    super();
    this.content = checked === CHECKED ? (text as string) : this.accept(scalarText(text));
  }

  get text(): string {
    return this.content;
  }

  set text(value: XmlScalar) {
    this.content = this.accept(scalarText(value));
    edits.count++;
  }

  /** @internal */
  copy(): XmlNode {
    const copy = new (this.constructor as typeof XmlText)(this.content, CHECKED);
    copy.line = this.line;
    return copy;
  }

  protected accept(text: string): string {
    return text;
  }
}

export class XmlText extends XmlLeaf {
  get kind(): 'text' {
    return 'text';
  }
}
