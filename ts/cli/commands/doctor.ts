import { execFileSync } from 'node:child_process';
import { python } from '../../bridge/index.js';
import { findPython, type PythonInstall } from '../../bridge/locate.js';
import { platformName, runtime } from '../../installation.js';
import { holdsLentMemory, native } from '../../native.js';
import { parse } from '../command.js';

export const help = `Usage: pmc doctor

Shows which Python the bridge would use and why, and tries it. Each failure comes with its fix.`;

/** Prints one line. Gives false if the check failed. */
function report(name: string, check: () => string): boolean {
  try {
    console.log(`ok    ${name.padEnd(11)}${check()}`);
    return true;
  } catch (error) {
    console.log(`FAIL  ${name.padEnd(11)}${(error as Error).message.replaceAll('\n', `\n${' '.repeat(17)}`)}`);
    return false;
  }
}

function library({ library, notEmbeddable }: PythonInstall): string {
  if (library === undefined) throw new Error(notEmbeddable);
  return `${library} (${python.import('platform').python_version()})`;
}

function numpy({ executable }: PythonInstall): string {
  try {
    return python.import('numpy').__version__;
  } catch (error) {
    const fix = `${executable} -m pip install`;
    if ((error as Error).message === "No module named 'numpy'")
      return `not installed, so arrays arrive as memoryviews. To add it: ${fix} numpy`;
    throw new Error(`${error}\nFix: ${fix} --force-reinstall numpy`);
  }
}

function openSsl({ executable }: PythonInstall): string {
  const fix = 'Fix: use pmc-bridge/pool for code that needs ssl';
  if (!python.import('importlib.util').find_spec('_ssl'))
    return `Node ${process.versions.openssl}; this Python was built without it`;
  const inside: string = python.import('ssl').OPENSSL_VERSION;
  const alone = execFileSync(executable, ['-c', 'import ssl; print(ssl.OPENSSL_VERSION)'], { encoding: 'utf8' }).trim();
  if (inside !== alone) throw new Error(`Python has ${alone} alone, but ${inside} inside Node.\n${fix}`);
  return `Node ${process.versions.openssl}, Python ${inside}`;
}

/** Each comes with its own copy of a library that Node exports too. */
const LIKELY_TO_CLASH = ['ssl', 'hashlib', 'sqlite3', 'uvloop', 'brotli', 'aiohttp', 'psycopg', 'psycopg2', 'pyarrow'];

function canImport(name: string): boolean {
  try {
    return Boolean(python.import(name));
  } catch {
    return false;
  }
}

function extensions(): string {
  if (process.platform !== 'linux') return 'each uses its own libraries on this system';
  const loaded = LIKELY_TO_CLASH.filter(canImport);
  const captured: Uint8Array[] = python.import('pmc._process').libraries_not_isolated();
  if (captured.length === 0) return `${loaded.join(', ')} use their own libraries, but Node's zlib and C++ symbols`;
  throw new Error(
    `these call Node's copy of a library that other native code loaded first:\n` +
      `${captured.map((line) => Buffer.from(line)).join('\n')}\n` +
      'Fix: import them before that code runs, or use them through pmc-bridge/pool',
  );
}

function zeroCopy(): string {
  const ours = new Float64Array(1024);
  const module = python.exec('import array\nlent[0] = 1\nown = array.array("d", [0] * 1024)', { lent: ours });
  module.own[0] = 2;
  if (ours[0] === 1 && module.own[0] === 2) {
    const how = holdsLentMemory ? '' : `, though ${runtime} copies the arrays that JavaScript made`;
    return `each side sees the other's writes${how}`;
  }
  throw new Error('arrays are being copied, as they are under Electron.\nFix: run the bridge in Node');
}

export async function run(args: string[]): Promise<number> {
  parse(args, [], {});
  let found: PythonInstall | undefined;
  const hasAddon = report(
    'addon',
    () => native() && `loaded in ${runtime} ${process.versions[runtime.toLowerCase()]} on ${platformName()}`,
  );
  report('python', () => {
    found = findPython();
    return `${found.executable} (${found.version}), from ${found.reason}`;
  });
  const install = found;
  if (!hasAddon || !install || !report('library', () => library(install))) return 1;
  const passed = [
    report('numpy', () => numpy(install)),
    report('OpenSSL', () => openSsl(install)),
    report('extensions', extensions),
    report('zero copy', zeroCopy),
  ];
  return passed.includes(false) ? 1 : 0;
}
