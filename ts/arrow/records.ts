// Builds a plain object from one row of several columns.

import { atField } from '../values/errors.js';
import { setOwn } from '../values/objects.js';

export type Reader<T = unknown> = (row: number) => T;
type Factory = (readers: readonly Reader[], names: readonly string[], locate: typeof atField) => Reader<object>;

const ROWS_TO_COMPILE = 64;
const WIDEST_COMPILED = 1000;
const MOST_COMPILED = 256;

const factories = new Map<string, Factory>();
let mayCompile = true;

const looping: Factory = (readers, names) => (row) => {
  const record = {};
  let index = 0;
  try {
    for (; index < names.length; index++) setOwn(record, names[index], readers[index](row));
  } catch (error) {
    throw atField(error, names[index]);
  }
  return record;
};

/** With a call of its own for each column, V8 can inline the readers and allocate each object whole. */
function compile(names: readonly string[]): Factory {
  // Names are data: each is a quoted literal, and in brackets `__proto__` is an ordinary key.
  const keys = names.map((name) => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)));
  const body = `const [${names.map((_, i) => `read${i}`).join()}] = readers;
    return (row) => {
      let done = 0;
      try {
        ${names.map((_, i) => `const v${i} = read${i}(row); done = ${i + 1};`).join('\n')}
        return { ${keys.map((key, i) => `${key}: v${i}`).join()} };
      } catch (error) { throw locate(error, names[done]); }
    };`;
  return new Function('readers', 'names', 'locate', body) as Factory;
}

function factoryFor(names: readonly string[]): Factory {
  const signature = JSON.stringify(names);
  let factory = factories.get(signature);
  if (factory) return factory;
  try {
    factory = compile(names);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    mayCompile = false; // --disallow-code-generation-from-strings
    return looping;
  }
  if (factories.size >= MOST_COMPILED) factories.clear();
  factories.set(signature, factory);
  return factory;
}

export function recordReader(names: readonly string[], readers: readonly Reader[], rows: number): Reader<object> {
  const compiles = mayCompile && rows >= ROWS_TO_COMPILE && names.length <= WIDEST_COMPILED;
  return (compiles ? factoryFor(names) : looping)(readers, names, atField);
}
