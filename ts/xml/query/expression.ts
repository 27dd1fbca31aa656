// An XPath 1.0 expression as a tree, with what each part depends on.

import type { AxisName } from './axes.js';

/** The parts of the context, as bits. An expression with none of them has one value for a whole query. */
export const Needs = { root: 1, node: 2, position: 4, size: 8 } as const;

export type ValueType = 'nodes' | 'string' | 'number' | 'boolean';
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | 'div' | 'mod';
export type Operator = 'or' | 'and' | '|' | Comparison | Arithmetic;

/** The comparison that means the same with its sides swapped. */
export const MIRRORED = { '=': '=', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export type NodeTest =
  | { readonly kind: 'name'; readonly prefix: string; readonly localName: string }
  | { readonly kind: 'node' | 'text' | 'comment' }
  | { readonly kind: 'processing-instruction'; readonly target: string | undefined };

export interface Step {
  readonly axis: AxisName;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
}

type Form =
  | { readonly kind: 'literal'; readonly value: string | number }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'operation'; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'filter'; readonly subject: Expression; readonly predicates: readonly Expression[] }
  | { readonly kind: 'path'; readonly start: Expression | 'root' | 'node'; readonly steps: readonly Step[] };

/** A variable's type is known only once it is bound. */
export type Expression = Form & { readonly type: ValueType | undefined; readonly needs: number };
export type Of<K extends Form['kind']> = Extract<Expression, { kind: K }>;

export const ANY_NODE: NodeTest = { kind: 'node' };

export function literal(value: string | number): Expression {
  return { kind: 'literal', value, type: typeof value === 'string' ? 'string' : 'number', needs: 0 };
}

export function isArithmetic(operator: Operator): operator is Arithmetic {
  return operator === '+' || operator === '-' || operator === '*' || operator === 'div' || operator === 'mod';
}

export function isComparison(operator: Operator): operator is Comparison {
  return operator in MIRRORED;
}

export function operation(operator: Operator, left: Expression, right: Expression): Expression {
  const type = operator === '|' ? 'nodes' : isArithmetic(operator) ? 'number' : 'boolean';
  return { kind: 'operation', operator, left, right, type, needs: left.needs | right.needs };
}

/** Programs join thousands of alternatives, which in a chain would take as many levels of the stack. */
export function balanced(operator: 'or' | 'and' | '|', operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  const half = operands.length >> 1;
  return operation(operator, balanced(operator, operands.slice(0, half)), balanced(operator, operands.slice(half)));
}

/** Whether a predicate may depend on where a node stands among the others. */
export function mayCount({ type, needs }: Expression): boolean {
  return type === 'number' || type === undefined || (needs & (Needs.position | Needs.size)) !== 0;
}

const isBare = (step: Step | undefined, axis: AxisName): boolean =>
  step?.axis === axis && step.test === ANY_NODE && step.predicates.length === 0;

export function path(start: Of<'path'>['start'], written: readonly Step[]): Of<'path'> {
  const steps: Step[] = [];
  for (const step of written) {
    if (isBare(steps.at(-1), 'self')) steps.pop();
    // `//a` is one walk, where its definition lists every node and then the children of each.
    if (isBare(steps.at(-1), 'descendant-or-self') && step.axis === 'child' && !step.predicates.some(mayCount))
      steps[steps.length - 1] = { ...step, axis: 'descendant' };
    else steps.push(step);
  }
  return { kind: 'path', start, steps, type: 'nodes', needs: typeof start === 'string' ? Needs[start] : start.needs };
}

const nested = new WeakMap<readonly Step[], Step>();

/** `a/b/c` as `a[b[c]]`, which selects something just when the path does, and can stop at the first. */
export function asOneStep(steps: readonly Step[]): Step {
  let step = nested.get(steps);
  if (!step) {
    step = steps.reduceRight((inner, outer) => ({
      ...outer,
      predicates: [...outer.predicates, path('node', [inner])],
    }));
    nested.set(steps, step);
  }
  return step;
}
