import { failure } from '../../values/errors.js';
import { checkedText, qualified, XSD_NAMESPACE, XSI_NAMESPACE } from '../names.js';
import { MAX_DEPTH } from '../reader/reader.js';
import { isElement, walk } from '../traverse/walk.js';
import { XmlElement } from '../tree/element.js';
import { CHECKED, type XmlNode, XmlText } from '../tree/node.js';
import { placed } from './placed.js';
import {
  type ElementMember,
  type FullName,
  impliedVariant,
  type Shape,
  sortedBy,
  type TextMember,
  type Variant,
} from './shape.js';

function addText(element: XmlElement, text: string): void {
  if (text) element.link(new XmlText(text));
}

/** What the members of a set are sorted by. */
function spellingOf(top: XmlElement): string {
  const pieces: string[] = [];
  walk<XmlNode>(top, {
    enter: (node) =>
      isElement(node)
        ? pieces.push(node.localName, ...node.attributeList.map(({ text }) => text))
        : pieces.push(node.text),
  });
  return pieces.join('\0');
}

/** Whether leaving the member out says what `value` does. */
function isImplied(absent: (() => unknown) | undefined, value: unknown): boolean {
  return absent !== undefined && (value === undefined || (value === null && absent() === null));
}

/** Builds the elements for a value, checking it on the way. */
export class ValueWriter {
  readonly root: XmlElement;
  private readonly open = new Set<unknown>();

  constructor(name: FullName) {
    this.root = new XmlElement(name, CHECKED);
  }

  write(element: XmlElement, shape: Shape, value: unknown, nillable: boolean, depth = 1): void {
    try {
      if (depth > MAX_DEPTH) throw failure(`expected at most ${MAX_DEPTH} levels of nesting, found more`);
      if (nillable && (value === null || value === undefined)) {
        this.mark(element, 'nil', 'true');
        return;
      }
      const variant = shape.kind === 'choice' ? shape.pick(value) : shape;
      const text = variant.kind === 'text' ? variant.format(value) : undefined;
      // A record can come out empty, and would then be taken for text.
      if (shape.kind === 'choice' && impliedVariant(shape, text ?? '') !== variant) this.markType(element, variant);
      if (variant.kind === 'text') {
        addText(element, text ?? '');
        return;
      }
      const members = variant.members();
      const values = variant.split(value);
      if (this.open.size === this.open.add(value).size)
        throw failure('expected a tree, found a value that contains itself');
      for (let index = 0; index < members.length; index++) {
        const member = members[index];
        if (isImplied(member.absent, values[index])) continue;
        if (member.place === 'element') this.writeElements(element, member, values[index], depth + 1);
        else writeText(element, member, values[index]);
      }
      this.open.delete(value);
    } catch (error) {
      throw placed(error, element);
    }
  }

  private writeElements(parent: XmlElement, member: ElementMember, value: unknown, depth: number): void {
    const { repetition, keys } = member;
    try {
      const items = repetition ? repetition.spread(value) : [value];
      if (
        items.length === 0 &&
        member.absent &&
        (member.absent() === null || repetition?.spread(member.absent()).length)
      ) {
        throw failure('expected items, found none, which without a wrapper would be read as a missing field');
      }
      const children: XmlElement[] = [];
      for (const [index, item] of (keys ? (items as unknown[][]).flat() : items).entries()) {
        const { name, byType, shape, nillable } = keys && index % 2 === 0 ? keys : member;
        const variant = byType && (shape.kind === 'choice' ? shape.pick(item) : shape);
        const child = new XmlElement((variant && byType?.get(variant)) ?? name, CHECKED);
        parent.link(child);
        children.push(child);
        this.write(child, variant ?? shape, item, nillable, depth);
      }
      if (!repetition?.sorted) return;
      for (const child of sortedBy(children, items, spellingOf)) {
        parent.cut(child);
        parent.link(child);
      }
    } catch (error) {
      throw placed(error, parent, `/${member.name.localName}`);
    }
  }

  private mark(element: XmlElement, localName: string, text: string): void {
    this.root.declareNamespace('xsi', XSI_NAMESPACE);
    element.addAttribute({ prefix: 'xsi', localName, namespace: XSI_NAMESPACE }, checkedText(text));
  }

  private markType(element: XmlElement, { typeName: { namespace, localName } }: Variant): void {
    let prefix = '';
    if (namespace === XSD_NAMESPACE) {
      prefix = 'xs';
      this.root.declareNamespace(prefix, namespace);
    } else if (namespace === element.namespace) prefix = element.prefix;
    else {
      // A type in no namespace needs the default one undone, which the element then cannot use.
      if (namespace) prefix = element.prefix === 't' ? 'u' : 't';
      else element.rename({ ...element.parts, prefix: element.prefix || 'e' });
      element.declareNamespace(prefix, namespace);
    }
    this.mark(element, 'type', qualified(prefix, localName));
  }
}

function writeText(element: XmlElement, member: TextMember, value: unknown): void {
  const { place, name } = member;
  try {
    const text = member.shape.format(value);
    if (place === 'attribute') element.addAttribute(name, checkedText(text));
    else if (text === '' && member.absent && (member.absent() === null || member.shape.format(member.absent()))) {
      throw failure('expected text, found none, which would be read as a missing field');
    } else addText(element, text);
  } catch (error) {
    throw placed(error, element, place === 'attribute' ? `/@${qualified(name.prefix, name.localName)}` : '');
  }
}
