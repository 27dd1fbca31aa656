// The grammar of XPath 1.0.

import { quote } from '../error.js';
import { LOCAL_NAME_PATTERN, splitName } from '../names.js';
import { AXES, type AxisName } from './axes.js';
import {
  ANY_NODE,
  balanced,
  type Expression,
  literal,
  type NodeTest,
  type Operator,
  operation,
  path,
  type Step,
} from './expression.js';
import { FUNCTIONS } from './functions.js';

const MAX_NESTING = 1024;
const SPACE = /[ \t\r\n]*/y;
const NUMBER = /\d+(?:\.\d*)?|\.\d+/y;
const STRING = /"[^"]*"|'[^']*'/y;
const WORD = new RegExp(LOCAL_NAME_PATTERN, 'uy');
const NAME = new RegExp(String.raw`\*|${LOCAL_NAME_PATTERN}(?::(?:\*|${LOCAL_NAME_PATTERN}))?`, 'uy');
const NODE_TYPES = ['node', 'text', 'comment', 'processing-instruction'] as const;
/** From the loosest to the tightest. A longer operator comes before one that starts it. */
const LEVELS: readonly (readonly Operator[])[] = [
  ['or'],
  ['and'],
  ['=', '!='],
  ['<=', '>=', '<', '>'],
  ['+', '-'],
  ['*', 'div', 'mod'],
];
const SLASHES: Step = { axis: 'descendant-or-self', test: ANY_NODE, predicates: [] };

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  whole(): Expression {
    const expression = this.expression();
    if (this.skipSpace() < this.text.length) this.fail('an operator or the end');
    return expression;
  }

  private skipSpace(): number {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
    return this.at;
  }

  private peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.skipSpace();
    return pattern.exec(this.text)?.[0];
  }

  private take(pattern: RegExp): string | undefined {
    const token = this.peek(pattern);
    this.at += token?.length ?? 0;
    return token;
  }

  private accept(token: string): boolean {
    const isNext = this.text.startsWith(token, this.skipSpace());
    if (isNext) this.at += token.length;
    return isNext;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.fail(quote(token));
  }

  /** The name that comes next, if `token` follows it. Both are then taken. */
  private nameBefore(token: string, pattern: RegExp): string | undefined {
    const start = this.at;
    const name = this.take(pattern);
    if (name !== undefined && name !== '*' && this.accept(token)) return name;
    this.at = start;
    return undefined;
  }

  private fail(expected: string): never {
    const found = this.skipSpace() < this.text.length ? quote(this.text.slice(this.at, this.at + 12)) : 'the end';
    throw new Error(`expected ${expected}, found ${found} (character ${this.at + 1})`);
  }

  private expression(): Expression {
    if (++this.depth > MAX_NESTING) this.fail(`at most ${MAX_NESTING} levels of nesting`);
    const expression = this.joined(0);
    this.depth--;
    return expression;
  }

  private acceptOperator(operator: Operator): boolean {
    const word = this.peek(WORD);
    return (word === undefined || word === operator) && this.accept(operator);
  }

  /** Operands joined by operators that are no looser than those of this level. */
  private joined(loosest: number): Expression {
    let left = this.signed();
    for (let level = LEVELS.length - 1; level >= loosest; ) {
      const operator = LEVELS[level].find((one) => this.acceptOperator(one));
      if (operator === 'or' || operator === 'and') {
        const operands = [left];
        do operands.push(this.joined(level + 1));
        while (this.acceptOperator(operator));
        left = balanced(operator, operands);
      } else if (operator) left = operation(operator, left, this.joined(level + 1));
      else level--;
    }
    return left;
  }

  private signed(): Expression {
    let signs = 0;
    while (this.accept('-')) signs++;
    const paths = [this.path()];
    while (this.accept('|')) paths.push(this.path());
    const operand = balanced('|', paths);
    return signs === 0 ? operand : operation('*', literal(signs % 2 ? -1 : 1), operand);
  }

  private path(): Expression {
    let subject = this.primary();
    if (subject) {
      const predicates = this.predicates();
      if (predicates.length > 0) subject = { kind: 'filter', subject, predicates, type: 'nodes', needs: subject.needs };
      const steps = this.furtherSteps([]);
      return steps.length > 0 ? path(subject, steps) : subject;
    }
    if (this.accept('//')) return path('root', this.furtherSteps([SLASHES, this.step()]));
    if (!this.accept('/')) return path('node', this.furtherSteps([this.step()]));
    const hasSteps = this.peek(NAME) !== undefined || /[.@]/.test(this.text[this.at] ?? '');
    return path('root', hasSteps ? this.furtherSteps([this.step()]) : []);
  }

  private furtherSteps(steps: Step[]): Step[] {
    for (;;) {
      if (this.accept('//')) steps.push(SLASHES);
      else if (!this.accept('/')) return steps;
      steps.push(this.step());
    }
  }

  private step(): Step {
    if (this.accept('..')) return { axis: 'parent', test: ANY_NODE, predicates: this.predicates() };
    if (this.accept('.')) return { axis: 'self', test: ANY_NODE, predicates: this.predicates() };
    const axis = this.accept('@') ? 'attribute' : (this.nameBefore('::', WORD) ?? 'child');
    if (!Object.hasOwn(AXES, axis)) throw new Error(`expected an axis such as ancestor, found ${quote(axis)}`);
    return { axis: axis as AxisName, test: this.nodeTest(), predicates: this.predicates() };
  }

  private nodeTest(): NodeTest {
    const name = this.take(NAME) ?? this.fail('a name or a value');
    const kind = NODE_TYPES.find((type) => type === name);
    if (!kind || !this.accept('(')) {
      const { prefix, localName } = splitName(name);
      return { kind: 'name', prefix, localName };
    }
    const test = kind === 'processing-instruction' ? { kind, target: this.take(STRING)?.slice(1, -1) } : { kind };
    this.expect(')');
    return kind === 'node' ? ANY_NODE : test;
  }

  private predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.accept('[')) {
      predicates.push(this.expression());
      this.expect(']');
    }
    return predicates;
  }

  /** Undefined before a path. */
  private primary(): Expression | undefined {
    const number = this.take(NUMBER);
    if (number !== undefined) return literal(Number(number));
    const string = this.take(STRING);
    if (string !== undefined) return literal(string.slice(1, -1));
    if (this.accept('$')) {
      const name = this.take(NAME) ?? this.fail("a variable's name");
      return { kind: 'variable', name: splitName(name).localName, type: undefined, needs: 0 };
    }
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    const next = this.peek(NAME);
    const name = NODE_TYPES.some((type) => type === next) ? undefined : this.nameBefore('(', NAME);
    return name === undefined ? undefined : this.call(name);
  }

  private call(name: string): Expression {
    const definition = FUNCTIONS.get(name);
    if (!definition) throw new Error(`expected a function of XPath 1.0, or matches(), found ${name}()`);
    const operands: Expression[] = [];
    if (!this.accept(')')) {
      do operands.push(this.expression());
      while (this.accept(','));
      this.expect(')');
    }
    const { type, fewest, most, needs = 0, defaultsToNode } = definition;
    if (operands.length < fewest || operands.length > most) {
      const count = fewest === most ? most : Number.isFinite(most) ? `${fewest} or ${most}` : `${fewest} or more`;
      throw new Error(`expected ${count} argument${count === 1 ? '' : 's'} for ${name}(), found ${operands.length}`);
    }
    if (defaultsToNode && operands.length === 0) operands.push(path('node', []));
    return { kind: 'call', name, operands, type, needs: operands.reduce((all, one) => all | one.needs, needs) };
  }
}

export function parseXPath(text: string): Expression {
  return new Parser(text).whole();
}
