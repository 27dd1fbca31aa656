// The parameters of a JavaScript function, read from its source, for Python code that inspects signatures.

import type { Expression, Function as FunctionNode, Node, Pattern } from 'acorn';
import { type AnyFunction, innermost } from '../values/wrappers.js';

/** What signature_of in python/pmc/_bridge/proxies/functions.py takes. */
export type Parameter = [name: string, kind: 'positional' | 'rest' | 'keyword' | 'keywords', fallback: unknown];

export interface Parameters {
  readonly positional: readonly Parameter[];
  /** The keys of a last parameter that is written `{ a, b }`. It is not among the positional ones. */
  readonly keywords: readonly Parameter[] | undefined;
  /** It takes any number of arguments. */
  readonly hasRest: boolean;
}

const REST: Parameter = ['args', 'rest', null];
const KEYWORDS: Parameter = ['kwargs', 'keywords', null];

function parse(source: string): Node | undefined {
  // Loaded only now, because few programs need it.
  const acorn: typeof import('acorn') = require('acorn');
  const lenient = {
    ecmaVersion: 'latest',
    allowSuperOutsideMethod: true,
    checkPrivateFields: false,
    allowImportExportEverywhere: true,
  } as const;
  // A method is no expression by itself.
  for (const text of [source, `{${source}}`]) {
    try {
      const found = acorn.parseExpressionAt(text, 0, lenient);
      if (found.type === 'ObjectExpression') return (found.properties[0] as { value: Node }).value;
      if (/Function|Class/.test(found.type)) return found;
    } catch {
      // Built-in functions have no source.
    }
  }
  return undefined;
}

/** Only a literal's value is known. */
function fallbackOf(value: Expression | undefined): unknown {
  if (value?.type === 'Literal' && !value.regex) return value.value;
  const operand = value?.type === 'UnaryExpression' && value.operator === '-' ? fallbackOf(value.argument) : undefined;
  return typeof operand === 'number' ? -operand : null;
}

const bare = (pattern: Pattern): Pattern => (pattern.type === 'AssignmentPattern' ? pattern.left : pattern);

function parameterOf(pattern: Pattern, kind: Parameter[1], key?: string): Parameter {
  const inner = bare(pattern);
  const name = key ?? (inner.type === 'Identifier' ? inner.name : '');
  return [name, kind, pattern.type === 'AssignmentPattern' ? fallbackOf(pattern.right) : null];
}

function usesArguments(node: unknown): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const { type, name } = node as { type?: string; name?: string };
  if (type === 'Identifier') return name === 'arguments';
  return type !== 'FunctionExpression' && type !== 'FunctionDeclaration' && Object.values(node).some(usesArguments);
}

function parametersIn({ params, body }: FunctionNode): Parameters {
  const last = params.length > 0 ? bare(params[params.length - 1]) : undefined;
  const isSpecial = last?.type === 'RestElement' || last?.type === 'ObjectPattern';
  const positional = params.slice(0, isSpecial ? -1 : undefined).map((pattern) => parameterOf(pattern, 'positional'));
  const keywords =
    last?.type === 'ObjectPattern'
      ? last.properties.map((property): Parameter => {
          if (property.type === 'RestElement' || property.computed) return KEYWORDS;
          const key = property.key.type === 'Identifier' ? property.key.name : String(fallbackOf(property.key));
          return parameterOf(property.value, 'keyword', key);
        })
      : undefined;
  return { positional, keywords, hasRest: last?.type === 'RestElement' || usesArguments(body) };
}

const known = new WeakMap<object, Parameters | null>();

/** For a class, those of its own constructor, and null if it has none. */
export function parametersOf(wrapper: AnyFunction): Parameters | null {
  const source = innermost(wrapper);
  let parameters = known.get(source);
  if (parameters !== undefined) return parameters;
  const node = parse(Function.prototype.toString.call(source));
  if (node?.type === 'ClassExpression') {
    const { body } = (node as import('acorn').ClassExpression).body;
    const found = body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
    parameters = found?.type === 'MethodDefinition' ? parametersIn(found.value) : null;
  } else if (node) {
    parameters = parametersIn(node as FunctionNode);
  } else {
    const positional = Array.from({ length: source.length ?? 0 }, (): Parameter => ['', 'positional', null]);
    parameters = { positional, keywords: undefined, hasRest: positional.length === 0 };
  }
  known.set(source, parameters);
  return parameters;
}

/** As a subclass's method has them: each can be given by name. */
export function methodSignature({ positional, keywords = [], hasRest }: Parameters): Parameter[] {
  const named = keywords.filter((each) => each !== KEYWORDS);
  return [
    ...positional,
    ...(hasRest ? [REST] : []),
    ...named,
    ...(hasRest || named.length < keywords.length ? [KEYWORDS] : []),
  ];
}

/** As a plain function has them: keyword arguments reach it as one last object. */
export function callbackSignature(source: AnyFunction): Parameter[] {
  const { positional = [], keywords, hasRest = true } = parametersOf(source) ?? {};
  const all = [...positional, ...(keywords ? [null] : [])].map((): Parameter => ['', 'positional', null]);
  return [...all, ...(hasRest ? [REST] : []), ...(hasRest || keywords ? [KEYWORDS] : [])];
}
