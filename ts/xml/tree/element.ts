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
import { CHECKED, scalarText, type XmlContent, XmlLeaf, type XmlNode, type XmlScalar } from './node.js';
import { XmlParent } from './parent.js';
import { isElement, isText, walk } from './walk.js';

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
    walk(this, {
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
