import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from '../values/errors.js';

/** The absolute path if `nameOrPath` is a file's path or URL, and undefined if it is a module's dotted name. */
export function moduleFile(nameOrPath: string | URL): string | undefined {
  const text = typeof nameOrPath === 'object' ? nameOrPath?.href : nameOrPath;
  if (typeof text !== 'string' || text === '') {
    throw new TypeError(`expected a module's name, path or file URL, found ${describe(nameOrPath)}`);
  }
  if (text.startsWith('file:')) return fileURLToPath(text);
  return /[\\/]|\.py$/.test(text) ? resolve(text) : undefined;
}
