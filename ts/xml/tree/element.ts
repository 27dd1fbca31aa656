import { quote, XmlError } from '../error.js';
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
import { moveToNamespace, type Namespaces, ownBinding, prefixesIn } from '../traverse/namespaces.js';
import { edits } from '../traverse/structure.js';
import { AttributeIndex, XmlAttribute } from './attribute.js';
import { CHECKED, scalarText, type XmlContent, XmlLeaf, type XmlScalar } from './node.js';
import { XmlParent } from './parent.js';

declare module './node.js' {
  interface TreeClasses {
    element: XmlElement;
  }
}

/** Attribute values by name. `xmlns` and `xmlns:prefix` declare namespaces; null and undefined are left out. */
export type XmlAttributes = Readonly<Record<string, XmlScalar | null | undefined>>;

const NO_ATTRIBUTES: readonly XmlAttribute[] = Object.freeze([]);
const FEW_ATTRIBUTES = 16;

/** The prefix that an attribute named `xmlns` or `xmlns:prefix` declares. */
export function declaredPrefix(name: string): string | undefined {
  return name === 'xmlns' || name.startsWith('xmlns:') ? name.slice(6) : undefined;
}

export class XmlElement extends XmlParent {
  /** @internal */ declare parts: Name;
  /** @internal */ declare held: readonly XmlAttribute[] | AttributeIndex;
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
    this.held = NO_ATTRIBUTES;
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
    this.rename(elementName(name));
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

  /** @internal */
  get attributeList(): readonly XmlAttribute[] {
    const { held } = this;
    return held instanceof AttributeIndex ? held.list : held;
  }

  /** The namespaces in scope by prefix, with '' for the default. */
  get namespaces(): Map<string, string> {
    const scope = new Map<string, string>();
    for (let at: XmlElement | undefined = this; at; at = at.parent) {
      const { prefix, namespace } = at.parts;
      if (at.declared) for (const [key, uri] of at.declared) if (!scope.has(key)) scope.set(key, uri);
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
    else this.addAttribute(checkedName(name), text);
    edits.count++;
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
    checkBinding(prefix, uri);
    this.declared ??= new Map();
    this.declared.set(prefix, uri);
    return this;
  }

  /**
   * Puts this element in a namespace, or with '' in none, along with the elements and attributes below it that shared
   * its own. They keep their prefixes, unless one is given.
   */
  moveToNamespace(uri: string, prefix?: string): this {
    checkBinding(prefix ?? (uri && this.prefix), uri);
    moveToNamespace(this, uri, prefix);
    return this;
  }

  /** The namespace that a prefix stands for here; '' asks for the default. */
  lookupNamespace(prefix: string): string | undefined {
    if (prefix === 'xml') return XML_NAMESPACE;
    for (let at: XmlElement | undefined = this; at; at = at.parent) {
      const uri = ownBinding(at, prefix);
      if (uri !== undefined) return uri || undefined;
    }
    return undefined;
  }

  /** @internal Takes over the declarations that this subtree relies on, as it leaves `context`. */
  inheritNamespaces(context: XmlElement | undefined, destination?: XmlElement): void {
    for (const [prefix, uri] of this.borrowedNamespaces(context, destination)) this.declareNamespace(prefix, uri);
  }

  /** @internal The declarations around `context`, and not around `destination`, that names or values here use. */
  borrowedNamespaces(context: XmlElement | undefined, destination?: XmlElement): [string, string][] {
    const { prefix: own, namespace } = this.parts;
    const scope = [...(context?.namespaces ?? [])].filter(
      ([prefix, uri]) =>
        !this.declared?.has(prefix) &&
        !(prefix === own && namespace !== undefined && namespace !== uri) &&
        destination?.lookupNamespace(prefix) !== uri,
    );
    // The default namespace is always taken, so it needs no search.
    if (scope.every(([prefix]) => prefix === '')) return scope;
    const { names, values } = prefixesIn(this);
    return scope.filter(([prefix]) => prefix === '' || names.has(prefix) || values.has(prefix));
  }

  /** @internal */
  rename(name: Name): void {
    edits.count++;
    this.up?.numbering?.forgetFrom(this);
    this.parts = name;
  }

  /** @internal The caller knows that no attribute has this name. */
  addAttribute(name: Name, text: string): void {
    const [held, attribute] = [this.indexed(), new XmlAttribute(this, name, text)];
    if (held instanceof AttributeIndex) held.add(attribute);
    else this.held = [...held, attribute];
  }

  /** @internal */
  dropAttribute(attribute: XmlAttribute): void {
    edits.count++;
    const held = this.indexed();
    if (held instanceof AttributeIndex) held.delete(attribute);
    else this.held = held.filter((other) => other !== attribute);
  }

  /** @internal What XPath gives for a namespace in scope. */
  namespaceNode(prefix: string, uri: string): XmlAttribute {
    return new XmlAttribute(this, { prefix: '', localName: prefix, namespace: '' }, uri);
  }

  /** @internal */
  copy(namespaces?: Namespaces): XmlElement {
    const copy = new XmlElement(this.parts, CHECKED);
    copy.line = this.line;
    copy.declared = this.declared && new Map(this.declared);
    if (this.attributeList.length > 0)
      copy.held = this.attributeList.map((attribute) => attribute.copy(namespaces, copy));
    return copy;
  }

  private indexed(): XmlElement['held'] {
    const { held } = this;
    if (!(held instanceof AttributeIndex) && held.length > FEW_ATTRIBUTES) this.held = new AttributeIndex(held);
    return this.held;
  }

  private attribute(name: string): XmlAttribute | undefined {
    const held = this.indexed();
    if (held === NO_ATTRIBUTES) return undefined;
    const { prefix, localName, namespace } = splitName(name);
    const uri = () => namespace ?? (prefix ? this.lookupNamespace(prefix) : '');
    return (held instanceof AttributeIndex ? held.named(localName) : held).find(
      (found) =>
        found.localName === localName &&
        (prefix && namespace === undefined && found.prefix === prefix
          ? true
          : found.namespace === uri() && (found.namespace !== '' || !found.prefix)),
    );
  }
}

function checkBinding(prefix: string, uri: string): void {
  if (prefix !== '' && !isLocalName(checkedText(prefix)))
    throw new XmlError(`expected a prefix, found ${quote(prefix)}`);
  const fault = bindingFault(prefix, checkedText(uri));
  if (fault) throw new XmlError(fault);
}

function elementName(name: string): Name {
  const parts = checkedName(name);
  if (parts.prefix === 'xmlns') throw new XmlError(`an element cannot have the prefix "xmlns", found ${quote(name)}`);
  return parts;
}
