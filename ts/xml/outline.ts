// What `pmc inspect` shows of any XML file.

import { isBlank, trim } from './names.js';
import type { XmlSource } from './reader/decode.js';
import { parseXml } from './reader/parse.js';
import type { XmlElement } from './tree/element.js';
import type { XmlInstruction, XmlNode } from './tree/node.js';
import { isElement, isText, walk } from './tree/walk.js';

/** Quoted, with nothing left in it that a terminal would act on. */
function shown(text: string): string {
  return JSON.stringify(text).replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

function holdsOnlyText(element: XmlElement): boolean {
  return element.children.every(isText);
}

function label(node: XmlNode): string {
  if (node.kind === 'comment') return `comment ${shown(trim(node.text))}`;
  if (node.kind === 'instruction') return `?${(node as XmlInstruction).target} ${shown(node.text)}`;
  if (!isElement(node)) return shown(trim(node.text));
  const declarations = [...(node.declared ?? [])].map(
    ([prefix, uri]) => ` xmlns${prefix && ':'}${prefix}=${shown(uri)}`,
  );
  const attributes = node.attributes.map(({ name, value }) => ` ${name}=${shown(value)}`);
  const text = holdsOnlyText(node) && !isBlank(node.text) ? `: ${shown(trim(node.text))}` : '';
  return node.name + declarations.join('') + attributes.join('') + text;
}

function tree(top: XmlNode): string[] {
  const lines: string[] = [];
  const skipped = top.kind === 'document' ? 1 : 0;
  walk(top, {
    enter(node, depth) {
      const isLayout = depth > 0 && isText(node) && isBlank(node.text);
      if (depth >= skipped && !isLayout) lines.push('  '.repeat(depth - skipped) + label(node));
      return !(isElement(node) && holdsOnlyText(node));
    },
  });
  return lines;
}

/** A line for each node of the document, or of what `xpath` selects in it. */
export function outlineXml(source: XmlSource, xpath?: string): string[] {
  const document = parseXml(source);
  const found =
    xpath === undefined ? [document] : document.evaluate(xpath, { namespaces: { _: document.root.namespace } });
  return Array.isArray(found) ? found.flatMap(tree) : [String(found)];
}
