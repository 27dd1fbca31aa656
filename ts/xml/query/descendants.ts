// The descendant axes. In a deep tree, the context nodes lie inside each other and would each walk the same nodes.

import type { TreeNode } from '../traverse/structure.js';
import type { Axis } from './axes.js';
import type { Margins } from './positions.js';
import type { Search, Test } from './search.js';

/** Down to this depth, walking afresh from each context node is cheaper than remembering. */
const SHALLOW = 32;
const ALL = Number.POSITIVE_INFINITY;

/** A node's part of the list of all that pass the test in some tree around it. */
interface Span {
  readonly nodes: readonly TreeNode[];
  readonly start: number;
  end: number;
}

export class DescendantSearch implements Search {
  private readonly spans = new Map<TreeNode, Span>();
  private hasWalked = false;
  /** How far above a context node the next list starts. It doubles while the context nodes come from below. */
  private rise = 0;

  constructor(
    private readonly axis: Axis,
    private readonly test: Test,
  ) {}

  take(context: TreeNode, most: number): TreeNode[] {
    const { nodes, start, end } = this.spanOf(context, most);
    return nodes.slice(start, Math.min(end, start + most));
  }

  count(context: TreeNode): number {
    const { start, end } = this.spanOf(context, ALL);
    return end - start;
  }

  ending(context: TreeNode, most: number): TreeNode[] {
    const { nodes, start, end } = this.spanOf(context, ALL);
    return nodes.slice(Math.max(start, end - most), end);
  }

  /** A context node below another adds nothing. */
  union(contexts: readonly TreeNode[], { front, back }: Margins): TreeNode[] {
    const { axis, test } = this;
    const found: TreeNode[] = [];
    const pending = new Set(contexts);
    for (const context of pending) {
      const start = found.length;
      let skip = front;
      for (let node = axis.first(context); node; node = axis.after?.(node, context)) {
        pending.delete(node);
        if (test(node) && skip-- <= 0) found.push(node);
      }
      if (back > 0) found.length = Math.max(found.length - back, start);
    }
    return found;
  }

  /** It may end after the first `most`. */
  private spanOf(context: TreeNode, most: number): Span {
    const known = this.spans.get(context);
    if (known) return known;
    const { axis, test, hasWalked } = this;
    this.hasWalked = true;
    const nodes: TreeNode[] = [];
    let [previous, depth] = [context, 0];
    for (let node = axis.first(context); node && nodes.length < most; node = axis.after?.(node, context)) {
      if (hasWalked && node !== context) {
        for (depth++; previous !== context && previous !== node.up; depth--) previous = previous.up as TreeNode;
        if (depth > SHALLOW) return this.listAround(context);
        previous = node;
      }
      if (test(node)) nodes.push(node);
    }
    return { nodes, start: 0, end: nodes.length };
  }

  private listAround(context: TreeNode): Span {
    const { axis, test, spans } = this;
    let top = context;
    for (let risen = 0; risen < this.rise && top.up; risen++) top = top.up;
    const includesSelf = axis.first(top) === top;
    const nodes: TreeNode[] = [];
    const open: [TreeNode, Span][] = [];
    let overlaps = false;
    for (let node: TreeNode | undefined = top; ; node = axis.after?.(node, top)) {
      // The top of a tree with no document has no link up to what stands in for one.
      for (; open.length > 0 && (!node || open[open.length - 1][0] !== (node.up ?? top)); open.pop())
        open[open.length - 1][1].end = nodes.length;
      if (!node) break;
      const before = nodes.length;
      if ((includesSelf || node !== top) && test(node)) nodes.push(node);
      if (!node.firstChild) continue;
      const span = { nodes, start: includesSelf ? before : nodes.length, end: 0 };
      overlaps ||= spans.has(node);
      spans.set(node, span);
      open.push([node, span]);
    }
    this.rise = overlaps ? 2 * this.rise + 1 : 0;
    return spans.get(context) as Span;
  }
}
