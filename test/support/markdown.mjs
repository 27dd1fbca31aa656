import { readFileSync } from 'node:fs';

const EXTENSIONS = { js: 'mjs', javascript: 'mjs', ts: 'mts', typescript: 'mts', python: 'py', py: 'py' };
const SHELLS = ['sh', 'bash'];

function extensionOf(language, words, code) {
  if (words.includes('fragment')) return undefined;
  if (SHELLS.includes(language)) return words.includes('run') ? 'sh' : undefined;
  const isCommonJs = /\brequire\(/.test(code) && !/^(import|export) /m.test(code);
  return EXTENSIONS[language] === 'mjs' && isCommonJs ? 'cjs' : EXTENSIONS[language];
}

/**
 * The fenced blocks of a page. One marked `file=NAME` has that `file`. One that can run has the `program` name to save
 * it under: every JS, TS and Python block not marked `fragment`, and shell blocks marked `run`.
 */
export function codeBlocks(path) {
  const page = readFileSync(path, 'utf8');
  return [...page.matchAll(/^( *)(`{3,})(.*)\n([\s\S]*?)^\1\2 *$/gm)].map((match) => {
    const [, indent, , info, body] = match;
    const [language, ...words] = info.trim().split(/\s+/);
    const code = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const file = words.find((word) => word.startsWith('file='))?.slice('file='.length);
    const extension = file ? undefined : extensionOf(language, words, code);
    const line = page.slice(0, match.index).split('\n').length;
    return { line, code, file, program: extension && `example_${line}.${extension}` };
  });
}
