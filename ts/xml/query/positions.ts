// What a predicate says about positions, so that a step need not try it on every node of its axis.

import { type Comparison, type Expression, isComparison, MIRRORED, Needs } from './expression.js';

/** The number that an expression always gives, if it does. */
export type Constant = (expression: Expression) => number | undefined;

/** How many nodes a predicate drops at each end of an axis. It keeps all between. */
export interface Margins {
  readonly front: number;
  readonly back: number;
}

export const NO_MARGINS: Margins = { front: 0, back: 0 };

const UNBOUNDED = Number.POSITIVE_INFINITY;

const isCall = (expression: Expression, name: string): boolean =>
  expression.kind === 'call' && expression.name === name;

/** A comparison with `position()` on either side, as if that were on the left. */
function againstPosition(part: Expression): [operator: Comparison, other: Expression] | [] {
  if (part.kind !== 'operation') return [];
  const { operator, left, right } = part;
  if (!isComparison(operator)) return [];
  if (isCall(left, 'position')) return [operator, right];
  return isCall(right, 'position') ? [MIRRORED[operator], left] : [];
}

/** 0 for `last()`, and 2 for `last() - 2`. */
function stepsBack(part: Expression): number | undefined {
  if (part.kind !== 'operation') return isCall(part, 'last') ? 0 : undefined;
  const { operator, left, right } = part;
  const back = operator === '-' && isCall(left, 'last') && right.kind === 'literal' ? right.value : undefined;
  return typeof back === 'number' ? back : undefined;
}

/** For `last()` or `last() - 2`, alone or as what `position()` equals: how many nodes at the end it looks at. */
export function reachFromEnd(predicate: Expression): number | undefined {
  const [operator, other] = againstPosition(predicate);
  const back = stepsBack(other && operator === '=' ? other : predicate);
  return back === undefined ? undefined : Math.ceil(back) + 1;
}

/** The highest position that can pass a predicate. */
export function boundOf(predicate: Expression, constant: Constant): number {
  const upTo = (expression: Expression): number => Math.max(Math.floor(constant(expression) ?? UNBOUNDED) || 0, 0);
  const within = (part: Expression): number => {
    if (part.kind !== 'operation') return UNBOUNDED;
    if (part.operator === 'and') return Math.min(within(part.left), within(part.right));
    if (part.operator === 'or') return Math.max(within(part.left), within(part.right));
    const [operator, other] = againstPosition(part);
    return other && (operator === '=' || operator === '<' || operator === '<=') ? upTo(other) : UNBOUNDED;
  };
  return predicate.needs & Needs.size ? UNBOUNDED : Math.min(upTo(predicate), within(predicate));
}

/** For the likes of `position() > 1` and `position() != last()`, alone or joined by `and`. */
export function marginsOf(predicate: Expression, constant: Constant): Margins | undefined {
  if (predicate.kind === 'operation' && predicate.operator === 'and') {
    const [one, other] = [marginsOf(predicate.left, constant), marginsOf(predicate.right, constant)];
    return one && other && { front: Math.max(one.front, other.front), back: Math.max(one.back, other.back) };
  }
  const [operator, other] = againstPosition(predicate);
  if (!other) return undefined;
  const back = stepsBack(other);
  if (back !== undefined) {
    if (operator === '<' || (operator === '!=' && back === 0)) return { front: 0, back: Math.floor(back) + 1 };
    return operator === '<=' ? { front: 0, back: Math.ceil(back) } : undefined;
  }
  const limit = constant(other);
  if (limit === undefined || !(limit >= 1)) return undefined;
  if (operator === '>' || (operator === '!=' && limit === 1)) return { front: Math.floor(limit), back: 0 };
  return operator === '>=' ? { front: Math.ceil(limit) - 1, back: 0 } : undefined;
}
