import { promises as fs } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export function pathOf(file: string | URL): string {
  return typeof file === 'string' ? file : fileURLToPath(file);
}

/** Past any link, which must stay a link, even if its target is yet to be made. */
async function targetOf(path: string): Promise<string> {
  try {
    return await fs.realpath(path);
  } catch {
    return resolve(dirname(path), await fs.readlink(path).catch(() => basename(path)));
  }
}

/** A failure or a kill leaves the old file whole. The new one keeps the old one's permissions. */
export async function writeAtomically(file: string | URL, content: string | Iterable<Uint8Array>): Promise<void> {
  const path = await targetOf(pathOf(file));
  const old = await fs.stat(path).catch(() => undefined);
  // A pipe or a device cannot be replaced.
  if (old && !old.isFile()) return fs.writeFile(path, content);
  const temporary = join(dirname(path), `.${basename(path).slice(0, 100)}.${crypto.randomUUID().slice(-12)}.tmp`);
  const handle = await fs.open(temporary, 'wx', old ? 0o600 : 0o666);
  try {
    try {
      await fs.writeFile(handle, content);
      if (old) await handle.chmod(old.mode & 0o7777);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await fs.rename(temporary, path);
  } catch (error) {
    await fs.rm(temporary, { force: true });
    throw error;
  }
}
