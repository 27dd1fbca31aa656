import { isMainThread, native } from '../native.js';

/** Node remembers the working directory until its own `chdir`, so it would miss Python's. */
export function followWorkingDirectory(): void {
  const remembered = process.cwd;
  process.cwd = function cwd(): string {
    const actual = native().workingDirectory();
    if (actual === remembered.call(process)) return actual;
    if (!isMainThread) return actual || remembered.call(process);
    // This also tells the workers.
    if (actual) process.chdir('.');
    return remembered.call(process);
  };
  // For `import { cwd } from 'node:process'`.
  process.getBuiltinModule('node:module').syncBuiltinESMExports();
}
