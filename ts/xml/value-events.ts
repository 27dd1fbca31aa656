import type { XmlSource } from './decode.js';
import { MAX_DEPTH, Reader } from './reader/reader.js';
import { XmlCData } from './tree/markup.js';
import type { XmlElement } from './tree/nodes.js';
import { type XmlNode, XmlText } from './tree/nodes.js';

class EventReader extends Reader {
  readonly events: unknown[] = [];

  protected override enter(element: XmlElement): void {
    element.up = this.holder;
    const attributes = new Map(element.attributes.map(({ name, value }) => [name, value]));
    this.events.push([element.name, attributes, element.line ?? 0, 0]);
  }

  protected override leave(): void {
    this.events.push(null);
  }

  protected override add(leaf: XmlNode): void {
    if (leaf instanceof XmlText || leaf instanceof XmlCData) this.events.push(leaf.text);
  }
}

/** A stored value's XML as the flat list that parseXmlEvents in native/core/formats/tree.h takes. */
export function valueEvents(source: XmlSource): unknown[] {
  // The root element and the innermost leaf are no levels of the value.
  const reader = new EventReader({ maxDepth: MAX_DEPTH + 2, allowDoctype: false });
  reader.write(source, true);
  return reader.events;
}
