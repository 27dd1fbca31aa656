import type { Uninferred } from '../../types/infer.js';
import { splitName } from '../names.js';
import type { TreeNode } from './structure.js';

export interface Visitor<N> {
  /** Return `false` to pass over the node's children. The node may be removed or replaced. */
  enter?(node: N, depth: number): unknown;
  leave?(node: N, depth: number): void;
}

/** The class of the elements in the tree that holds an `N`. */
type ElementIn<N extends TreeNode> = NonNullable<N['parent']>;

export function isElement<N extends TreeNode>(node: N): node is N & ElementIn<N> {
  return node.kind === 'element';
}

export function isText(node: TreeNode): boolean {
  const { kind } = node;
  return kind === 'text' || kind === 'cdata';
}

/** A bare name matches in any namespace, `{uri}name` in that one, and `prefix:name` as written. */
export function hasName<N extends TreeNode>(node: N, name: string | undefined): node is N & ElementIn<N> {
  if (!isElement(node)) return false;
  if (name === undefined || name === node.localName || name === '*') return true;
  if (!name.startsWith('{')) return node.prefix !== '' && name === node.name;
  const { namespace, localName } = splitName(name);
  return localName === node.localName && namespace === node.namespace;
}

/** Walks without recursion, so that no depth of tree overflows the stack. */
export function walk<N extends TreeNode = TreeNode>(top: Uninferred<N>, visitor: Visitor<N>): void {
  const open: TreeNode[] = [];
  const resume: (TreeNode | undefined)[] = [];
  let node: TreeNode | undefined = top;
  for (;;) {
    if (node) {
      const holder: TreeNode | undefined = node.up;
      const next: TreeNode | undefined = open.length > 0 ? node.next : undefined;
      const descend: boolean = visitor.enter?.(node as N, open.length) !== false && node.up === holder;
      open.push(node);
      resume.push(next);
      node = descend ? node.firstChild : undefined;
    } else {
      const done = open.pop();
      if (!done) return;
      node = resume.pop();
      const holder = open[open.length - 1];
      if (node && node.up !== holder) node = done.up === holder ? done.next : undefined;
      visitor.leave?.(done as N, open.length);
    }
  }
}
