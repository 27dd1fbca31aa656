import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execute, root, temporaryFolder } from '../support/project.mjs';

/** For a command that compiles the C++. */
export const SLOW = { timeout: 14 * 60_000 };

/** A git repository of the working tree, so that changes not yet committed are tested too. */
export async function snapshot() {
  const folder = temporaryFolder();
  const listed = await execute('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root });
  for (const path of listed.split('\0').filter((path) => path && existsSync(join(root, path)))) {
    cpSync(join(root, path), join(folder, path));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Snapshot']]) {
    await execute('git', args, { cwd: folder });
  }
  return { folder, url: `git+${pathToFileURL(folder)}` };
}
