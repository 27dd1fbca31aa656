import { join } from 'node:path';
import { packageRoot } from '../native.js';

// The empty entry that `-c` puts first would let a file in the working directory hide the standard library.
const BOOT =
  "import sys; sys.path[:] = [sys.argv.pop(1), *filter(None, sys.path)]; __import__(sys.argv.pop(1), fromlist='main').main()";

/** The arguments that make a Python with nothing installed run `main` of one of our modules. */
export function argumentsToRun(module: string, ...args: string[]): string[] {
  return ['-c', BOOT, join(packageRoot, 'python'), module, ...args];
}
