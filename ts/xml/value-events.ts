// A stored value's XML as the events that readXmlEvents in native/core/formats/formats.h takes.

import type { XmlSource } from './decode.js';
import { MAX_DEPTH, Reader } from './reader/reader.js';
import { isText } from './traverse/walk.js';
import type { XmlElement } from './tree/element.js';
import type { XmlNode } from './tree/node.js';

const CHUNK_LENGTH = 1 << 16;

class EventReader extends Reader {
  private readonly chunks: Buffer[] = [];
  private pending = '';

  events(): Buffer {
    return Buffer.concat([...this.chunks, Buffer.from(this.pending)]);
  }

  protected override enter(element: XmlElement): void {
    element.up = this.holder;
    let event = `<${element.name}\x01${element.line}\x01${this.tokenizer.markupColumn}`;
    for (const { name, value } of element.attributes) event += `\x01${name}\x01${value}`;
    this.emit(event);
  }

  protected override leave(): void {
    this.emit('/');
  }

  protected override add(leaf: XmlNode): void {
    if (isText(leaf)) this.emit(`"${leaf.text}`);
  }

  private emit(event: string): void {
    this.pending += `${event}\0`;
    if (this.pending.length < CHUNK_LENGTH) return;
    this.chunks.push(Buffer.from(this.pending));
    this.pending = '';
  }
}

export function valueEvents(source: XmlSource): Buffer {
  // The root element and the innermost leaf are no levels of the value.
  const reader = new EventReader({ maxDepth: MAX_DEPTH + 2, allowDoctype: false });
  reader.write(source, true);
  return reader.events();
}
