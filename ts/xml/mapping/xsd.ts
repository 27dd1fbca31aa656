import { XmlError } from '../error.js';
import { XML_NAMESPACE, XSD_NAMESPACE } from '../names.js';
import { XmlElement } from '../tree/element.js';
import {
  type ChoiceShape,
  type ElementMember,
  type FullName,
  keyOf,
  type Member,
  type RecordShape,
  type Shape,
  type TextMember,
  type TextShape,
  type Variant,
  withKeys,
} from './shape.js';

const TWIN_LEVELS = 8;
export const MAIN_FILE = 'schema.xsd';

export interface Root {
  readonly name: FullName;
  readonly shape: Shape;
  readonly nillable: boolean;
}

const hasText = (record: RecordShape) => record.members().some(({ place }) => place === 'text');

/** The base, if XML Schema can say that the record extends it. */
function extendedBase(record: RecordShape): RecordShape | undefined {
  const { base } = record;
  const keepsMembers = base?.members().every((member, index) => member === record.members()[index]);
  return base && keepsMembers && hasText(base) === hasText(record) ? base : undefined;
}

/** The type that all the variants derive from, if there is one. */
function commonBase({ usual, variants, openIn }: ChoiceShape): Variant | undefined {
  const derives = (shape: Variant | undefined): boolean =>
    shape === usual || (shape?.kind === 'record' && derives(extendedBase(shape)));
  return usual && openIn === undefined && variants().every(derives) ? usual : undefined;
}

/** Whether a shape can be declared, and all of it in the schema of one namespace. */
function fitsIn(namespace: string, shape: Shape, seen = new Set<Shape>()): boolean {
  if (seen.size === seen.add(shape).size) return true;
  const fits = (part: Shape) => fitsIn(namespace, part, seen);
  const isNear = (name: FullName) => [namespace, '', XML_NAMESPACE].includes(name.namespace);
  try {
    if (shape.kind === 'choice')
      return shape.openIn === undefined ? shape.variants().every(fits) : shape.openIn === namespace;
    if (![namespace, XSD_NAMESPACE].includes(shape.typeName.namespace)) return false;
    if (shape.kind === 'text') return true;
    return (
      (!shape.base || fits(shape.base)) &&
      withKeys(shape.members()).every((member) => isNear(member.name) && fits(member.shape))
    );
  } catch {
    return false;
  }
}

/** The variants to declare. An `any` must not let some unrelated registration spoil the schema. */
function declaredVariants({ variants, openIn }: ChoiceShape): readonly Variant[] {
  if (openIn === undefined) return variants();
  const fitting = variants().filter((variant) => fitsIn(openIn, variant));
  return fitting.filter((one) => one === fitting.find(({ typeName }) => keyOf(typeName) === keyOf(one.typeName)));
}

/** Whether two types that were declared apart, such as two lists of int, have one definition and one made-up name. */
function areTwins(one: Shape, other: Shape, depth = 0): boolean {
  if (one === other) return true;
  const all = <T>(ours: readonly T[], theirs: readonly T[], same: (a: T, b: T) => boolean): boolean =>
    depth < TWIN_LEVELS && ours.length === theirs.length && ours.every((part, index) => same(part, theirs[index]));
  const twins = (a: Shape, b: Shape): boolean => areTwins(a, b, depth + 1);
  if (one.kind === 'choice' && other.kind === 'choice') return all(one.variants(), other.variants(), twins);
  if (one.kind === 'choice' || other.kind === 'choice' || keyOf(one.typeName) !== keyOf(other.typeName)) return false;
  if (one.kind === 'text' && other.kind === 'text') return JSON.stringify(one.schema) === JSON.stringify(other.schema);
  if (one.kind === 'text' || other.kind === 'text' || !one.anonymous || !other.anonymous) return false;
  const outline = (member: Member): string =>
    JSON.stringify({ ...member, shape: undefined, keys: 'keys' in member && !!member.keys, absent: !member.absent });
  return all(
    withKeys(one.members()),
    withKeys(other.members()),
    (a, b) => outline(a) === outline(b) && twins(a.shape, b.shape),
  );
}

/** One schema document for each namespace. */
export class SchemaSet {
  private readonly schemas = new Map<string, XmlElement>();
  /** The shapes that are defined once under a name. The others are defined where they are used. */
  private readonly names = new Map<Variant, string>();
  private readonly globals = new Map<string, Shape>();

  constructor(roots: readonly Root[], namespace: string) {
    this.schemaFor(namespace);
    const defined = this.nameShapes(roots);
    for (const { name, shape, nillable } of roots) this.declareGlobal('element', name, shape, nillable);
    for (const shape of defined) {
      const schema = this.schemaFor(shape.typeName.namespace);
      this.define(schema, shape, this.names.get(shape));
    }
  }

  files(): Map<string, XmlElement> {
    return new Map([...this.schemas].map(([namespace, schema]) => [this.fileOf(namespace), schema]));
  }

  /** A shape is named if the user named it, `xsi:type` refers to it, or it is used twice. */
  private nameShapes(roots: readonly Root[]): Variant[] {
    const uses = new Map<Variant, number>();
    const fixed = new Set<Variant>();
    const choices = new Set<ChoiceShape>();
    const note = (shape: Shape, namespace: string): void => {
      if (shape.kind === 'choice') {
        if (choices.size === choices.add(shape).size) return;
        for (const variant of declaredVariants(shape)) {
          fixed.add(variant);
          note(variant, namespace);
        }
        return;
      }
      const again = uses.has(shape);
      uses.set(shape, again || shape.typeName.namespace !== namespace ? 2 : 1);
      if (again) return;
      const own = shape.typeName.namespace;
      if (shape.kind === 'text') {
        if (shape.schema && 'item' in shape.schema) note(shape.schema.item, own);
        return;
      }
      const base = extendedBase(shape);
      if (base) note(base, own);
      for (const member of withKeys(shape.members())) note(member.shape, own);
    };
    for (const { shape, name } of roots) note(shape, name.namespace);
    const wanted = [...uses].filter(
      ([shape, count]) => count > 1 || fixed.has(shape) || !shape.anonymous || shape.kind === 'text',
    );
    const defined = wanted.map(([shape]) => shape).filter(({ typeName }) => typeName.namespace !== XSD_NAMESPACE);
    const taken = new Set<string>();
    for (const shape of [...defined.filter((one) => fixed.has(one)), ...defined.filter((one) => !fixed.has(one))]) {
      const { namespace, localName } = shape.typeName;
      if (fixed.has(shape) && [...this.names.keys()].some((other) => areTwins(shape, other))) {
        this.names.set(shape, localName);
        defined.splice(defined.indexOf(shape), 1);
        continue;
      }
      let name = localName;
      for (let count = 2; taken.has(`${name} ${namespace}`); count++) name = `${localName}${count}`;
      if (name !== localName && fixed.has(shape))
        throw new XmlError(`cannot write an XSD: two types are named ${localName}`);
      taken.add(`${name} ${namespace}`);
      this.names.set(shape, name);
    }
    return defined;
  }

  private schemaFor(namespace: string): XmlElement {
    let schema = this.schemas.get(namespace);
    if (!schema) {
      const target = namespace
        ? { 'xmlns:tns': namespace, targetNamespace: namespace, elementFormDefault: 'qualified' }
        : {};
      schema = new XmlElement(`{${XSD_NAMESPACE}}xs:schema`, { 'xmlns:xs': XSD_NAMESPACE, ...target });
      this.schemas.set(namespace, schema);
    }
    return schema;
  }

  private fileOf(namespace: string): string {
    const index = [...this.schemas.keys()].indexOf(namespace);
    return index === 0 ? MAIN_FILE : `schema${index + 1}.xsd`;
  }

  /** How the schema around `place` spells a name, once it has imported the name's namespace. */
  private reference(place: XmlElement, namespace: string, localName: string): string {
    if (namespace === XSD_NAMESPACE) return `xs:${localName}`;
    const schema = this.schemaAround(place);
    if (this.schemaFor(namespace) === schema) return namespace ? `tns:${localName}` : localName;
    const schemaLocation = this.fileOf(namespace);
    const prefix = schemaLocation.replace('.xsd', '').replace('schema', 'ns');
    if (!schema.elements('import').some((known) => known.attr('schemaLocation') === schemaLocation)) {
      schema.prepend(new XmlElement('xs:import', { namespace: namespace || undefined, schemaLocation }));
      if (namespace) schema.declareNamespace(prefix, namespace);
    }
    return namespace ? `${prefix}:${localName}` : localName;
  }

  private schemaAround(place: XmlElement): XmlElement {
    return place.parent ? this.schemaAround(place.parent) : place;
  }

  private typeReference(place: XmlElement, shape: Variant): string {
    return this.reference(place, shape.typeName.namespace, this.names.get(shape) ?? shape.typeName.localName);
  }

  private setType(declaration: XmlElement, shape: Shape): void {
    const variant = shape.kind === 'choice' ? commonBase(shape) : shape;
    if (variant?.kind === 'record' && !this.names.has(variant)) this.define(declaration, variant, undefined);
    else declaration.setAttr('type', variant ? this.typeReference(declaration, variant) : 'xs:anyType');
    // A validator finds the types that xsi:type names only in schemas that have been imported.
    if (shape.kind === 'choice') for (const one of declaredVariants(shape)) this.typeReference(declaration, one);
  }

  private declareGlobal(kind: string, name: FullName, shape: Shape, nillable: boolean): void {
    const key = `${kind} ${keyOf(name)}`;
    const known = this.globals.get(key);
    if (known && known !== shape) throw new XmlError(`cannot write an XSD: the ${key} has two types`);
    if (known) return;
    this.globals.set(key, shape);
    const attributes = { name: name.localName, nillable: nillable || undefined };
    this.setType(this.schemaFor(name.namespace).addElement(`xs:${kind}`, attributes), shape);
  }

  private define(parent: XmlElement, shape: Variant, name: string | undefined): void {
    if (shape.kind === 'text') this.defineText(parent.addElement('xs:simpleType', { name }), shape);
    else this.defineRecord(parent.addElement('xs:complexType', { name }), shape);
  }

  private defineText(type: XmlElement, { schema = { base: 'string' } }: TextShape): void {
    if ('item' in schema) {
      type.addElement('xs:list', { itemType: this.typeReference(type, schema.item) });
      return;
    }
    const restriction = type.addElement('xs:restriction', { base: `xs:${schema.base}` });
    for (const value of schema.values ?? []) restriction.addElement('xs:enumeration', { value });
    if (schema.pattern) restriction.addElement('xs:pattern', { value: schema.pattern });
  }

  private defineRecord(type: XmlElement, record: RecordShape): void {
    const base = extendedBase(record);
    const members = record.members().slice(base?.members().length);
    const text = members.find((member): member is TextMember => member.place === 'text');
    const extended = base ?? text?.shape;
    let holder = type;
    if (extended) {
      holder = type.addElement(hasText(record) ? 'xs:simpleContent' : 'xs:complexContent').addElement('xs:extension');
      holder.setAttr('base', text?.absent ? 'xs:string' : this.typeReference(holder, extended));
    }
    const elements = members.filter((member) => member.place === 'element');
    const sequence = elements.length > 0 ? holder.addElement('xs:sequence') : holder;
    for (const member of elements) this.declareElements(sequence, member);
    const attributes = members.filter((member): member is TextMember => member.place === 'attribute');
    const own = attributes.filter(({ name }) => name.namespace !== XML_NAMESPACE);
    for (const member of own) this.declareAttribute(holder, member);
    // Naming xml:lang itself would need the W3C's schema as a second file.
    if (own.length < attributes.length)
      holder.addElement('xs:anyAttribute', { namespace: XML_NAMESPACE, processContents: 'skip' });
  }

  private declareElements(sequence: XmlElement, member: ElementMember): void {
    const min = member.absent ? 0 : (member.repetition?.min ?? 1);
    const max = member.repetition?.max ?? 1;
    const counts = {
      minOccurs: min === 1 ? undefined : min,
      maxOccurs: max === 1 ? undefined : Number.isFinite(max) ? max : 'unbounded',
    };
    if (member.keys) {
      const pair = sequence.addElement('xs:sequence', counts);
      this.declareElements(pair, member.keys);
      this.declareElements(pair, { ...member, keys: undefined, repetition: undefined, absent: undefined });
      return;
    }
    const holder = member.byType ? sequence.addElement('xs:choice', counts) : sequence;
    for (const [shape, name] of member.byType ?? [[member.shape, member.name] as const]) {
      const declaration = this.declare(holder, 'element', name, shape, member.nillable);
      if (!member.byType)
        for (const [key, count] of Object.entries(counts)) if (count !== undefined) declaration.setAttr(key, count);
    }
  }

  private declareAttribute(holder: XmlElement, { name, shape, absent }: TextMember): void {
    const declaration = this.declare(holder, 'attribute', name, shape, false);
    if (!absent) declaration.setAttr('use', 'required');
    else if (absent() !== null) declaration.setAttr('default', shape.format(absent()));
  }

  /** A name in another namespace has to be declared in that one's schema, and referred to. */
  private declare(holder: XmlElement, kind: string, name: FullName, shape: Shape, nillable: boolean): XmlElement {
    const target = this.schemaAround(holder).attr('targetNamespace') ?? '';
    if (name.namespace && name.namespace !== target) {
      this.declareGlobal(kind, name, shape, nillable);
      return holder.addElement(`xs:${kind}`, { ref: this.reference(holder, name.namespace, name.localName) });
    }
    const declaration = holder.addElement(`xs:${kind}`, { name: name.localName });
    this.setType(declaration, shape);
    if (name.namespace !== (kind === 'element' ? target : ''))
      declaration.setAttr('form', name.namespace ? 'qualified' : 'unqualified');
    return nillable ? declaration.setAttr('nillable', true) : declaration;
  }
}
