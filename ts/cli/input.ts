import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { checkedFormat, type FileFormat, formatToRead } from '../formats/file-formats.js';
import { UsageError } from './command.js';

export interface Input {
  readonly bytes: Buffer;
  readonly format: FileFormat;
}

export function formatOption(name: string): FileFormat {
  try {
    return checkedFormat(name);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** Runs `use` on a file, or on standard input for `-`. Its errors get the file's name. */
export async function withInput<T>(
  path: string,
  format: string | undefined,
  use: (input: Input) => T,
): Promise<Awaited<T>> {
  const named = format === undefined ? undefined : formatOption(format);
  const bytes = await (path === '-' ? buffer(process.stdin) : readFile(path));
  try {
    return await use({ bytes, format: named ?? formatToRead(path, bytes) });
  } catch (error) {
    (error as Error).message = `${path === '-' ? 'standard input' : path}: ${(error as Error).message}`;
    throw error;
  }
}
