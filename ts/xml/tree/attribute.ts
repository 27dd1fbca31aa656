import { type Name, qualified } from '../names.js';
import type { Namespaces } from '../traverse/namespaces.js';
import { CHECKED, type TreeClasses, XmlLeaf, type XmlScalar } from './node.js';

type XmlElement = TreeClasses['element'];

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
    this.parent?.dropAttribute(this);
    this.up = undefined;
    return this;
  }

  /** @internal */
  override copy(namespaces?: Namespaces, owner?: XmlElement): XmlAttribute {
    const { prefix, localName } = this;
    const namespace = (namespaces?.of(this) ?? this.namespace) || this.uri;
    return new XmlAttribute(owner, { prefix, localName, namespace }, this.content);
  }
}

/** The attributes of an element that has many, where finding, adding or removing one does not go through them all. */
export class AttributeIndex {
  private readonly all = new Set<XmlAttribute>();
  private readonly byLocalName = new Map<string, XmlAttribute[]>();
  private listed: readonly XmlAttribute[] | undefined;

  constructor(attributes: readonly XmlAttribute[]) {
    for (const attribute of attributes) this.add(attribute);
    this.listed = attributes;
  }

  /** Later edits leave this array as it is. */
  get list(): readonly XmlAttribute[] {
    this.listed ??= [...this.all];
    return this.listed;
  }

  named(localName: string): readonly XmlAttribute[] {
    return this.byLocalName.get(localName) ?? [];
  }

  add(attribute: XmlAttribute): void {
    const alike = this.byLocalName.get(attribute.localName);
    if (alike) alike.push(attribute);
    else this.byLocalName.set(attribute.localName, [attribute]);
    this.all.add(attribute);
    this.listed = undefined;
  }

  delete(attribute: XmlAttribute): void {
    if (!this.all.delete(attribute)) return;
    const rest = this.named(attribute.localName).filter((other) => other !== attribute);
    if (rest.length > 0) this.byLocalName.set(attribute.localName, rest);
    else this.byLocalName.delete(attribute.localName);
    this.listed = undefined;
  }
}
