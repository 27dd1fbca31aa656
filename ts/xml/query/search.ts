// Finding the nodes of an axis that pass a test, from many context nodes, without covering the same ground twice.

import type { TreeNode } from '../traverse/structure.js';
import type { Axis } from './axes.js';
import type { Margins } from './positions.js';

export type Test = (node: TreeNode) => boolean;
/** What a node is compared by. */
export type Key = string | number;

/** Each gives its nodes in the order of the axis. */
export interface Search {
  /** The first few. */
  take(context: TreeNode, most: number): TreeNode[];
  count(context: TreeNode): number;
  /** The last few. One search is always asked for the same number. */
  ending(context: TreeNode, most: number): TreeNode[];
  /** Of all the context nodes, which are in the order of the document, less the margins of each. A node may come twice. */
  union(contexts: readonly TreeNode[], margins: Margins): TreeNode[];
}

/** For the axes on which no two context nodes share a node. */
abstract class LocalSearch implements Search {
  abstract take(context: TreeNode, most: number): TreeNode[];

  count(context: TreeNode): number {
    return this.take(context, Number.POSITIVE_INFINITY).length;
  }

  ending(context: TreeNode, most: number): TreeNode[] {
    return this.take(context, Number.POSITIVE_INFINITY).slice(-most);
  }

  union(contexts: readonly TreeNode[], { front, back }: Margins): TreeNode[] {
    const found: TreeNode[] = [];
    for (const context of contexts) {
      const nodes = this.take(context, Number.POSITIVE_INFINITY);
      for (let index = front; index < nodes.length - back; index++) found.push(nodes[index]);
    }
    return found;
  }
}

export class ListSearch extends LocalSearch {
  constructor(
    private readonly listOf: (context: TreeNode) => readonly TreeNode[],
    private readonly test: Test,
  ) {
    super();
  }

  take(context: TreeNode, most: number): TreeNode[] {
    const found = this.listOf(context).filter(this.test);
    return found.length > most ? found.slice(0, most) : found;
  }
}

export class DownwardSearch extends LocalSearch {
  constructor(
    private readonly axis: Axis,
    private readonly test: Test,
  ) {
    super();
  }

  take(context: TreeNode, most: number): TreeNode[] {
    const { axis, test } = this;
    const found: TreeNode[] = [];
    for (let node = axis.first(context); node && found.length < most; node = axis.after?.(node, context)) {
      if (test(node)) found.push(node);
    }
    return found;
  }
}

/** A place on an axis that adds nodes which pass the test. */
interface Link {
  readonly place: TreeNode;
  /** Those found so far: at least one. */
  readonly found: TreeNode[];
  isWhole: boolean;
  /** Its keys are in `shortestWithKey`. */
  isIndexed?: boolean;
  /** Of this link and all that follow it. */
  count?: number;
  ending?: TreeNode[];
}

/** For the axes that go up or sideways. It remembers, for each place passed, the next link. */
export class ChainSearch implements Search {
  private readonly links = new Map<TreeNode, Link | undefined>();
  /** By scope and key: the fewest nodes of an axis in which one has that key. */
  private readonly shortestWithKey = new Map<TreeNode | undefined, Map<Key, number>>();

  constructor(
    private readonly axis: Axis,
    private readonly test: Test,
  ) {}

  take(context: TreeNode, most: number): TreeNode[] {
    const found: TreeNode[] = [];
    for (let link = most > 0 ? this.firstLink(context) : undefined; link; link = this.linkAfter(link)) {
      for (let index = 0; this.reaches(link, index); index++) if (found.push(link.found[index]) >= most) return found;
    }
    return found;
  }

  count(context: TreeNode): number {
    return this.fromTheEnd(context, 'count', (found, rest = 0) => found.length + rest) ?? 0;
  }

  ending(context: TreeNode, most: number): TreeNode[] {
    const extend = (found: TreeNode[], rest: TreeNode[] = []) =>
      rest.length < most ? found.concat(rest).slice(-most) : rest;
    return this.fromTheEnd(context, 'ending', extend)?.slice() ?? [];
  }

  union(contexts: readonly TreeNode[], { front, back }: Margins): TreeNode[] {
    const found: TreeNode[] = [];
    // The index from which a link's nodes have been added, and with them those of all later links.
    const added = new Map<Link, number>();
    for (const context of contexts) {
      let left = back > 0 ? this.count(context) - back : Number.POSITIVE_INFINITY;
      for (let [link, skip] = [this.firstLink(context), front]; link; link = this.linkAfter(link)) {
        const [nodes, known] = [this.whole(link), added.get(link)];
        for (let index = skip; index < Math.min(known ?? nodes.length, left); index++) found.push(nodes[index]);
        if (skip < (known ?? nodes.length)) added.set(link, skip);
        if (known !== undefined) break;
        skip = Math.max(skip - nodes.length, 0);
        left -= nodes.length;
      }
    }
    return found;
  }

  /** For an axis that nests within `scope`, where the number of its nodes therefore says which they are. */
  includes(
    context: TreeNode,
    wanted: readonly Key[],
    keysOf: (node: TreeNode) => readonly Key[],
    scope: TreeNode | undefined,
  ): boolean {
    const count = this.count(context);
    if (count === 0) return false;
    const shortest = this.shortestWithKey.get(scope) ?? new Map<Key, number>();
    this.shortestWithKey.set(scope, shortest);
    for (let link = this.firstLink(context); link && !link.isIndexed; link = this.linkAfter(link)) {
      link.isIndexed = true;
      const length = link.count as number;
      for (const key of link.found.flatMap(keysOf)) shortest.set(key, Math.min(shortest.get(key) ?? length, length));
    }
    return wanted.some((key) => !Number.isNaN(key) && (shortest.get(key) ?? Number.POSITIVE_INFINITY) <= count);
  }

  private firstLink(context: TreeNode): Link | undefined {
    return this.linkFrom(this.axis.start ? this.axis.start(context) : context);
  }

  private linkAfter({ place }: Link): Link | undefined {
    return this.linkFrom(this.axis.advance?.(place));
  }

  private linkFrom(start: TreeNode | undefined): Link | undefined {
    const passed: TreeNode[] = [];
    let link: Link | undefined;
    for (let place = start; place && !link; place = this.axis.advance?.(place)) {
      link = this.links.get(place);
      if (link || this.links.has(place)) break;
      passed.push(place);
      const first = this.passingFrom(this.axis.first(place), place);
      if (first) link = { place, found: [first], isWhole: false };
    }
    for (const place of passed) this.links.set(place, link);
    return link;
  }

  private passingFrom(start: TreeNode | undefined, place: TreeNode): TreeNode | undefined {
    let node = start;
    while (node && !this.test(node)) node = this.axis.after?.(node, place);
    return node;
  }

  /** Whether the link has a node at this index, which is at most one past those found. */
  private reaches(link: Link, index: number): boolean {
    const { found, place } = link;
    if (index === found.length && !link.isWhole) {
      const more = this.passingFrom(this.axis.after?.(found[index - 1], place), place);
      if (more) found.push(more);
      else link.isWhole = true;
    }
    return index < found.length;
  }

  private whole(link: Link): TreeNode[] {
    while (!link.isWhole) this.reaches(link, link.found.length);
    return link.found;
  }

  /** Works out something for each link from what it is for the next. */
  private fromTheEnd<K extends 'count' | 'ending'>(
    context: TreeNode,
    key: K,
    extend: (found: TreeNode[], rest: Link[K]) => Link[K],
  ): Link[K] {
    const unknown: Link[] = [];
    let link = this.firstLink(context);
    for (; link && link[key] === undefined; link = this.linkAfter(link)) unknown.push(link);
    let rest = link?.[key];
    for (const earlier of unknown.reverse()) {
      rest = extend(this.whole(earlier), rest);
      earlier[key] = rest;
    }
    return rest;
  }
}
