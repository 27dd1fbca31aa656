// Where a node is, as in /shelf/book[2]/@year.

import type { TreeAttribute, TreeNode } from './structure.js';
import { isElement, isText } from './walk.js';

function testOf(node: TreeNode): string {
  if (isElement(node)) return node.name;
  if (node.kind === 'instruction') return 'processing-instruction()';
  return isText(node) ? 'text()' : 'comment()';
}

const continuesText = (node: TreeNode): boolean => isText(node) && node.previous !== undefined && isText(node.previous);

/** Numbers the children of one node from the first, only as far as it is asked to. */
export class Numbering {
  private readonly positions = new Map<TreeNode, number>();
  private readonly counts = new Map<string, number>();
  private last: TreeNode | undefined;

  constructor(private readonly holder: TreeNode) {}

  stepTo(child: TreeNode): string {
    const test = testOf(child);
    while (!this.positions.has(child) || this.counts.get(test) === 1) if (!this.advance()) break;
    return (this.counts.get(test) ?? 0) > 1 ? `${test}[${this.positions.get(child)}]` : test;
  }

  /** Call before a child is taken out or renamed, or another is put in front of it. */
  forgetFrom(child: TreeNode): void {
    for (; this.last && this.positions.has(child); this.last = this.last.previous) {
      this.counts.set(testOf(this.last), (this.positions.get(this.last) ?? 1) - (continuesText(this.last) ? 0 : 1));
      this.positions.delete(this.last);
    }
  }

  private advance(): boolean {
    const node = this.last ? this.last.next : this.holder.firstChild;
    if (!node) return false;
    const test = testOf(node);
    const position = (this.counts.get(test) ?? 0) + (continuesText(node) ? 0 : 1);
    this.counts.set(test, position);
    this.positions.set(node, position);
    this.last = node;
    return true;
  }
}

export interface Numbered extends TreeNode {
  numbering: Numbering | undefined;
}

function stepTo(node: TreeNode): string {
  if (node.kind === 'attribute') return `@${(node as TreeAttribute).name}`;
  if (!node.previous && !node.next) return testOf(node);
  const holder = node.up as Numbered;
  holder.numbering ??= new Numbering(holder);
  return holder.numbering.stepTo(node);
}

export function pathOf(node: TreeNode): string {
  const steps: string[] = [];
  for (let at: TreeNode | undefined = node; at && at.kind !== 'document'; at = at.up) steps.push(stepTo(at));
  return `/${steps.reverse().join('/')}`;
}
