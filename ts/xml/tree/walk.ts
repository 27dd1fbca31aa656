import { splitName } from '../names.js';
import type { XmlAttribute, XmlElement } from './element.js';
import type { XmlNode } from './node.js';

export interface XmlVisitor {
  /** Return `false` to pass over the node's children. The node may be removed or replaced. */
  enter?(node: XmlNode, depth: number): unknown;
  leave?(node: XmlNode, depth: number): void;
}

export function isElement(node: XmlNode): node is XmlElement {
  return node.kind === 'element';
}

export function isText(node: XmlNode): boolean {
  const { kind } = node;
  return kind === 'text' || kind === 'cdata';
}

/** A bare name matches in any namespace, `{uri}name` in that one, and `prefix:name` as written. */
export function hasName(node: XmlNode, name: string | undefined): node is XmlElement {
  if (!isElement(node)) return false;
  if (name === undefined || name === node.localName || name === '*') return true;
  if (!name.startsWith('{')) return node.prefix !== '' && name === node.name;
  const { namespace, localName } = splitName(name);
  return localName === node.localName && namespace === node.namespace;
}

/** Walks without recursion, so that no depth of tree overflows the stack. */
export function walk(top: XmlNode, visitor: XmlVisitor): void {
  const open: XmlNode[] = [];
  const resume: (XmlNode | undefined)[] = [];
  let node: XmlNode | undefined = top;
  for (;;) {
    if (node) {
      const holder: XmlNode | undefined = node.up;
      const next: XmlNode | undefined = open.length > 0 ? node.next : undefined;
      const descend: boolean = visitor.enter?.(node, open.length) !== false && node.up === holder;
      open.push(node);
      resume.push(next);
      node = descend ? node.firstChild : undefined;
    } else {
      const done = open.pop();
      if (!done) return;
      node = resume.pop();
      const holder = open[open.length - 1];
      if (node && node.up !== holder) node = done.up === holder ? done.next : undefined;
      visitor.leave?.(done, open.length);
    }
  }
}

function testOf(node: XmlNode): string {
  if (isElement(node)) return node.name;
  if (node.kind === 'attribute') return `@${(node as XmlAttribute).name}`;
  if (node.kind === 'instruction') return 'processing-instruction()';
  return isText(node) ? 'text()' : 'comment()';
}

function stepOf(node: XmlNode): string {
  const test = testOf(node);
  const counts = (other: XmlNode) => testOf(other) === test && !(isText(other) && other.next && isText(other.next));
  let position = 1;
  for (let other = node.previous; other; other = other.previous) if (counts(other)) position++;
  let alone = position === 1;
  for (let other = node.next; other && alone; other = other.next) alone = !counts(other);
  return alone ? test : `${test}[${position}]`;
}

export function pathOf(node: XmlNode): string {
  const steps: string[] = [];
  for (let at: XmlNode | undefined = node; at && at.kind !== 'document'; at = at.up) steps.push(stepOf(at));
  return `/${steps.reverse().join('/')}`;
}
