import type { View } from './view.js';

export interface Value {
  stringValue(): string;
  numberValue(): number;
  booleanValue(): boolean;
}

export interface NodeSet extends Value {
  nodes: View[];
  size: number;
  addArray(nodes: View[]): void;
  toArray(): View[];
  first(): View | null;
  stringForNode(node: View): string;
}

export interface Context {
  contextNode: View;
}

export interface Expression {
  evaluate(options: {
    node: View;
    namespaces: { getNamespace(prefix: string): string };
    variables(name: string): unknown;
    functions(name: string, namespace: string): unknown;
  }): Value;
}

interface Step {
  axis: number;
  predicates: unknown[];
  nodeTest: { matches(node: View, context: Context): boolean };
}

/** The parts of the xpath package that are used here; its own types leave them out. */
export interface Engine {
  parse(text: string): Expression;
  XNodeSet: { new (): NodeSet; prototype: NodeSet };
  XNumber: { new (number?: number): Value; prototype: Value };
  XBoolean: new () => Value;
  Step: { NAMESPACE: number; FOLLOWINGSIBLING: number; PRECEDINGSIBLING: number };
  PathExpr: {
    applyStep(step: Step, context: Context, node: View): View[];
    applySteps(steps: Step[], context: Context, nodes: View[]): View[];
  };
}

/** A copy of the module that nothing else in the process shares, since it is adjusted below. */
function privateCopy(): Engine {
  const path = require.resolve('xpath');
  const shared = require.cache[path];
  delete require.cache[path];
  try {
    return require('xpath');
  } finally {
    if (shared) require.cache[path] = shared;
    else delete require.cache[path];
  }
}

/** The package's node sets take quadratic time to fill, and its paths keep duplicates from step to step. */
function adjust(engine: Engine): Engine {
  const { XNodeSet, XNumber, PathExpr, Step } = engine;
  const { applyStep, applySteps } = PathExpr;
  Object.assign(XNodeSet.prototype, {
    addArray(nodes) {
      this.nodes = this.size === 0 && nodes.length < 2 ? nodes.slice() : [...new Set(this.nodes.concat(nodes))];
      this.size = this.nodes.length;
    },
    toArray() {
      return this.nodes.toSorted((left, right) => left.compare(right));
    },
    first() {
      return this.size === 0 ? null : this.nodes.reduce((best, node) => (node.compare(best) < 0 ? node : best));
    },
    stringForNode: (node) => node.nodeValue,
  } satisfies Partial<NodeSet> & ThisType<NodeSet>);
  PathExpr.applySteps = (steps, context, start) =>
    steps.reduce((nodes, step) => {
      if (nodes.length === 1) return applySteps([step], context, nodes);
      const reached = new Set<View>();
      for (const node of nodes) for (const next of applySteps([step], context, [node])) reached.add(next);
      return [...reached];
    }, start);
  PathExpr.applyStep = (step, context, node) => {
    const matches = (view: View): boolean => step.nodeTest.matches(view, context);
    if (step.axis === Step.NAMESPACE) return node.namespaceViews.filter(matches);
    const [position] = step.predicates;
    const link = { [Step.FOLLOWINGSIBLING]: 'nextSibling', [Step.PRECEDINGSIBLING]: 'previousSibling' } as const;
    const next = link[step.axis];
    if (!next || !(position instanceof XNumber)) return applyStep(step, context, node);
    // `following-sibling::b[1]` need not list them all.
    const found: View[] = [];
    for (let view = node[next]; view && found.length < position.numberValue(); view = view[next]) {
      if (matches(view)) found.push(view);
    }
    return found;
  };
  // It misplaces the sign of a number that has an exponent.
  const { toString: spell } = XNumber.prototype;
  XNumber.prototype.toString = function (this: Value): string {
    return this.numberValue() < 0 ? `-${spell.call(new XNumber(-this.numberValue()))}` : spell.call(this);
  };
  return engine;
}

let engine: Engine | undefined;

export function xpathEngine(): Engine {
  engine ??= adjust(privateCopy());
  return engine;
}
