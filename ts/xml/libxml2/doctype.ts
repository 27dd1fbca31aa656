import { quote, XmlError } from '../error.js';
import { checkedText } from '../names.js';
import { runLibxml2 } from './client.js';
import type { Declarations } from './jobs.js';

const LITERAL = `(?:"[^"]*"|'[^']*')`;
const DOCTYPE = new RegExp(
  String.raw`^[^\s[<>"']+(?:\s+(?:SYSTEM|PUBLIC\s+${LITERAL})\s+(${LITERAL}))?\s*(\[[^]*\]\s*)?$`,
);

/** The name of the external DTD that a DOCTYPE refers to. */
export function systemIdOf(doctype: string): string | undefined {
  return DOCTYPE.exec(doctype)?.[1]?.slice(1, -1);
}

/** Has libxml2 read what a DOCTYPE on `line` declares. One that declares nothing costs nothing. */
export function readDoctype(doctype: string, resources: Map<string, string>, line?: number): Declarations | undefined {
  const parts = DOCTYPE.exec(doctype);
  if (!parts)
    throw new XmlError(`expected a DOCTYPE's name and identifiers, found ${quote(doctype)}`, { line, column: 1 });
  if (!parts[2] && !(parts[1] && resources.size > 0)) return undefined;
  const { declarations, problems } = runLibxml2({
    task: 'declarations',
    text: `<!DOCTYPE ${doctype}><end/>`,
    resources,
  });
  const [problem] = problems;
  if (!problem) return declarations;
  if (problem.file) throw new XmlError(`${problem.reason} in ${problem.file}`, problem);
  throw new XmlError(problem.reason, { line: line && line + Math.max(problem.line, 1) - 1, column: problem.column });
}

export function checkDoctype(doctype: string, resources: Map<string, string>): Declarations | undefined {
  return readDoctype(checkedText(doctype), resources);
}
