// XPath's four types, and how they convert and compare.

import type { TreeNode } from '../traverse/structure.js';
import { isText } from '../traverse/walk.js';
import { type Comparison, MIRRORED } from './expression.js';

/** In the order of the document, each once. */
export type Nodes = readonly TreeNode[];
export type Value = Nodes | string | number | boolean;

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;
const FEW_NODES = 8;

export function textOf(node: TreeNode): string {
  let { text } = node;
  if (isText(node)) for (let more = node.next; more && isText(more); more = more.next) text += more.text;
  return text;
}

/** With no exponent. */
function spelled(number: number): string {
  const [, sign, first, rest = '', power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(String(number)) ?? [];
  if (power === undefined) return String(number);
  const exponent = Number(power);
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'));
}

export function asString(value: Value): string {
  if (typeof value === 'object') return value.length > 0 ? textOf(value[0]) : '';
  return typeof value === 'number' ? spelled(value) : String(value);
}

export function asNumber(value: Value): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  const text = asString(value);
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

export function asBoolean(value: Value): boolean {
  return typeof value === 'object' ? value.length > 0 : Boolean(value);
}

export function asNodes(value: Value): Nodes {
  if (typeof value !== 'object') throw new Error(`expected nodes, found a ${typeof value}`);
  return value;
}

/** A side of a comparison. Any one of its members may satisfy it. */
class Side {
  private knownTexts: Set<string> | undefined;
  private knownNumbers: { all: Set<number>; lowest: number; highest: number } | undefined;

  constructor(private readonly members: readonly string[]) {}

  get texts(): ReadonlySet<string> {
    this.knownTexts ??= new Set(this.members);
    return this.knownTexts;
  }

  get numbers(): NonNullable<Side['knownNumbers']> {
    if (!this.knownNumbers) {
      const all = new Set(this.members.map(asNumber));
      let [lowest, highest] = [Number.NaN, Number.NaN];
      for (const number of all) {
        if (number < lowest || Number.isNaN(lowest)) lowest = number;
        if (number > highest || Number.isNaN(highest)) highest = number;
      }
      this.knownNumbers = { all, lowest, highest };
    }
    return this.knownNumbers;
  }
}

function holds(operator: Comparison, left: Exclude<Value, Nodes>, right: Exclude<Value, Nodes>): boolean {
  if (operator === '=' || operator === '!=') {
    const hasBoolean = typeof left === 'boolean' || typeof right === 'boolean';
    const convert = hasBoolean ? asBoolean : typeof left === typeof right ? undefined : asNumber;
    return (convert ? convert(left) === convert(right) : left === right) === (operator === '=');
  }
  const [first, second] = [asNumber(left), asNumber(right)];
  return operator === '<'
    ? first < second
    : operator === '<='
      ? first <= second
      : operator === '>'
        ? first > second
        : first >= second;
}

/** Compares values for one query. It reads many nodes once, however often they are compared, as in `[@to = //@id]`. */
export class Comparer {
  private readonly sides = new WeakMap<Nodes, Side>();

  compare(operator: Comparison, left: Value, right: Value): boolean {
    if (typeof right === 'object' && (typeof left !== 'object' || left.length < right.length))
      return this.compare(MIRRORED[operator], right, left);
    if (typeof left !== 'object') return holds(operator, left, right as Exclude<Value, Nodes>);
    if (typeof right === 'boolean') return holds(operator, left.length > 0, right);
    if (typeof right === 'object') return right.some((node) => this.some(operator, left, textOf(node)));
    return this.some(operator, left, right);
  }

  private some(operator: Comparison, nodes: Nodes, other: string | number): boolean {
    if (nodes.length <= FEW_NODES) return nodes.some((node) => holds(operator, textOf(node), other));
    const side = this.sides.get(nodes) ?? new Side(nodes.map(textOf));
    this.sides.set(nodes, side);
    if (operator !== '=' && operator !== '!=')
      return holds(operator, operator[0] === '<' ? side.numbers.lowest : side.numbers.highest, other);
    const members: ReadonlySet<unknown> = typeof other === 'string' ? side.texts : side.numbers.all;
    const hasIt = members.has(other) && !Number.isNaN(other);
    return operator === '=' ? hasIt : !hasIt || members.size > 1;
  }
}
