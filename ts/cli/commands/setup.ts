import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findBasePython, findPython, inEnvironment } from '../../bridge/locate.js';
import { parse } from '../command.js';

export const help = `Usage: pmc setup

Makes .venv in this folder, unless it is there, and installs the dependencies that pyproject.toml lists, or else
requirements.txt. It uses uv if that is on PATH, and otherwise venv and pip.`;

const READ_DEPENDENCIES = `
import json, sys, tomllib
try:
    project = tomllib.load(open("pyproject.toml", "rb"))
except ValueError as error:
    sys.exit(f"pyproject.toml is not valid TOML: {error}")
listed = project.get("project", {})
is_built = "dependencies" in listed.get("dynamic", ()) or "dependencies" in project.get("tool", {}).get("poetry", {})
print(json.dumps(["--editable", "."] if is_built else listed.get("dependencies", [])))`;

function execute(command: string, args: string[], advice = ''): void {
  console.log(`> ${[command, ...args].join(' ')}`);
  const { status, error } = spawnSync(command, args, { stdio: 'inherit' });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? 'see its messages above'}.${advice}`);
}

function makeVenv(folder: string, hasUv: boolean): void {
  if (existsSync(join(folder, 'pyvenv.cfg'))) return;
  if (existsSync(folder)) throw new Error(`expected ${folder} to be a virtual environment, found no pyvenv.cfg in it`);
  try {
    if (hasUv) {
      // uv knows .python-version and requires-python, and can fetch a Python.
      execute('uv', ['venv', ...(process.env.PMC_PYTHON ? ['--python', process.env.PMC_PYTHON] : []), folder]);
    } else {
      const advice = ' On Debian and Ubuntu it needs: apt install python3-venv';
      execute(findBasePython().executable, ['-m', 'venv', folder], advice);
    }
  } catch (error) {
    // The bridge would choose what is left of it.
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}

/** As arguments of `pip install`. The project itself is built only where that is the one way to learn them. */
function requirements(python: string): string[] {
  if (existsSync('pyproject.toml')) {
    const read = spawnSync(python, ['-I', '-c', READ_DEPENDENCIES], { encoding: 'utf8' });
    if (read.status !== 0) throw new Error(read.error?.message ?? read.stderr.trim());
    const listed: string[] = JSON.parse(read.stdout);
    if (listed.length > 0) return listed[0] === '--editable' ? listed : ['--', ...listed];
  }
  const hasFile = existsSync('requirements.txt') && readFileSync('requirements.txt', 'utf8').trim() !== '';
  return hasFile ? ['--requirement', 'requirements.txt'] : [];
}

export async function run(args: string[]): Promise<number> {
  parse(args, [], {});
  const folder = resolve('.venv');
  const hasUv = spawnSync('uv', ['--version']).status === 0;
  makeVenv(folder, hasUv);
  const python = inEnvironment(folder) as string;
  const wanted = requirements(python);
  if (wanted.length === 0)
    console.log('Nothing to install: neither pyproject.toml nor requirements.txt lists anything.');
  else if (hasUv) execute('uv', ['pip', 'install', '--python', python, ...wanted]);
  else execute(python, ['-m', 'pip', 'install', '--disable-pip-version-check', ...wanted]);

  const { executable, reason, notEmbeddable } = findPython();
  if (executable !== python) console.log(`${folder} is ready, but ${reason} is set, so ${executable} will be used.`);
  else if (notEmbeddable) throw new Error(`${folder} is ready, but its Python cannot be embedded: ${notEmbeddable}.`);
  else console.log(`${folder} is ready.`);
  return 0;
}
