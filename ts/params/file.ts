// What an `@file` holds. python/pmc/_params/file.py is its twin.

import { readFileSync } from 'node:fs';
import { decode, detectFormat } from '../formats/codec.js';
import { native } from '../native.js';
import { failure, mismatch } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import { STRUCTURED } from './spelling.js';

export type Setting = { readonly line?: number } & (
  | { readonly include: string }
  /** A flag has no text. It is spaced if more than `=` stands between the name and the text. */
  | { readonly name: string; readonly text: string | undefined; readonly margin?: string; readonly isSpaced?: boolean }
  | { readonly name: string; readonly value: unknown }
);

const GAP = /\s+|(?:#|\/\/).*/y;
const INCLUDE = /@(.+)/y;
const NAME = /(--)?([^\s=]+)([ \t]*=)?/y;
const BOUNDARY = String.raw`\n|$|[ \t](?=#\s|#$|--[A-Za-z_]|[A-Za-z_][\w-]*=)`;
const BARE_END = new RegExp(BOUNDARY, 'g');
const quoted = (quote: string): string =>
  String.raw`${quote}{3}[^]*?${quote}{3}|${quote}[^${quote}\\\n]*(?:\\[^][^${quote}\\\n]*)*${quote}`;
export const STRING = `${quoted('"')}|${quoted("'")}`;
const OUTER_TOKEN = new RegExp(`${STRING}|[[{(]|(${BOUNDARY})`, 'g');
const INNER_TOKEN = new RegExp(String.raw`${STRING}|(?:#|//).*|/\*[^]*?(?:\*/|$)|[[\]{}()]`, 'g');

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function afterGaps(text: string, start: number): number {
  let at = start;
  while (matchAt(GAP, text, at)) at = GAP.lastIndex;
  return at;
}

/** A value ends with its line or at the next setting, but not inside brackets or quotes. */
function endOfValue(text: string, start: number): number | undefined {
  const bareEnd = matchAt(BARE_END, text, start)?.index ?? text.length;
  if (!STRUCTURED.test(text.slice(start, bareEnd).trim())) return bareEnd;
  for (let [at, depth] = [start, 0]; ; ) {
    const token = matchAt(depth === 0 ? OUTER_TOKEN : INNER_TOKEN, text, at);
    if (!token || token[1] !== undefined) return token?.index;
    if (token[0].length === 1) depth += Number('[{('.includes(token[0])) - Number(']})'.includes(token[0]));
    at = token.index + token[0].length;
  }
}

function* settingsOf(text: string): Generator<Setting> {
  let [line, counted] = [1, 0];
  for (let at = afterGaps(text, 0); at < text.length; at = afterGaps(text, at)) {
    for (; counted < at; counted++) if (text[counted] === '\n') line++;
    const include = matchAt(INCLUDE, text, at);
    if (include) {
      at += include[0].length;
      yield { line, include: include[1].trim() };
      continue;
    }
    const [head = '=', dashes, name, equals] = matchAt(NAME, text, at) ?? [];
    if (!dashes && !equals) throw failure(`${mismatch('name=value', head).problem} (line ${line})`);
    const start = at + head.length;
    const end = endOfValue(text, start);
    if (end === undefined)
      throw failure(`expected a closing bracket for ${name} (line ${line}), found the end of the file`);
    const value = text.slice(start, end).trimStart();
    const margin = '\n'.repeat(line - 1) + ' '.repeat(end - value.length - text.lastIndexOf('\n', at) - 1);
    const isSpaced = equals !== '=' || value.length < end - start;
    yield { line, name, text: equals || value ? value.trimEnd() : undefined, margin, isSpaced };
    at = end;
  }
}

/** Lines of `name=value`, or a dict in any of the stored formats. */
export function* readSettings(path: string): Generator<Setting> {
  const bytes = readFileSync(path);
  const format = detectFormat(bytes);
  if (format === 'TEXT') {
    const text = native().decodeText(bytes).replace(/\r\n?/g, '\n');
    if (!/^(?:[{[]|\/\*)/.test(text.slice(afterGaps(text, 0)))) return yield* settingsOf(text);
  }
  const stored = decode(bytes, format === 'TEXT' && /\.json$/i.test(path) ? 'JSON' : format, {});
  if (!isPlainObject(stored)) throw mismatch('a dict of parameters', stored);
  for (const [name, value] of Object.entries(stored)) yield { name, value };
}
