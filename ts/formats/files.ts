import { promises as fs } from 'node:fs';
import { pathOf, writeAtomically } from '../atomic.js';
import { conform } from '../types/conform.js';
import type { TypeSpec } from '../types/infer.js';
import { isPathError } from '../values/errors.js';
import { Scalar } from '../values/scalar.js';
import type { Deserialized, DeserializeOptions } from './codec.js';
import {
  checkedFormat,
  type FileFormat,
  formatToRead,
  formatToWrite,
  readContent,
  writeContent,
} from './file-formats.js';
import { arrayOf } from './npy.js';

export interface SaveOptions {
  /** In place of the one that the extension names. */
  format?: FileFormat;
  /** For .npz. */
  compress?: boolean;
}

export interface LoadOptions<S extends TypeSpec = 'any'> extends DeserializeOptions<S> {
  format?: FileFormat;
}

/** Stores the value as it is now, in the format of the file's extension. A failure or a kill leaves the old file whole. */
export async function save(file: string | URL, value: unknown, { format, compress }: SaveOptions = {}): Promise<void> {
  const chosen = format === undefined ? formatToWrite(pathOf(file)) : checkedFormat(format);
  await writeAtomically(file, await writeContent(value, chosen, compress));
}

export async function load<const S extends TypeSpec = 'any'>(
  file: string | URL,
  { format, type }: LoadOptions<S> = {},
): Promise<Deserialized<S>> {
  const bytes = await fs.readFile(file);
  try {
    const chosen = format === undefined ? formatToRead(pathOf(file), bytes) : checkedFormat(format);
    const content = await readContent(bytes, chosen, type === 'ndarray');
    const value = content instanceof Scalar ? arrayOf(content) : content;
    return (type === undefined ? value : conform(type, value)) as Deserialized<S>;
  } catch (error) {
    if (isPathError(error) || (error as Error).name === 'XmlError')
      (error as Error).message = `${pathOf(file)}: ${(error as Error).message}`;
    throw error;
  }
}
