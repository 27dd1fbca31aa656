// One step of a path, during one query.

import type { NamedNode, TreeInstruction, TreeNode } from '../traverse/structure.js';
import { isElement, isText } from '../traverse/walk.js';
import { AXES, type Axis } from './axes.js';
import { DescendantSearch } from './descendants.js';
import { type Expression, mayCount, Needs, type Step } from './expression.js';
import type { Context } from './functions.js';
import { boundOf, type Constant, type Margins, marginsOf, NO_MARGINS, reachFromEnd } from './positions.js';
import { ChainSearch, DownwardSearch, type Key, ListSearch, type Search, type Test } from './search.js';
import type { Trees } from './trees.js';
import type { Nodes, Value } from './values.js';

/** What a step needs of the query around it. */
export interface Evaluation {
  readonly trees: Trees;
  value(expression: Expression, context: Context): Value;
  truth(expression: Expression, context: Context): boolean;
  namespaceOf(prefix: string): string;
}

const UNBOUNDED = Number.POSITIVE_INFINITY;
const FIRST_TRY = 4;

const alone = (node: TreeNode): Context => ({ node, position: 1, size: 1 });

export function constantsOf(query: Evaluation, someNode: TreeNode): Constant {
  return (expression) => {
    const value = expression.needs === 0 && query.value(expression, alone(someNode));
    return typeof value === 'number' ? value : undefined;
  };
}

export function filtered(nodes: Nodes, predicate: Expression, query: Evaluation): TreeNode[] {
  const isCondition = predicate.type !== 'number' && predicate.type !== undefined;
  return nodes.filter((node, index) => {
    const context = { node, position: index + 1, size: nodes.length };
    const value = isCondition ? undefined : query.value(predicate, context);
    return typeof value === 'number' ? value === index + 1 : query.truth(predicate, context);
  });
}

function nodeTest({ axis, test }: Step, query: Evaluation): Test {
  switch (test.kind) {
    case 'node':
      return () => true;
    case 'text':
      return isText;
    case 'comment':
      return ({ kind }) => kind === 'comment';
    case 'processing-instruction':
      return (node) =>
        node.kind === 'instruction' && (test.target === undefined || test.target === (node as TreeInstruction).target);
  }
  const { prefix, localName } = test;
  const kind = AXES[axis] ? 'element' : 'attribute';
  if (localName === '*' && !prefix) return (node) => node.kind === kind;
  let namespace = prefix ? undefined : '';
  return (node) => {
    if (node.kind !== kind) return false;
    namespace ??= query.namespaceOf(prefix);
    const named = node as NamedNode;
    return (localName === '*' || named.localName === localName) && query.trees.namespaces.of(named) === namespace;
  };
}

function searchFor({ axis: name }: Step, test: Test, trees: Trees): Search {
  const axis = AXES[name];
  if (axis?.advance) return new ChainSearch(axis, test);
  if (axis) return new (name.startsWith('descendant') ? DescendantSearch : DownwardSearch)(axis, test);
  return new ListSearch(
    (node) => (!isElement(node) ? [] : name === 'attribute' ? node.attributeList : trees.scopeOf(node)),
    test,
  );
}

export class Stepper {
  private readonly search: Search;
  /** The predicates from the first that counts positions. Those before it are part of the search's test. */
  private readonly counting: readonly Expression[];
  private readonly bound: number;
  private readonly reach: number | undefined;
  /** If that is all that `counting` does. */
  private readonly margins: Margins | undefined;
  /** What the predicates after the last that counts made of a node, where many context nodes may lead to it. */
  private readonly verdicts: Map<TreeNode, boolean> | undefined;
  private readonly trailing: readonly Expression[];
  private readonly scope: Axis['nestsWithin'];

  constructor(
    step: Step,
    private readonly query: Evaluation,
    someNode: TreeNode,
  ) {
    const { predicates } = step;
    const counts = (predicate: Expression): boolean =>
      predicate.type ? mayCount(predicate) : typeof query.value(predicate, alone(someNode)) === 'number';
    const first = predicates.findIndex(counts);
    const leading = first < 0 ? predicates : predicates.slice(0, first);
    this.counting = predicates.slice(leading.length, predicates.findLastIndex(counts) + 1);
    this.trailing = predicates.slice(leading.length + this.counting.length);
    this.verdicts = this.trailing.length > 0 && AXES[step.axis]?.advance ? new Map() : undefined;
    const constant = constantsOf(query, someNode);
    this.bound = first < 0 ? UNBOUNDED : boundOf(predicates[first], constant);
    this.margins =
      first < 0 ? NO_MARGINS : this.counting.length === 1 ? marginsOf(predicates[first], constant) : undefined;
    this.reach = first < 0 ? undefined : reachFromEnd(predicates[first]);
    this.scope = AXES[step.axis]?.nestsWithin;
    const passes = nodeTest(step, query);
    const test: Test = leading.length === 0 ? passes : (node) => passes(node) && this.meets(leading, node);
    this.search = searchFor(step, test, query.trees);
  }

  /** In the order of the axis. It may stop once it has `enough`. */
  from(context: TreeNode, enough = UNBOUNDED): TreeNode[] {
    const { search, counting, reach, margins } = this;
    if (counting.length === 0) return search.take(context, enough);
    if (reach) return this.trailed(this.counted(search.ending(context, reach)));
    const bound = margins?.back ? Math.max(search.count(context) - margins.back, 0) : this.bound;
    // Without last(), what passes among the first nodes does not depend on the rest, so a few may be all it takes.
    const picksOne = counting.at(-1)?.kind === 'literal';
    const isOpen = margins || (bound === UNBOUNDED && counting.every(({ needs }) => !(needs & Needs.size)));
    for (let tried = isOpen && (picksOne || enough < UNBOUNDED) ? FIRST_TRY : UNBOUNDED; ; tried *= 2) {
      const most = Math.min(tried, bound);
      const taken = search.take(context, most);
      const counted = margins ? taken.slice(margins.front) : this.counted(taken);
      const nodes = this.trailed(counted);
      const isSettled = nodes.length >= enough || (picksOne && counted.length > 0);
      if (isSettled || most === bound || taken.length < most) return nodes;
    }
  }

  /** The last in the order of the axis, if any. */
  lastFrom(context: TreeNode): TreeNode[] {
    return this.counting.length === 0 ? this.search.ending(context, 1) : this.from(context).slice(-1);
  }

  /** A node may come twice. */
  fromEach(contexts: Nodes): TreeNode[] {
    if (this.margins) return this.trailed(this.search.union(contexts, this.margins));
    const found = new Set<TreeNode>();
    for (const context of contexts) for (const node of this.from(context)) found.add(node);
    return [...found];
  }

  count(context: TreeNode): number {
    const { margins } = this;
    if (!margins || this.trailing.length > 0) return this.from(context).length;
    return Math.max(this.search.count(context) - margins.front - margins.back, 0);
  }

  get canLookUp(): boolean {
    return this.scope !== undefined && this.counting.length === 0;
  }

  /** If it `canLookUp`: whether one of its nodes has a `wanted` key. One step is always given the same `keysOf`. */
  includes(context: TreeNode, wanted: readonly Key[], keysOf: (node: TreeNode) => readonly Key[]): boolean {
    const scope = this.scope === 'tree' ? this.query.trees.rootOf(context) : context.up;
    return (this.search as ChainSearch).includes(context, wanted, keysOf, scope);
  }

  private counted(nodes: TreeNode[]): TreeNode[] {
    return this.counting.reduce((kept, predicate) => filtered(kept, predicate, this.query), nodes);
  }

  private trailed(nodes: TreeNode[]): TreeNode[] {
    return this.trailing.length === 0 ? nodes : nodes.filter((node) => this.meetsTrailing(node));
  }

  private meets(predicates: readonly Expression[], node: TreeNode): boolean {
    const context = alone(node);
    return predicates.every((predicate) => this.query.truth(predicate, context));
  }

  private meetsTrailing(node: TreeNode): boolean {
    const verdict = this.verdicts?.get(node) ?? this.meets(this.trailing, node);
    this.verdicts?.set(node, verdict);
    return verdict;
  }
}
