// The functions of XPath 1.0, and `matches` from XPath 2.0.

import { quote } from '../error.js';
import type { NamedNode, TreeInstruction, TreeNode } from '../traverse/structure.js';
import { Needs, type ValueType } from './expression.js';
import { inDocumentOrder } from './order.js';
import type { Trees } from './trees.js';
import { asBoolean, asNodes, asNumber, asString, type Nodes, textOf, type Value } from './values.js';

export interface Context {
  readonly node: TreeNode;
  readonly position: number;
  readonly size: number;
}

interface Definition {
  readonly type: ValueType;
  readonly fewest: number;
  readonly most: number;
  readonly needs?: number;
  /** Its argument, if left out, is the context node. */
  readonly defaultsToNode?: boolean;
  run(values: Value[], context: Context, trees: Trees): Value;
}

const PATTERNS_CACHED = 256;
const patterns = new Map<string, RegExp>();
/** A query gives the same array each time that a predicate reaches the same nodes. */
const sums = new WeakMap<Nodes, number>();

const wordsOf = (text: string): string[] => text.split(/[ \t\r\n]+/).filter(Boolean);

function taking(fewest: number, most: number, type: ValueType, run: Definition['run']): Definition {
  return { type, fewest, most, run };
}

function ofStrings(fewest: number, most: number, type: ValueType, run: (texts: string[]) => Value): Definition {
  return taking(fewest, most, type, (values) => run(values.map(asString)));
}

function ofOne(type: ValueType, run: (value: Value, trees: Trees) => Value): Definition {
  return { ...taking(0, 1, type, ([value], _, trees) => run(value, trees)), defaultsToNode: true };
}

function ofName(run: (node: NamedNode, trees: Trees) => string, takesTarget: boolean): Definition {
  return ofOne('string', (value, trees) => {
    const node = asNodes(value).at(0);
    if (node?.kind === 'element' || node?.kind === 'attribute') return run(node as NamedNode, trees);
    return takesTarget && node?.kind === 'instruction' ? (node as TreeInstruction).target : '';
  });
}

const rounding = (round: (number: number) => number) => taking(1, 1, 'number', ([value]) => round(asNumber(value)));

function substring([text, start, length]: Value[]): string {
  const first = Math.round(asNumber(start));
  const end = length === undefined ? Number.POSITIVE_INFINITY : first + Math.round(asNumber(length));
  return [...asString(text)].filter((_, index) => index + 1 >= first && index + 1 < end).join('');
}

function sum(nodes: Nodes): number {
  const total = sums.get(nodes) ?? nodes.reduce((so, node) => so + asNumber(textOf(node)), 0);
  sums.set(nodes, total);
  return total;
}

function translate([text, from, to]: string[]): string {
  const targets = [...to];
  const table = new Map([...from].map((source, index) => [source, targets[index] ?? ''] as const).reverse());
  return Array.from(text, (one) => table.get(one) ?? one).join('');
}

function compilePattern(pattern: string, flags: string): RegExp {
  if (!/^[smixq]*$/.test(flags)) throw new Error(`expected flags among s, m, i, x and q, found ${quote(flags)}`);
  let source = pattern;
  if (flags.includes('q')) source = pattern.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  else if (flags.includes('x')) source = pattern.replace(/(\\.|\[(?:\\.|[^\\\]])*\])|[ \t\r\n]/gs, '$1');
  // XPath allows \- anywhere, and JavaScript only in brackets.
  source = source.replace(/\\./gs, (pair) => (pair === '\\-' ? '\\x2d' : pair));
  return new RegExp(source, ['u', ...[...'smi'].filter((flag) => flags.includes(flag))].join(''));
}

function matches([text, pattern, flags = '']: string[]): boolean {
  const key = `${flags.length} ${flags}${pattern}`;
  let compiled = patterns.get(key);
  if (!compiled) {
    compiled = compilePattern(pattern, flags);
    if (patterns.size >= PATTERNS_CACHED) patterns.clear();
    patterns.set(key, compiled);
  }
  return compiled.test(text);
}

function id([value]: Value[], { node }: Context, trees: Trees): Value {
  const ids = (typeof value === 'object' ? value.map(textOf) : [asString(value)]).flatMap(wordsOf);
  return inDocumentOrder(ids.flatMap((one) => trees.withId(node, one) ?? []));
}

function lang([value]: Value[], { node }: Context, trees: Trees): boolean {
  const found = trees.langOf(node);
  return found !== undefined && `${found}-`.toLowerCase().startsWith(`${asString(value).toLowerCase()}-`);
}

const DEFINITIONS: Record<string, Definition> = {
  last: { ...taking(0, 0, 'number', (_, { size }) => size), needs: Needs.size },
  position: { ...taking(0, 0, 'number', (_, { position }) => position), needs: Needs.position },
  count: taking(1, 1, 'number', ([nodes]) => asNodes(nodes).length),
  id: { ...taking(1, 1, 'nodes', id), needs: Needs.root },
  'local-name': ofName((node) => node.localName, true),
  'namespace-uri': ofName((node, trees) => trees.namespaces.of(node), false),
  name: ofName((node) => node.name, true),

  string: ofOne('string', asString),
  concat: ofStrings(2, Number.POSITIVE_INFINITY, 'string', (texts) => texts.join('')),
  'starts-with': ofStrings(2, 2, 'boolean', ([text, part]) => text.startsWith(part)),
  contains: ofStrings(2, 2, 'boolean', ([text, part]) => text.includes(part)),
  'substring-before': ofStrings(2, 2, 'string', ([text, part]) => text.slice(0, Math.max(text.indexOf(part), 0))),
  'substring-after': ofStrings(2, 2, 'string', ([text, part]) =>
    text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
  ),
  substring: taking(2, 3, 'string', substring),
  'string-length': ofOne('number', (value) => [...asString(value)].length),
  'normalize-space': ofOne('string', (value) => wordsOf(asString(value)).join(' ')),
  translate: ofStrings(3, 3, 'string', translate),
  matches: ofStrings(2, 3, 'boolean', matches),

  boolean: taking(1, 1, 'boolean', ([value]) => asBoolean(value)),
  not: taking(1, 1, 'boolean', ([value]) => !asBoolean(value)),
  true: taking(0, 0, 'boolean', () => true),
  false: taking(0, 0, 'boolean', () => false),
  lang: { ...taking(1, 1, 'boolean', lang), needs: Needs.node },

  number: ofOne('number', asNumber),
  sum: taking(1, 1, 'number', ([nodes]) => sum(asNodes(nodes))),
  floor: rounding(Math.floor),
  ceiling: rounding(Math.ceil),
  round: rounding(Math.round),
};

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(Object.entries(DEFINITIONS));
