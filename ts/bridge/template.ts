// The `py` tag: python/pmc/_bridge/templates.py compiles and runs what it is given.

import { Mode, SharedLane } from '../protocol/index.js';
import { describe } from '../values/errors.js';
import { ensureStarted } from './interpreter.js';
import { callRuntime, callRuntimeAsync } from './invoke.js';
import type { PyHandle } from './types.js';

interface Template {
  readonly source: string;
  readonly labels: readonly string[];
}

/** JavaScript passes the same array each time that one place in the program runs. */
const templates = new WeakMap<TemplateStringsArray, Template>();

function templateFor(strings: TemplateStringsArray): Template {
  let template = templates.get(strings);
  if (template) return template;
  if (!Array.isArray(strings?.raw)) {
    throw new TypeError(
      `expected a template, as in py\`1 + \${x}\`, found ${describe(strings)}. For a string, use python.eval`,
    );
  }
  // The raw text, so that a backslash is Python's. Only those that a template forces are taken out.
  const parts = strings.raw.map((part: string) =>
    part.replace(/\\(`|\$\{)|\\./g, (whole, escaped) => escaped ?? whole),
  );
  template = {
    source: parts.reduce((source, part, index) => `${source} __js${index - 1}__ ${part}`),
    labels: ['source', ...parts.slice(1).map((_, index) => `values[${index}]`)],
  };
  ensureStarted();
  templates.set(strings, template);
  return template;
}

export interface Py {
  /** A Python expression or assignment. Each `${}` is bound as a variable, never spliced in. */
  <T = PyHandle>(strings: TemplateStringsArray, ...values: unknown[]): T;
  /** The same as a promise, run on the bridge's asyncio loop, where `await` is allowed. */
  async<T = PyHandle>(strings: TemplateStringsArray, ...values: unknown[]): Promise<T>;
}

export const py: Py = Object.assign(
  <T>(strings: TemplateStringsArray, ...values: unknown[]): T => {
    const { source, labels } = templateFor(strings);
    return callRuntime('templates.run', [source, ...values], Mode.Convert, labels) as T;
  },
  {
    async<T>(strings: TemplateStringsArray, ...values: unknown[]): Promise<T> {
      try {
        const args = [templateFor(strings).source, ...values];
        return callRuntimeAsync('templates.run_async', args, Mode.Convert, { lane: SharedLane.Bridge }) as Promise<T>;
      } catch (error) {
        return Promise.reject(error);
      }
    },
  },
);
