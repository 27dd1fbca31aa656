// XPath's view of a tree. Adjacent text and CDATA are one node to it, and the first stands for them all.

import type { TreeNode } from '../traverse/structure.js';
import { isText } from '../traverse/walk.js';

type Maybe = TreeNode | undefined;

/**
 * An axis is a chain of places, each of which adds some nodes. What a place adds does not depend on where the walk
 * began, so walks that meet can share all that follows.
 */
export interface Axis {
  /** Its nodes come against the order of the document. */
  readonly isReverse?: boolean;
  /** Of any two context nodes within this, one's axis holds all of the other's. */
  readonly nestsWithin?: 'parent' | 'tree';
  /** The first place, if that is not the context node. */
  start?(context: TreeNode): Maybe;
  /** Absent where no two context nodes share a place. */
  advance?(place: TreeNode): Maybe;
  first(place: TreeNode): Maybe;
  /** Absent where a place adds at most one node. */
  after?(node: TreeNode, place: TreeNode): Maybe;
}

export function startOfRun(node: TreeNode): TreeNode {
  let start = node;
  if (isText(node)) while (start.previous && isText(start.previous)) start = start.previous;
  return start;
}

function next(node: TreeNode): Maybe {
  let sibling = node.next;
  if (isText(node)) while (sibling && isText(sibling)) sibling = sibling.next;
  return sibling;
}

const previous = (node: TreeNode): Maybe => node.previous && startOfRun(node.previous);
const itself = (node: TreeNode): TreeNode => node;
const up = (node: TreeNode): Maybe => node.up;
const firstChild = (node: TreeNode): Maybe => node.firstChild;
const isAttribute = (node: TreeNode): boolean => node.kind === 'attribute';

/** The next node in the document that is below `top`. */
function forward(node: TreeNode, top: Maybe): Maybe {
  const { firstChild: child } = node;
  if (child) return child;
  for (let at: Maybe = node; at && at !== top; at = at.up) {
    const sibling = next(at);
    if (sibling) return sibling;
  }
  return undefined;
}

/** The last node in the document of the sibling before this one. */
function endOfPrevious(node: TreeNode): Maybe {
  let end = node.previous;
  while (end?.lastChild) end = end.lastChild;
  return end && startOfRun(end);
}

const ON_THE_TREE = {
  self: { first: itself },
  child: { first: firstChild, after: next },
  descendant: { first: firstChild, after: forward },
  'descendant-or-self': { first: itself, after: forward },
  parent: { start: up, advance: () => undefined, first: itself },
  ancestor: { isReverse: true, start: up, advance: up, first: itself },
  'ancestor-or-self': { isReverse: true, advance: up, first: itself },
  'following-sibling': { nestsWithin: 'parent', start: next, advance: next, first: itself },
  'preceding-sibling': { isReverse: true, nestsWithin: 'parent', start: previous, advance: previous, first: itself },
  // Each place adds the tree of its next sibling. An attribute adds what is inside its element.
  following: {
    nestsWithin: 'tree',
    advance: (place) => next(place) ?? place.up,
    first: (place) => (isAttribute(place) ? place.up?.firstChild : next(place)),
    after: (node, place) => forward(node, isAttribute(place) ? place.up : next(place)),
  },
  preceding: {
    isReverse: true,
    nestsWithin: 'tree',
    advance: (place) => previous(place) ?? place.up,
    first: endOfPrevious,
    after: (node, place) => (node.up === place.up ? undefined : (endOfPrevious(node) ?? node.up)),
  },
} satisfies Record<string, Axis>;

export type AxisName = keyof typeof ON_THE_TREE | 'attribute' | 'namespace';

/** Attributes and namespaces are lists of an element, with no links between them. */
export const AXES: Readonly<Record<AxisName, Axis | undefined>> = {
  ...ON_THE_TREE,
  attribute: undefined,
  namespace: undefined,
};
