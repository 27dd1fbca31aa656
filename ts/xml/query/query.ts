// One evaluation of an expression. It works out each part only as far as the answer needs, and only once.

import type { TreeNode } from '../traverse/structure.js';
import { AXES } from './axes.js';
import { type Arithmetic, asOneStep, type Expression, isArithmetic, Needs, type Of, type Step } from './expression.js';
import { type Context, FUNCTIONS } from './functions.js';
import { inDocumentOrder } from './order.js';
import { boundOf } from './positions.js';
import type { Key } from './search.js';
import { constantsOf, type Evaluation, filtered, Stepper } from './steps.js';
import { Trees } from './trees.js';
import { asBoolean, asNodes, asNumber, Comparer, type Nodes, textOf, type Value } from './values.js';

const ALL = Number.POSITIVE_INFINITY;
const ARITHMETIC: Record<Arithmetic, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  div: (left, right) => left / right,
  mod: (left, right) => left % right,
};

const isLocal = ({ needs }: Expression): boolean => (needs & ~Needs.root) !== 0;
const isUnion = (expression: Expression): expression is Of<'operation'> =>
  expression.kind === 'operation' && expression.operator === '|';

export class Query implements Evaluation {
  readonly trees = new Trees();
  private readonly comparer = new Comparer();
  private readonly steppers = new Map<Step, Stepper>();
  /** Values by the part of the expression, and then by the one node that they depend on, if any. */
  private readonly known = new Map<Expression | Step, Map<TreeNode | undefined, Value>>();

  constructor(
    private readonly variable: (name: string) => Value,
    readonly namespaceOf: (prefix: string) => string,
  ) {}

  value(expression: Expression, context: Context): Value {
    if (expression.kind === 'literal') return expression.value;
    if (isLocal(expression)) return this.compute(expression, context);
    const root = expression.needs ? this.trees.rootOf(context.node) : undefined;
    return this.once(expression, root, () => this.compute(expression, context));
  }

  truth(expression: Expression, context: Context): boolean {
    if (!isLocal(expression)) return asBoolean(this.value(expression, context));
    if (isUnion(expression) && expression.left.type === 'nodes' && expression.right.type === 'nodes')
      return this.truth(expression.left, context) || this.truth(expression.right, context);
    if (expression.kind !== 'path' || expression.steps.length === 0)
      return asBoolean(this.compute(expression, context));
    const stepper = this.stepper(asOneStep(expression.steps), context.node);
    return this.startOf(expression, context).some((node) => stepper.from(node, 1).length > 0);
  }

  /** The value, of which the nodes after the first `enough` may be left out. */
  leading(expression: Expression, context: Context, enough: number): Value {
    if (expression.kind !== 'path' || enough === ALL) return this.value(expression, context);
    return this.follow(this.startOf(expression, context), expression.steps, 0, enough);
  }

  private once(part: Expression | Step, node: TreeNode | undefined, compute: () => Value): Value {
    const values = this.known.get(part) ?? new Map<TreeNode | undefined, Value>();
    this.known.set(part, values);
    const value = values.get(node) ?? compute();
    values.set(node, value);
    return value;
  }

  private compute(expression: Expression, context: Context): Value {
    switch (expression.kind) {
      case 'literal':
        return expression.value;
      case 'variable':
        return this.variable(expression.name);
      case 'call':
        return this.call(expression, context);
      case 'operation':
        return this.operate(expression, context);
      case 'path':
        return this.follow(this.startOf(expression, context), expression.steps, 0, ALL);
      case 'filter': {
        const { subject, predicates } = expression;
        const bound = boundOf(predicates[0], constantsOf(this, context.node));
        const nodes = asNodes(this.leading(subject, context, bound));
        return predicates.reduce((kept, predicate) => filtered(kept, predicate, this), nodes);
      }
    }
  }

  private call({ name, operands }: Of<'call'>, context: Context): Value {
    const [first] = operands;
    if (name === 'count' && first.kind === 'path' && first.start === 'node' && first.steps.length === 1)
      return this.stepper(first.steps[0], context.node).count(context.node);
    // `count(. | $a) = 1` asks whether two nodes are one, which needs no order.
    if (name === 'count' && isUnion(first))
      return new Set([first.left, first.right].flatMap((side) => asNodes(this.value(side, context)))).size;
    const needsOnlyTruth = name === 'not' || name === 'boolean';
    const values = operands.map((operand) => {
      if (needsOnlyTruth) return this.truth(operand, context);
      // Every other function converts nodes to the text of the first.
      const needsAll = name === 'count' || name === 'sum' || name === 'id' || !isLocal(operand);
      return this.leading(operand, context, needsAll ? ALL : 1);
    });
    return FUNCTIONS.get(name)?.run(values, context, this.trees) as Value;
  }

  private operate({ operator, left, right }: Of<'operation'>, context: Context): Value {
    if (operator === 'or') return this.truth(left, context) || this.truth(right, context);
    if (operator === 'and') return this.truth(left, context) && this.truth(right, context);
    if (operator === '=') {
      const isFound = this.lookUp(left, right, context) ?? this.lookUp(right, left, context);
      if (isFound !== undefined) return isFound;
    }
    const [first, second] = [this.value(left, context), this.value(right, context)];
    if (operator === '|') return inDocumentOrder(asNodes(first).concat(asNodes(second)));
    if (isArithmetic(operator)) return ARITHMETIC[operator](asNumber(first), asNumber(second));
    return this.comparer.compare(operator, first, second);
  }

  /** `@n = preceding::a/@n` without reading the axis again for each node. Undefined for any other comparison. */
  private lookUp(sought: Expression, among: Expression, context: Context): boolean | undefined {
    const steps = among.kind === 'path' && among.start === 'node' ? among.steps : [];
    if (steps.length === 0 || !AXES[steps[0].axis]?.nestsWithin) return undefined;
    const stepper = this.stepper(steps[0], context.node);
    if (!stepper.canLookUp || sought.type === 'boolean') return undefined;
    const value = this.value(sought, context);
    // Nodes that every context shares may be many, and the comparer reads them only once.
    if (typeof value === 'boolean' || (typeof value === 'object' && !isLocal(sought) && value.length > 1))
      return undefined;
    const keyOf = (node: TreeNode): Key => (typeof value === 'number' ? asNumber(textOf(node)) : textOf(node));
    const wanted = typeof value === 'object' ? value.map(textOf) : [value];
    return stepper.includes(context.node, wanted, (node) => this.follow([node], steps, 1, ALL).map(keyOf));
  }

  private startOf({ start }: Of<'path'>, context: Context): Nodes {
    if (start === 'node') return [context.node];
    return start === 'root' ? [this.trees.rootOf(context.node)] : asNodes(this.value(start, context));
  }

  private stepper(step: Step, someNode: TreeNode): Stepper {
    let stepper = this.steppers.get(step);
    if (!stepper) {
      stepper = new Stepper(step, this, someNode);
      this.steppers.set(step, stepper);
    }
    return stepper;
  }

  /** Takes the steps from `first` on. */
  private follow(start: Nodes, steps: readonly Step[], first: number, enough: number): Nodes {
    let nodes = start;
    // Whether no node is below another. What is below each of such nodes comes in order as it is.
    let areApart = false;
    for (let index = first; index < steps.length && nodes.length > 0; index++) {
      const step = steps[index];
      const axis = AXES[step.axis];
      const stepper = this.stepper(step, nodes[0]);
      const isLast = index === steps.length - 1;
      areApart ||= nodes.length === 1;
      if (nodes.length === 1) {
        const most = isLast ? enough : ALL;
        if (!axis?.isReverse) nodes = stepper.from(nodes[0], most);
        else nodes = most === 1 ? stepper.lastFrom(nodes[0]) : stepper.from(nodes[0]).reverse();
      } else {
        const found = stepper.fromEach(nodes);
        const isOrdered = !axis || step.axis === 'self' || (areApart && !axis.advance);
        nodes = isOrdered ? found : inDocumentOrder(found);
      }
      areApart = !axis || (areApart && (step.axis === 'child' || step.axis === 'self'));
      // Many nodes lead here, as in `[count(../a) > 1]`.
      if (axis?.advance && nodes.length === 1 && !isLast) {
        const reached = nodes;
        return this.once(step, reached[0], () => this.follow(reached, steps, index + 1, enough)) as Nodes;
      }
    }
    return nodes;
  }
}
