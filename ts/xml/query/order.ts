import type { TreeElement, TreeNode } from '../traverse/structure.js';

/** Looks outwards from one of the children, and so no further than they are spread. */
function childrenInOrder(children: TreeNode[]): TreeNode[] {
  if (children.length < 2) return children;
  const wanted = new Set(children);
  const [before, after]: TreeNode[][] = [[], []];
  let [back, forth]: (TreeNode | undefined)[] = [children[0].previous, children[0]];
  for (; (back || forth) && before.length + after.length < wanted.size; back = back?.previous, forth = forth?.next) {
    if (back && wanted.has(back)) before.push(back);
    if (forth && wanted.has(forth)) after.push(forth);
  }
  return before.reverse().concat(after);
}

/** Namespaces, then attributes, then children. */
function partsInOrder(holder: TreeNode, parts: TreeNode[]): TreeNode[] {
  if (parts.length < 2) return parts;
  const named = new Set(parts.filter(({ kind }) => kind === 'attribute'));
  if (named.size === 0) return childrenInOrder(parts);
  const attributes = (holder as TreeElement).attributeList.filter((attribute) => named.delete(attribute));
  return [...named, ...attributes, ...childrenInOrder(parts.filter(({ kind }) => kind !== 'attribute'))];
}

/** Walks the part of the tree that leads to the nodes, so it compares none. Duplicates are dropped. */
export function inDocumentOrder(nodes: TreeNode[]): TreeNode[] {
  if (nodes.length < 2) return nodes;
  const wanted = new Set(nodes);
  const below = new Map<TreeNode, TreeNode[]>();
  const tops: TreeNode[] = [];
  for (const node of wanted) {
    for (let at = node; ; at = at.up) {
      if (!at.up) {
        tops.push(at);
        break;
      }
      const known = below.get(at.up);
      if (known) known.push(at);
      else below.set(at.up, [at]);
      // One that is wanted makes its own way up.
      if (known || wanted.has(at.up)) break;
    }
  }
  const ordered: TreeNode[] = [];
  // What stands in for a missing document is no holder of its tree, but comes before it.
  const pending = tops
    .sort((one, other) => Number(other.kind === 'document') - Number(one.kind === 'document'))
    .reverse();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (wanted.has(node)) ordered.push(node);
    const parts = below.get(node);
    if (parts) for (const part of partsInOrder(node, parts).reverse()) pending.push(part);
  }
  return ordered;
}
