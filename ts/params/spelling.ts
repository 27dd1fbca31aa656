// One value to and from the text after `name=`. python/pmc/_params/spelling.py is its twin.

import { decode, serialize } from '../formats/codec.js';
import { checkFor } from '../types/conform.js';
import { printType, resolved, type Type } from '../types/model.js';
import { isIntegral } from '../values/dtype.js';
import { failure, mismatch } from '../values/errors.js';
import { Tagged } from '../values/tagged.js';
import { Reader, textEntryOf } from './reader.js';

/** Starts with a bracket, a label, a quote or a constructor. */
export const STRUCTURED = /^(?:[[{(]|&\d|[bBrRuU]{0,2}["']|[A-Za-z_][\w.]*(?:@\d+)?\()/;

const QUOTED = /^(["']).*\1$/s;
const NULL = /^(?:null|None)$/;
const FLOAT = /^[+-]?[\d_]*(?:\.|[\d_]e)/i;
const PLAIN_WORD = /^[A-Za-z_][\w./-]*$/;

/** Past any optional and union. */
export function optionsOf(declared: Type): Type[] {
  const type = resolved(declared);
  if (type.kind === 'optional') return optionsOf(type.inner);
  return type.kind === 'union' ? type.options.flatMap(optionsOf) : [type];
}

function isWhole(type: Type): boolean {
  return type.kind === 'int' || (type.kind === 'number' && isIntegral(type.dtype));
}

function parse(text: string): unknown {
  return decode(text, 'TEXT', { bareWords: true });
}

/** The content, if the whole text is one quoted string. */
function unquoted(text: string, margin: string): string {
  try {
    const value = QUOTED.test(text) ? parse(margin + text) : text;
    return typeof value === 'string' ? value : text;
  } catch (error) {
    // With no quote inside that could end it, only a backslash is at fault.
    if (text.includes('\\') && !text.slice(1, -1).replace(/\\./gs, '').includes(text[0])) throw error;
    return text;
  }
}

/** `margin` is the white space that puts the text at its line and column in a file. */
export function readValue(type: Type, text: string, margin = ''): unknown {
  const options = optionsOf(type);
  const read = (value: unknown): unknown => new Reader().read(type, value);
  const isName = options.some((option) => option.kind === 'enum' && option.members.has(text));
  if (isName) return read(text);
  if (NULL.test(text) && resolved(type).kind === 'optional') return null;
  if (options.every(({ kind }) => kind === 'string')) return unquoted(text, margin);
  const isBare = !STRUCTURED.test(text);
  const takesText = (option: Type): boolean =>
    option.kind === 'string' || option.kind === 'enum' || (option.kind === 'class' && !!textEntryOf(option.class));
  if (isBare && options.every(takesText)) return read(text);
  // Once parsed, 2.0 and 2 are the same number.
  if (FLOAT.test(text) && options.every((option) => isWhole(option) || takesText(option))) {
    if (options.some(takesText)) return read(text);
    throw failure(`expected ${printType(type)}, found ${text}`);
  }
  const mayBeText = isBare && options.some((option) => option.kind === 'any' || takesText(option));
  // What would be a comment is part of the text.
  if (mayBeText && /#|\/[/*]/.test(text)) return read(text);
  if (isBare && /\S(?:#|\/[/*])/.test(text)) throw mismatch(printType(type), text);
  let value: unknown;
  try {
    value = parse(margin + text);
  } catch (error) {
    if (mayBeText) return read(text);
    throw isBare ? mismatch(printType(type), text) : error;
  }
  try {
    return read(value);
  } catch (error) {
    if (mayBeText) return read(text);
    throw error;
  }
}

/** In ASCII. `readValue` gives the value back. */
export function writeValue(type: Type, value: unknown): string {
  const checked = checkFor(type, true)(value);
  const options = optionsOf(type);
  const isText = options.length === 1 && (options[0].kind === 'string' || options[0].kind === 'enum');
  const plain = isText && checked instanceof Tagged ? checked.value : checked;
  const isWord = isText && typeof plain === 'string' && PLAIN_WORD.test(plain) && !NULL.test(plain);
  if (isWord) return plain;
  // An enum may have a member of either name.
  const hasNullMember = options.some((option) => option.kind === 'enum' && option.members.has('null'));
  return plain === null && hasNullMember ? 'None' : serialize(plain, 'TEXT');
}
