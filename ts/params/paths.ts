// In quotes, C:\temp\new holds a tab and a line feed. python/pmc/_params/paths.py is its twin.

import { failure } from '../values/errors.js';
import { STRING } from './file.js';
import { STRUCTURED } from './spelling.js';

const TOKEN = new RegExp(String.raw`(?:#|//).*|/\*[^]*?(?:\*/|$)|(\w*)(${STRING})?`, 'g');
const GARBLED = /^(["']+)(?:[A-Za-z]:|\.\.?)\\[tnr][a-z]/;

/**
 * `value` was read from `text`. toText and toArgv write a real tab as `name="C:\temp"`, so that very form keeps its
 * meaning, with a warning. Any other is a person's, and is refused.
 */
export function checkPaths(name: string, text: string, isSpaced: boolean, value: unknown): void {
  if (!text.includes('\\') || !STRUCTURED.test(text) || (typeof value === 'string' && !/[\t\n\r]/.test(value))) return;
  for (const [, prefix, string = ''] of text.matchAll(TOKEN)) {
    const [start, quotes] = (!/[rb]/i.test(prefix) && GARBLED.exec(string)) || [];
    if (!start) continue;
    const problem = `expected no control character in a path, found ${start.slice(-3, -1)} in ${string.slice(0, 60)} (write \\\\ for the backslash itself)`;
    if (isSpaced || prefix || quotes !== '"') throw failure(problem);
    process.emitWarning(`${problem} at ${name}`, { code: 'PMC_BACKSLASH' });
  }
}
