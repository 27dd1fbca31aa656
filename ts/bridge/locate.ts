import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { checkNotBundled, packageRoot } from '../installation.js';

export interface PythonInstall {
  /** With links unresolved, which is how Python finds its venv. */
  readonly executable: string;
  /** Where the choice came from, such as `VIRTUAL_ENV`. */
  readonly reason: string;
  /** At least its first two numbers. */
  readonly version: string;
  /** The shared library to embed, if there is one. */
  readonly library: string | undefined;
  /** Why it cannot be embedded, and the fix. Worker processes can still use it. */
  readonly notEmbeddable: string | undefined;
}

interface Candidate {
  readonly reason: string;
  readonly command: string | undefined;
}

/** What python/pmc/_bridge/probe.py prints, a line each. */
type Probe = [executable: string, version: string, implementation: string, library: string];

const PROBE_TIMEOUT_MS = 30_000;
const IS_WINDOWS = process.platform === 'win32';
const IS_MACOS = process.platform === 'darwin';
const DEBIAN_ARCHITECTURES: Partial<Record<string, string>> = { x64: 'x86_64', arm64: 'aarch64' };
/** Of the tools that keep a project's environment outside its folder. */
const LOCK_FILES = { 'poetry.lock': 'poetry', 'Pipfile.lock': 'pipenv' };

let configured: string | undefined;
let lastFound: PythonInstall | undefined;

export function chooseExecutable(executable: string): void {
  configured = /[\\/]/.test(executable) ? resolve(executable) : executable;
}

export function inEnvironment(folder: string | undefined): string | undefined {
  if (!folder) return undefined;
  if (!IS_WINDOWS) return join(folder, 'bin', 'python');
  // conda keeps it at the top.
  return [join(folder, 'python.exe')].find(existsSync) ?? join(folder, 'Scripts', 'python.exe');
}

/** The nearest folder, at or above the working directory, that has the file. */
function folderWith(file: string): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, file))) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

function nearestVenv(): string | undefined {
  const folder = folderWith(join('.venv', 'pyvenv.cfg'));
  return folder && join(folder, '.venv');
}

function onPath(command: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => resolve(folder, command))
    .find(existsSync);
}

/** python.org's installer puts only `py` on PATH, and what Windows itself has there as `python` opens its store. */
function usualCommand(): string {
  if (!IS_WINDOWS) return 'python3';
  const isInstalled = !/[\\/]WindowsApps[\\/]|^$/i.test(onPath('python.exe') ?? '');
  return isInstalled ? 'python' : (onPath('py.exe') ?? 'python');
}

function* candidates(): Generator<Candidate> {
  yield { reason: 'python.configure({ executable })', command: configured };
  yield { reason: 'PMC_PYTHON', command: process.env.PMC_PYTHON || undefined };
  yield { reason: 'VIRTUAL_ENV', command: inEnvironment(process.env.VIRTUAL_ENV) };
  yield { reason: 'CONDA_PREFIX', command: inEnvironment(process.env.CONDA_PREFIX) };
  yield { reason: 'the nearest .venv', command: inEnvironment(nearestVenv()) };
  yield { reason: 'PATH', command: usualCommand() };
}

/** Most installs have bin/python3.X beside its library, and asking Python would take as long as starting it. */
function recognize(command: string): Probe | undefined {
  if (IS_WINDOWS) return undefined;
  const executable = isAbsolute(command) ? [resolve(command)].find(existsSync) : onPath(command);
  const [, prefix, version] =
    /^(.*)\/bin\/python(3\.\d+)$/.exec(executable ? realpathSync.native(executable) : '') ?? [];
  if (!executable || !version) return undefined;
  const paths = IS_MACOS
    ? [`lib/libpython${version}.dylib`]
    : ['lib', `lib/${DEBIAN_ARCHITECTURES[process.arch]}-linux-gnu`, 'lib64'].map(
        (folder) => `${folder}/libpython${version}.so.1.0`,
      );
  const library = paths.map((path) => `${prefix}/${path}`).find(existsSync);
  return library === undefined ? undefined : [executable, version, 'cpython', library];
}

function probe(command: string): Probe {
  // Loaded only now: a program that never starts Python should not pay for it.
  const { spawnSync }: typeof import('node:child_process') = require('node:child_process');
  const run = spawnSync(command, ['-S', join(packageRoot, 'python', 'pmc', '_bridge', 'probe.py')], {
    encoding: 'utf8',
    timeout: PROBE_TIMEOUT_MS,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, PYTHONIOENCODING: 'utf-8', PYTHONSAFEPATH: '1' },
    windowsHide: true,
  });
  if (run.error)
    throw new Error((run.error as NodeJS.ErrnoException).code === 'ENOENT' ? 'not found' : run.error.message);
  const lines = run.stdout.split(/\r?\n/).slice(-5, -1);
  if (run.status !== 0 || lines.length !== 4) {
    throw new Error(`did not run as Python: ${run.stderr.trim().split('\n').at(-1) || `exit code ${run.status}`}`);
  }
  return lines as Probe;
}

function whyNotEmbeddable(version: string, library: string): string | undefined {
  if (library) return undefined;
  const release = version.split('.', 2).join('.');
  return (
    `it has no shared library (libpython${release}). Install it (apt install libpython${release}; with pyenv, ` +
    `PYTHON_CONFIGURE_OPTS=--enable-shared pyenv install ${release}), or use pmc-bridge/pool, which needs none`
  );
}

function examine(command: string, reason: string): PythonInstall {
  const [executable, version, implementation, library] = recognize(command) ?? probe(command);
  const [major, minor] = version.split('.').map(Number);
  if (implementation === 'free-threaded') {
    throw new Error(
      `expected CPython with the GIL, found a free-threaded build of ${version}, which has another binary interface. ` +
        `Use the ordinary build: python${major}.${minor}, not python${major}.${minor}t`,
    );
  }
  if (implementation !== 'cpython') throw new Error(`expected CPython, found ${implementation}`);
  if (major < 3 || (major === 3 && minor < 11)) throw new Error(`expected Python 3.11 or later, found ${version}`);
  return {
    executable,
    reason,
    version,
    library: library || undefined,
    notEmbeddable: whyNotEmbeddable(version, library),
  };
}

/**
 * The first candidate that is set. If that one is unusable this throws, because quietly running another Python would
 * run other versions of the user's packages.
 */
export function findPython(): PythonInstall {
  checkNotBundled();
  lastFound = firstOf(candidates());
  return lastFound;
}

/** The Python to make a new environment from. */
export function findBasePython(): PythonInstall {
  return firstOf(Array.from(candidates()).filter(({ reason }) => reason === 'PMC_PYTHON' || reason === 'PATH'));
}

/** For a module that was not found, which usually means that it was installed into another Python. */
export function adviceOnMissingModule(): string[] {
  if (!lastFound) return [];
  const { executable, reason } = lastFound;
  const manager = Object.entries(LOCK_FILES).find(
    ([file]) => ['PATH', 'CONDA_PREFIX'].includes(reason) && folderWith(file),
  )?.[1];
  return [
    `The Python that pmc-bridge chose is ${executable}, from ${reason}.`,
    manager
      ? `To use this project's own environment, start with: ${manager} run node ...`
      : `Install the package there (${executable} -m pip install ...), or list it in requirements.txt and run npx pmc setup.`,
    'PMC_PYTHON names another Python.',
  ];
}

function firstOf(offered: Iterable<Candidate>): PythonInstall {
  const tried: string[] = [];
  for (const { reason, command } of offered) {
    if (command === undefined) {
      tried.push(`${reason}: none`);
      continue;
    }
    try {
      return examine(command, reason);
    } catch (error) {
      tried.push(`${reason}: ${command}: ${(error as Error).message}`);
      break;
    }
  }
  throw new Error(
    `No usable Python was found. Tried:\n  ${tried.join('\n  ')}\n` +
      'Install CPython 3.11 or later, and name it with PMC_PYTHON=/path/to/python or python.configure({ executable }).',
  );
}
