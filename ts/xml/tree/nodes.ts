// The classes of a tree. They share a file because each one's members give the others, as `parent` and `document` do.

import { inspect } from 'node:util';
import { writeAtomically } from '../../atomic.js';
import { quote, XmlError } from '../error.js';
import { checkDoctype } from '../libxml2/doctype.js';
import { type Schemas, validate, type XmlResources } from '../libxml2/validate.js';
import {
  bindingFault,
  checkedName,
  checkedText,
  isLocalName,
  type Name,
  qualified,
  splitName,
  XML_NAMESPACE,
} from '../names.js';
import { type Bindings, evaluate, select, type Variable } from '../query/xpath.js';
import { equalTrees } from '../traverse/equality.js';
import { print, type XmlFormat } from '../traverse/print.js';
import type { XmlDeclaration, XmlKind } from '../traverse/structure.js';
import { hasName, isElement, isText, pathOf, type Visitor, walk } from '../traverse/walk.js';

export interface XmlVisitor extends Visitor<XmlNode> {}
export interface XmlSchemas extends Schemas<XmlDocument> {}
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
  abstract copy(): XmlNode;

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
      let holder = top as XmlParent;
      walk<XmlNode>(this, {
        enter: (node) => {
          if (node === this) return;
          const copy = node.copy();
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
    return this.find<T>(xpath, bindings)[0];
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

/** Attribute values by name. `xmlns` and `xmlns:prefix` declare namespaces; null and undefined are left out. */
export type XmlAttributes = Readonly<Record<string, XmlScalar | null | undefined>>;

export const NO_ATTRIBUTES: readonly XmlAttribute[] = Object.freeze([]);
const PREFIXED_VALUE = /^\s*([^\s:]+):[^\s:]+\s*$/;

/** The prefix that an attribute named `xmlns` or `xmlns:prefix` declares. */
export function declaredPrefix(name: string): string | undefined {
  return name === 'xmlns' || name.startsWith('xmlns:') ? name.slice(6) : undefined;
}

export class XmlAttribute extends XmlLeaf {
  declare readonly prefix: string;
  declare readonly localName: string;
  /** @internal */ declare readonly uri: string | undefined;

  /** @internal */
  constructor(owner: XmlElement | undefined, name: Name, value: string) {
    super(value, CHECKED);
    this.up = owner;
    this.line = owner?.line;
    this.prefix = name.prefix;
    this.localName = name.localName;
    this.uri = name.namespace;
  }

  get kind(): 'attribute' {
    return 'attribute';
  }

  get name(): string {
    return qualified(this.prefix, this.localName);
  }

  /** The namespace URI, or '' for none. */
  get namespace(): string {
    return this.uri ?? ((this.prefix && this.parent?.lookupNamespace(this.prefix)) || '');
  }

  get value(): string {
    return this.text;
  }

  set value(value: XmlScalar) {
    this.text = value;
  }

  override remove(): this {
    const owner = this.parent;
    if (owner) owner.attributeList = owner.attributeList.filter((other) => other !== this);
    this.up = undefined;
    return this;
  }

  /** @internal */
  override copy(owner?: XmlElement): XmlAttribute {
    const { prefix, localName } = this;
    return new XmlAttribute(owner, { prefix, localName, namespace: this.namespace || this.uri }, this.content);
  }
}

export class XmlElement extends XmlParent {
  /** @internal */ declare parts: Name;
  /** @internal */ declare attributeList: readonly XmlAttribute[];
  /** @internal The namespaces declared on this element, by prefix. */
  declare declared: Map<string, string> | undefined;

  /**
   * `name` is `local` or `prefix:local`, which take their namespace from the declarations around them as they would in
   * a file, or `{uri}local` or `{uri}prefix:local`, which are declared on output where needed.
   */
  constructor(name: string, attributes?: XmlAttributes, ...content: XmlContent[]);
  constructor(name: string, ...content: XmlContent[]);
  /** @internal */
  constructor(name: Name, checked: typeof CHECKED);
  constructor(name: string | Name, second?: XmlAttributes | XmlContent | typeof CHECKED, ...content: XmlContent[]) {
    super();
    this.parts = second === CHECKED ? (name as Name) : elementName(name as string);
    this.attributeList = NO_ATTRIBUTES;
    this.declared = undefined;
    if (second === CHECKED) return;
    if (second instanceof XmlParent || second instanceof XmlLeaf || typeof second !== 'object') {
      if (second !== undefined) content.unshift(second);
    } else {
      for (const [key, value] of Object.entries(second ?? {})) if (value != null) this.setAttr(key, value);
    }
    if (content.length > 0) this.insert(content, undefined);
  }

  get kind(): 'element' {
    return 'element';
  }

  /** The name as written, with its prefix. */
  get name(): string {
    return qualified(this.parts.prefix, this.parts.localName);
  }

  set name(name: string) {
    this.parts = elementName(name);
  }

  get localName(): string {
    return this.parts.localName;
  }

  get prefix(): string {
    return this.parts.prefix;
  }

  /** The namespace URI, or '' for none. */
  get namespace(): string {
    return this.parts.namespace ?? this.lookupNamespace(this.parts.prefix) ?? '';
  }

  /** The attributes in order. Namespace declarations are not among them. */
  get attributes(): readonly XmlAttribute[] {
    return this.attributeList;
  }

  /** The namespaces in scope by prefix, with '' for the default. */
  get namespaces(): Map<string, string> {
    const scope = new Map<string, string>();
    for (let at: XmlElement | undefined = this; at; at = at.parent) {
      const { prefix, namespace } = at.parts;
      for (const [key, uri] of at.declared ?? []) if (!scope.has(key)) scope.set(key, uri);
      if (namespace !== undefined && !scope.has(prefix)) scope.set(prefix, namespace);
    }
    if (scope.get('') === '') scope.delete('');
    return scope;
  }

  override get lang(): string | undefined {
    for (let at: XmlElement | undefined = this; at; at = at.parent) {
      const lang = at.attr('xml:lang');
      if (lang !== undefined) return lang;
    }
    return undefined;
  }

  override set lang(lang: string | undefined) {
    if (lang === undefined) this.removeAttr('xml:lang');
    else this.setAttr('xml:lang', lang);
  }

  /** The value of the attribute `name`, `prefix:name` or `{uri}name`. */
  attr(name: string): string | undefined {
    const prefix = declaredPrefix(name);
    return prefix === undefined ? this.attribute(name)?.content : this.declared?.get(prefix);
  }

  setAttr(name: string, value: XmlScalar): this {
    const text = scalarText(value);
    const prefix = declaredPrefix(name);
    if (prefix !== undefined) return this.declareNamespace(prefix, text);
    const existing = this.attribute(name);
    if (existing) existing.content = text;
    else this.attributeList = [...this.attributeList, new XmlAttribute(this, checkedName(name), text)];
    return this;
  }

  removeAttr(name: string): this {
    const prefix = declaredPrefix(name);
    if (prefix === undefined) this.attribute(name)?.remove();
    else this.declared?.delete(prefix);
    return this;
  }

  /** Appends a new element and returns it. */
  addElement(name: string, attributes?: XmlAttributes, ...content: XmlContent[]): XmlElement;
  addElement(name: string, ...content: XmlContent[]): XmlElement;
  addElement(name: string, ...rest: unknown[]): XmlElement {
    const child = new XmlElement(name, ...(rest as XmlContent[]));
    this.link(child);
    return child;
  }

  /** Declares a prefix, or with '' the default namespace. Parsed names keep the namespace that they had. */
  declareNamespace(prefix: string, uri: string): this {
    if (prefix !== '' && !isLocalName(prefix)) throw new XmlError(`expected a prefix, found ${quote(prefix)}`);
    const fault = bindingFault(prefix, checkedText(uri));
    if (fault) throw new XmlError(fault);
    this.declared ??= new Map();
    this.declared.set(prefix, uri);
    return this;
  }

  /** The namespace that a prefix stands for here; '' asks for the default. */
  lookupNamespace(prefix: string): string | undefined {
    if (prefix === 'xml') return XML_NAMESPACE;
    for (let at: XmlElement | undefined = this; at; at = at.parent) {
      const uri = at.declared?.get(prefix) ?? (at.parts.prefix === prefix ? at.parts.namespace : undefined);
      if (uri !== undefined) return uri || undefined;
    }
    return undefined;
  }

  /** @internal Takes over the declarations that this subtree relies on, as it leaves `context`. */
  inheritNamespaces(context: XmlElement | undefined): void {
    for (const [prefix, uri] of this.borrowedNamespaces(context)) this.declareNamespace(prefix, uri);
  }

  /** @internal The declarations around `context` that names here use, or values such as that of `xsi:type`. */
  borrowedNamespaces(context: XmlElement | undefined): [string, string][] {
    const scope = context?.namespaces;
    if (!scope?.size) return [];
    const used = new Set<string | undefined>(['']);
    const noteValue = (node: XmlNode) => used.add(PREFIXED_VALUE.exec(node.text)?.[1]);
    walk<XmlNode>(this, {
      enter(node) {
        if (isText(node)) noteValue(node);
        if (!isElement(node)) return;
        used.add(node.prefix);
        for (const attribute of node.attributeList) noteValue(attribute).add(attribute.prefix);
      },
    });
    if (this.parts.namespace !== undefined && this.parts.namespace !== scope.get(this.prefix)) used.delete(this.prefix);
    return [...scope].filter(([prefix]) => used.has(prefix) && !this.declared?.has(prefix));
  }

  /** @internal What XPath gives for a namespace in scope. */
  namespaceNode(prefix: string, uri: string): XmlAttribute {
    return new XmlAttribute(this, { prefix: '', localName: prefix, namespace: '' }, uri);
  }

  /** @internal */
  copy(): XmlElement {
    const copy = new XmlElement(this.parts, CHECKED);
    copy.line = this.line;
    copy.declared = this.declared && new Map(this.declared);
    if (this.attributeList.length > 0) copy.attributeList = this.attributeList.map((attribute) => attribute.copy(copy));
    return copy;
  }

  private attribute(name: string): XmlAttribute | undefined {
    if (this.attributeList.length === 0) return undefined;
    const { prefix, localName, namespace } = splitName(name);
    const uri = namespace ?? (prefix ? this.lookupNamespace(prefix) : '');
    return this.attributeList.find(
      (found) =>
        found.localName === localName &&
        (prefix && namespace === undefined && found.prefix === prefix
          ? true
          : found.namespace === uri && (uri !== '' || !found.prefix)),
    );
  }
}

function elementName(name: string): Name {
  const parts = checkedName(name);
  if (parts.prefix === 'xmlns') throw new XmlError(`an element cannot have the prefix "xmlns", found ${quote(name)}`);
  return parts;
}

export class XmlDocument extends XmlParent {
  /** Undefined for a document without `<?xml ...?>`. */
  declaration: XmlDeclaration | undefined = { version: '1.0', encoding: 'UTF-8' };
  /** @internal */ doctypeText: string | undefined;
  /** @internal What the caller supplied when parsing, which validation may need again. */
  resources: XmlResources | undefined;

  /** An empty document, or one with a root element. */
  constructor(root?: XmlElement | string, attributes?: XmlAttributes) {
    super();
    if (root !== undefined) this.append(typeof root === 'string' ? new XmlElement(root, attributes) : root);
  }

  get kind(): 'document' {
    return 'document';
  }

  get root(): XmlElement {
    const root = this.element();
    if (!root) throw new XmlError('the document has no root element');
    return root;
  }

  set root(root: XmlElement) {
    const old = this.element();
    this.insert([root], old?.next, old);
  }

  /** What stands between `<!DOCTYPE` and its `>`, as in `note SYSTEM "note.dtd"`. */
  get doctype(): string | undefined {
    return this.doctypeText;
  }

  set doctype(text: string | undefined) {
    if (text !== undefined) checkDoctype(text);
    this.doctypeText = text;
  }

  /** Checks against an XSD, a DTD or, given neither, the document's own DTD. Throws an XmlError listing the problems. */
  validate(schemas: XmlSchemas = {}): this {
    validate(this, schemas);
    return this;
  }

  /** Writes the document as UTF-8. A failure leaves the old file whole. */
  async save(file: string | URL, format?: XmlFormat): Promise<void> {
    if (!this.element()) throw new XmlError('the document has no root element');
    await writeAtomically(file, `${this.toString(format)}\n`);
  }

  /** @internal */
  copy(): XmlDocument {
    const { declaration, doctypeText, resources } = this;
    return Object.assign(new XmlDocument(), { declaration: declaration && { ...declaration }, doctypeText, resources });
  }

  protected override admit(nodes: readonly XmlNode[], replaced?: XmlNode): void {
    if (nodes.some(isText)) throw new XmlError('a document cannot hold text outside its root element');
    const roots = new Set([...this.elements().filter((root) => root !== replaced), ...nodes.filter(isElement)]);
    if (roots.size > 1) throw new XmlError('a document has only one root element');
  }
}
