import { quote } from '../error.js';
import { isBlank, splitName, trim, XSI_NAMESPACE } from '../names.js';
import { MAX_DEPTH } from '../reader/reader.js';
import { isElement, isText } from '../traverse/walk.js';
import type { XmlElement } from '../tree/element.js';
import type { XmlNode } from '../tree/node.js';
import { errorAt, placed } from './placed.js';
import {
  type ChoiceShape,
  type ElementMember,
  impliedVariant,
  keyOf,
  type Member,
  namesOf,
  type RecordShape,
  type Shape,
  type TextShape,
  type Variant,
  withKeys,
} from './shape.js';

interface Slot {
  readonly index: number;
  readonly namespace: string;
  readonly shape: Shape;
  /** The member at that index, or its keys. */
  readonly part: Member;
  /** Another slot with the same local name. */
  readonly other: Slot | undefined;
}

type Slots = Map<string, Slot>;

const XSI_TYPE = `{${XSI_NAMESPACE}}type`;
const XSI_NIL = `{${XSI_NAMESPACE}}nil`;
const CHOICES_SHOWN = 12;
const lookups = new WeakMap<RecordShape, { attribute: Slots; element: Slots; text: Slots }>();

function slotsOf(record: RecordShape) {
  let found = lookups.get(record);
  if (found) return found;
  found = { attribute: new Map(), element: new Map(), text: new Map() };
  for (const [index, member] of record.members().entries()) {
    const slots: Slots = found[member.place];
    for (const part of withKeys([member])) {
      const named = (part.place === 'element' && part.byType) || [[part.shape, part.name] as const];
      for (const [shape, { localName, namespace }] of named)
        slots.set(localName, { index, namespace, shape, part, other: slots.get(localName) });
    }
  }
  lookups.set(record, found);
  return found;
}

function slotFor(slots: Slots, node: { localName: string; namespace: string }): Slot | undefined {
  let slot = slots.get(node.localName);
  while (slot && slot.namespace !== node.namespace) slot = slot.other;
  return slot;
}

function listed(names: readonly string[]): string {
  const shown = names.slice(0, CHOICES_SHOWN).join(', ') + (names.length > CHOICES_SHOWN ? ', ...' : '');
  return names.length > 1 ? `one of ${shown}` : shown;
}

function spelled(member: Member): string {
  return listed(namesOf(member).map((name) => (member.place === 'element' ? `<${keyOf(name)}>` : keyOf(name))));
}

/** Checks elements against shapes, and builds their values. */
export class ValueReader {
  constructor(private readonly ignoreUnknown: boolean) {}

  read(element: XmlElement, shape: Shape, nillable: boolean, depth = 1): unknown {
    if (depth > MAX_DEPTH) throw errorAt(element, `elements are nested deeper than ${MAX_DEPTH} levels`);
    let written: string | undefined;
    if (element.attributeList.some(({ namespace }) => namespace === XSI_NAMESPACE)) {
      if (/^\s*(true|1)\s*$/.test(element.attr(XSI_NIL) ?? '')) return this.nil(element, nillable);
      written = element.attr(XSI_TYPE);
    }
    const variant = shape.kind === 'choice' ? this.choose(element, shape, written) : shape;
    if (variant.kind === 'text') {
      this.readAttributes(element, [], undefined, []);
      return parse(variant, this.textOf(element), element);
    }
    if (
      written !== undefined &&
      !variant.anonymous &&
      splitName(trim(written)).localName !== variant.typeName.localName
    ) {
      throw errorAt(element, `expected the type ${variant.typeName.localName}, found ${quote(written)}`);
    }
    return this.record(element, variant, depth);
  }

  private nil(element: XmlElement, nillable: boolean): null {
    if (!nillable) throw errorAt(element, 'expected a value, found xsi:nil');
    if (element.element() || !isBlank(element.text))
      throw errorAt(element, 'expected nothing in an element that is nil');
    return null;
  }

  private choose(element: XmlElement, choice: ChoiceShape, written: string | undefined): Variant {
    const known = () => listed(choice.variants().map(({ typeName }) => typeName.localName));
    if (written === undefined) {
      const plain = !element.element() && element.attributeList.every(({ namespace }) => namespace === XSI_NAMESPACE);
      const implied = impliedVariant(choice, plain ? element.text : undefined);
      if (implied) return implied;
      const isText = choice.variants().every(({ kind }) => kind === 'text');
      throw errorAt(
        element,
        isText
          ? `expected ${choice.label}, found ${quote(element.text)}`
          : `expected an xsi:type naming ${known()}, found none`,
      );
    }
    const { prefix, localName } = splitName(trim(written));
    const namespace = element.lookupNamespace(prefix) ?? '';
    const named = choice.variants().filter(({ typeName }) => typeName.localName === localName);
    const found = named.find(({ typeName }) => typeName.namespace === namespace) ?? (prefix ? undefined : named[0]);
    if (found) return found;
    throw errorAt(
      element,
      `expected an xsi:type naming ${named[0] ? keyOf(named[0].typeName) : known()}, found ${quote(written)}`,
    );
  }

  private textOf(element: XmlElement): string {
    let text = '';
    for (let node = element.first; node; node = node.next) {
      if (isText(node)) text += node.text;
      else if (isElement(node) && !this.ignoreUnknown) throw errorAt(node, `expected text, found <${node.name}>`);
    }
    return text;
  }

  private readAttributes(
    element: XmlElement,
    members: readonly Member[],
    slots: Slots | undefined,
    values: unknown[],
  ): void {
    for (const attribute of element.attributeList) {
      const slot = slots && slotFor(slots, attribute);
      if (slot) values[slot.index] = parse(slot.shape as TextShape, attribute.content, attribute);
      else if (!this.ignoreUnknown && attribute.namespace !== XSI_NAMESPACE) {
        const allowed = members.filter(({ place }) => place === 'attribute').map(spelled);
        throw errorAt(
          attribute,
          `expected ${allowed.length > 0 ? listed(allowed) : 'no attributes'}, found the unknown attribute ${keyOf(attribute)}`,
        );
      }
    }
  }

  private record(element: XmlElement, record: RecordShape, depth: number): unknown {
    const members = record.members();
    const slots = slotsOf(record);
    const values: unknown[] = members.map(() => undefined);
    this.readAttributes(element, members, slots.attribute, values);
    for (let node = slots.text.size > 0 ? undefined : element.first; node; node = node.next) {
      const slot = isElement(node) ? slotFor(slots.element, node) : undefined;
      if (!slot) {
        if (!this.ignoreUnknown) refuseContent(node, members);
        continue;
      }
      const member = members[slot.index] as ElementMember;
      const { repetition } = member;
      const earlier = values[slot.index] as unknown[] | undefined;
      if (member.keys) {
        values[slot.index] = this.alternate(node as XmlElement, slot, member, earlier ?? [], depth + 1);
        continue;
      }
      if (earlier !== undefined && (!repetition || earlier.length >= repetition.max)) {
        throw errorAt(node, `expected at most ${repetition?.max ?? 1} of ${spelled(member)}, found more`);
      }
      const value = this.read(
        node as XmlElement,
        slot.shape,
        member.nillable || (!repetition && !!member.absent),
        depth + 1,
      );
      if (earlier) earlier.push(value);
      else values[slot.index] = repetition ? [value] : value;
    }
    try {
      for (let index = 0; index < members.length; index++)
        values[index] = this.complete(element, members[index], values[index]);
      return record.build(values);
    } catch (error) {
      throw placed(error, element);
    }
  }

  /** Adds a key or a value to the pairs so far, of which the last may lack its value. */
  private alternate(
    element: XmlElement,
    slot: Slot,
    member: ElementMember,
    pairs: unknown[],
    depth: number,
  ): unknown[] {
    const open = openPair(pairs);
    const expected = (open ? member : member.keys) as ElementMember;
    if (slot.part !== expected) throw errorAt(element, `expected ${spelled(expected)}, found <${keyOf(element)}>`);
    const value = this.read(element, slot.shape, expected.nillable, depth);
    if (open) open.push(value);
    else pairs.push([value]);
    return pairs;
  }

  /** A member's value, given what was found of it. */
  private complete(element: XmlElement, member: Member, found: unknown): unknown {
    if (member.place === 'text') {
      const text = this.textOf(element);
      const missing = member.shape.typeName.localName === 'string' ? text === '' : isBlank(text);
      return missing && member.absent ? member.absent() : member.shape.parse(text);
    }
    if (found === undefined && member.absent) return member.absent();
    if (member.place === 'element' && member.repetition) {
      const items = (found ?? []) as unknown[];
      const { min, gather } = member.repetition;
      if (items.length < min)
        throw errorAt(element, `expected at least ${min} of ${spelled(member)}, found ${items.length}`);
      if (member.keys && openPair(items))
        throw errorAt(element, `expected ${spelled(member)} after the last key, found none`);
      return gather(items);
    }
    if (found === undefined) throw errorAt(element, `expected the ${member.place} ${spelled(member)}, found none`);
    return found;
  }
}

function openPair(pairs: readonly unknown[]): unknown[] | undefined {
  const last = pairs.at(-1) as unknown[] | undefined;
  return last?.length === 1 ? last : undefined;
}

function refuseContent(node: XmlNode, members: readonly Member[]): void {
  if (!isElement(node) && (!isText(node) || isBlank(node.text))) return;
  const allowed = withKeys(members)
    .flatMap((member) => (member.place === 'element' ? namesOf(member) : []))
    .map((name) => `<${keyOf(name)}>`);
  const found = isElement(node) ? `the unknown element <${keyOf(node)}>` : `the text ${quote(trim(node.text))}`;
  throw errorAt(
    isElement(node) ? node : (node.parent ?? node),
    `expected ${allowed.length > 0 ? listed(allowed) : 'no content'}, found ${found}`,
  );
}

function parse(shape: TextShape, text: string, node: XmlNode): unknown {
  try {
    return shape.parse(text);
  } catch (error) {
    throw placed(error, node);
  }
}
