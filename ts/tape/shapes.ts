// A shape is the sequence of keys that some records share. Each is sent once, and its records built by one function.

import { atField } from '../values/errors.js';
import { setOwn } from '../values/objects.js';

export interface ValueSource {
  read(): unknown;
}

export type RecordBuilder = (source: ValueSource) => Record<string, unknown>;

export interface Shape {
  readonly keys: readonly string[];
  readonly build: RecordBuilder;
}

/** Compiling pays for itself from about this many records, counting later calls. */
export const USES_TO_COMPILE = 8;
const MOST_COMPILED = 512;

const compiled = new Map<string, RecordBuilder>();
let mayCompile = true;

export function fillRecord(
  record: Record<string, unknown>,
  keys: readonly string[],
  source: ValueSource,
): Record<string, unknown> {
  for (const key of keys) {
    try {
      setOwn(record, key, source.read());
    } catch (error) {
      throw atField(error, key);
    }
  }
  return record;
}

function compile(keys: readonly string[]): RecordBuilder {
  // Keys are data: each is a quoted literal, and in brackets `__proto__` is an ordinary key.
  const literals = keys.map((key) => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)));
  const reads = keys.map((_, i) => `const v${i} = source.read(); done = ${i + 1};`).join('\n');
  const properties = literals.map((literal, i) => `${literal}: v${i}`).join(', ');
  const body = `return (source) => {
    let done = 0;
    try { ${reads} return { ${properties} }; } catch (error) { throw atField(error, keys[done]); }
  };`;
  return new Function('keys', 'atField', body)(keys, atField);
}

function compiledBuilder(keys: readonly string[]): RecordBuilder | undefined {
  const signature = JSON.stringify(keys);
  let build = compiled.get(signature);
  if (build) return build;
  try {
    build = compile(keys);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    mayCompile = false; // --disallow-code-generation-from-strings
    return undefined;
  }
  if (compiled.size >= MOST_COMPILED) compiled.clear();
  compiled.set(signature, build);
  return build;
}

export function makeShape(keys: readonly string[], uses: number): Shape {
  const build = mayCompile && uses >= USES_TO_COMPILE ? compiledBuilder(keys) : undefined;
  return { keys, build: build ?? ((source) => fillRecord({}, keys, source)) };
}
