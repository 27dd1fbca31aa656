// Pages, on Liquid. Everything that a template prints is escaped, unless it goes through the `raw` filter.

import { type Context, evalToken, Liquid, Tag, type TagToken, type TopLevelToken, type ValueToken } from 'liquidjs';
import type { Settings } from './settings.js';

/** Gets the tag's arguments. What it returns is escaped, unless it is `{ html }`. */
// biome-ignore lint/suspicious/noExplicitAny: a template may pass anything
export type TagFunction = (...args: any[]) => unknown;

export function escapeHtml(value: unknown): string {
  return String(value ?? '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `{{ x | number }}`, `{{ x | number: 2 }}` or `{{ x | number: 2, 'de' }}` */
function formatNumber(value: number | bigint | null | undefined, digits?: number, locale = 'en'): string {
  if (value === null || value === undefined) return '';
  return new Intl.NumberFormat(locale, { minimumFractionDigits: digits, maximumFractionDigits: digits ?? 20 }).format(
    value,
  );
}

export class Templates {
  readonly #liquid: Liquid;

  constructor(includes: Settings['templates']) {
    // With neither, there is nothing to include, rather than the working directory.
    const source = typeof includes === 'string' ? { root: includes } : { templates: { ...includes } };
    this.#liquid = new Liquid({ ...source, outputEscape: 'escape', strictFilters: true, jsTruthy: true, cache: true });
    this.#liquid.registerFilter('number', formatNumber);
    // Liquid's own `echo` and `cycle` print without escaping.
    this.addTag('echo', (value) => value);
    Reflect.deleteProperty(this.#liquid.tags, 'cycle');
  }

  addTag(name: string, render: TagFunction): void {
    this.#liquid.registerTag(
      name,
      class extends Tag {
        readonly #args: ValueToken[] = [];

        constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid) {
          super(token, rest, liquid);
          for (let value = this.tokenizer.readValue(); value; value = this.tokenizer.readValue()) {
            this.#args.push(value);
            this.tokenizer.skipBlank();
            if (this.tokenizer.peek() === ',') this.tokenizer.advance();
          }
          this.tokenizer.assert(this.tokenizer.end(), `expected only values after ${name}`);
        }

        *render(context: Context): Generator<unknown, string, unknown> {
          const args: unknown[] = [];
          for (const token of this.#args) args.push(yield evalToken(token, context));
          const result = (yield render(...args)) as { html?: unknown } | undefined;
          // An argument that is handed back came from the data, and may have any shape.
          return typeof result?.html === 'string' && !args.includes(result) ? result.html : escapeHtml(result);
        }
      },
    );
  }

  /** Parsed on first use, by when every tag is known. */
  compile(source: string): (data: object) => Promise<string> {
    let parsed: ReturnType<Liquid['parse']> | undefined;
    return async (data) => {
      parsed ??= this.#liquid.parse(source);
      return this.#liquid.render(parsed, data);
    };
  }
}
