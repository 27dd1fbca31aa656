// Temporary folders that look like a user's project with this package installed, and programs run in them.
import { execFile } from 'node:child_process';
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { root, tool } from '../../scripts/lib/run.js';
import { Venv } from '../../scripts/lib/venv.js';

export { root };

const venv = new Venv();

/** The interpreter under test, and the environment in which child processes find it. */
export const pythonExecutable = process.env.PMC_PYTHON ?? venv.python;
export const childEnv = process.env.PMC_PYTHON ? process.env : venv.env;

const folders = [];
process.once('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder, removed when the process ends. */
export function temporaryFolder(parent = tmpdir()) {
  folders.push(mkdtempSync(join(parent, 'pmc-test-')));
  return folders.at(-1);
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

// scripts/test-platforms.js makes one for a platform that cannot make links.
let workspace = process.env.PMC_TEST_WORKSPACE;

/** A folder under which this package, its commands and its development dependencies are all found. */
function linkedWorkspace() {
  if (workspace) return workspace;
  workspace = temporaryFolder();
  const modules = join(workspace, 'node_modules');
  mkdirSync(join(modules, '.bin'), { recursive: true });
  symlinkSync(root, join(modules, 'pmc-bridge'), 'junction');
  for (const name of readdirSync(join(root, 'node_modules')).filter((name) => !name.startsWith('.'))) {
    symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
  }
  for (const [name, script] of Object.entries(JSON.parse(readFileSync(join(root, 'package.json'))).bin ?? {})) {
    writeFileSync(join(modules, '.bin', name), `#!/bin/sh\nexec "${process.execPath}" "${join(root, script)}" "$@"\n`);
    chmodSync(join(modules, '.bin', name), 0o755);
  }
  return workspace;
}

/** A new ES module project holding `files`, in which `pmc-bridge` is this checkout. */
export function project(files = {}) {
  const folder = temporaryFolder(linkedWorkspace());
  writeFiles(folder, { 'package.json': '{ "type": "module" }', ...files });
  return folder;
}

/** Runs a program to its end and returns what it printed. A failure, crash or hang rejects with all its output. */
export function execute(command, args, { env, timeout = 100_000, ...options } = {}) {
  const settings = { env: { ...childEnv, ...env }, timeout, killSignal: 'SIGKILL', maxBuffer: 2 ** 26, ...options };
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, settings, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const ending = error.killed ? `still running after ${timeout} ms` : (error.signal ?? `exit code ${error.code}`);
      reject(new Error(`${[command, ...args].join(' ').slice(0, 200)}: ${ending}\n${stdout}${stderr}`));
    });
    child.stdin.end();
  });
}

/** Runs an ES module in a new process and project, and returns what it printed. */
export function runModule(source, { flags = [], files, ...options } = {}) {
  const cwd = project({ ...files, 'main.mjs': source });
  return execute(process.execPath, [...flags, 'main.mjs'], { cwd, ...options });
}

const STRICT = '--strict --target es2023 --lib es2023,esnext.disposable --module node20 --types node --skipLibCheck';

export function compileTypeScript(cwd, file) {
  const options = [...STRICT.split(' '), '--ignoreConfig', '--rewriteRelativeImportExtensions'];
  return execute(...tool('typescript', 'tsc', ...options, file), { cwd });
}

/** Runs a JavaScript, TypeScript, Python or shell file. TypeScript must compile under `strict` first. */
export async function runFile(cwd, file) {
  if (file.endsWith('.py'))
    return execute(pythonExecutable, [file], { cwd, env: { PYTHONPATH: join(root, 'python') } });
  if (file.endsWith('.sh')) {
    const PATH = join(linkedWorkspace(), 'node_modules/.bin') + delimiter + childEnv.PATH;
    return execute('bash', ['-e', '-o', 'pipefail', file], { cwd, env: { PATH, PYTHONPATH: join(root, 'python') } });
  }
  if (/\.[cm]?ts$/.test(file)) await compileTypeScript(cwd, file);
  return execute(process.execPath, [file.replace(/ts$/, 'js')], { cwd });
}
