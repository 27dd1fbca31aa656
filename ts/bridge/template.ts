// The `py` tag: python/pmc/_bridge/templates.py compiles and runs what it is given.

import { Mode, SharedLane } from '../protocol/index.js';
import { lentIfPlain } from '../tape/references.js';
import type { Uninferred } from '../types/infer.js';
import { describe } from '../values/errors.js';
import { ensureStarted } from './interpreter.js';
import { callRuntime, callRuntimeAsync } from './invoke.js';
import type { PyHandle } from './types.js';

interface Template {
  readonly source: string;
  readonly labels: readonly string[];
  /** The values that it assigns into. */
  readonly changed: readonly number[];
  /** Of its function in the runtime, once it is compiled. Null if it has none there. */
  name?: string | null;
}

const CHANGED = /(?:^|;)\s*(?:del\s+__js(\d+)__|__js(\d+)__\s*(?:\[.*]\s*)?(?:[-+*/%&|^@]|\/\/|\*\*|<<|>>)?=(?!=))/gm;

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
  const source = parts.reduce((before, part, index) => `${before} __js${index - 1}__ ${part}`);
  template = {
    source,
    labels: parts.slice(1).map((_, index) => `values[${index}]`),
    changed: Array.from(source.matchAll(CHANGED), ([, deleted, assigned]) => Number(deleted ?? assigned)),
  };
  ensureStarted();
  templates.set(strings, template);
  return template;
}

/** A collection that is assigned into goes by reference, or the assignment would change a copy. */
function argumentsFor({ changed }: Template, values: unknown[]): unknown[] {
  for (const index of changed) values[index] = lentIfPlain(values[index]);
  return values;
}

export interface Py {
  // Without Uninferred, an argument would take its type from the first overload that TypeScript tries, and fail the rest.
  /** A Python expression or assignment. Each `${}` is bound as a variable, never spliced in. */
  <T = PyHandle>(strings: TemplateStringsArray, ...values: unknown[]): Uninferred<T>;
  /** The same as a promise, run on the bridge's asyncio loop, where `await` is allowed. */
  async<T = PyHandle>(strings: TemplateStringsArray, ...values: unknown[]): Promise<T>;
}

export const py: Py = Object.assign(
  <T>(strings: TemplateStringsArray, ...values: unknown[]): T => {
    const template = templateFor(strings);
    const { source, labels } = template;
    if (template.name === undefined)
      template.name = callRuntime('templates.name_for', [source, values.length]) as string | null;
    const args = argumentsFor(template, values);
    if (template.name) return callRuntime(template.name, args, Mode.Convert, labels) as T;
    return callRuntime('templates.run', [source, ...args], Mode.Convert, ['source', ...labels]) as T;
  },
  {
    async<T>(strings: TemplateStringsArray, ...values: unknown[]): Promise<T> {
      try {
        const template = templateFor(strings);
        const args = [template.source, ...argumentsFor(template, values)];
        return callRuntimeAsync('templates.run_async', args, Mode.Convert, { lane: SharedLane.Bridge }) as Promise<T>;
      } catch (error) {
        return Promise.reject(error);
      }
    },
  },
);
