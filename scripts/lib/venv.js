// Python virtual environments for the examples, tests and benchmark.
const { spawnSync } = require('node:child_process');
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { homedir } = require('node:os');
const { delimiter, join } = require('node:path');
const { CommandFailed, output, root, run } = require('./run.js');

const PRINT_MISSING = `
import importlib.metadata, re, sys
for requirement in sys.argv[1:]:
    name, pinned = re.match(r"([\\w.-]+)(?:==([\\d.]+))?", requirement).groups()
    try:
        if (importlib.metadata.version(name) + ".").startswith(pinned or ""):
            continue
    except importlib.metadata.PackageNotFoundError:
        pass
    print(requirement)
`;

const isUsable = (python) => spawnSync(python, ['-c', 'import sys; sys.exit(sys.version_info < (3, 11))']).status === 0;

function anyPython() {
  const candidates = [process.env.PMC_PYTHON, 'python3', 'python', 'python3.13', 'python3.12', 'python3.11'];
  const found = candidates.filter(Boolean).find(isUsable);
  if (found) return found;
  throw new CommandFailed('Python 3.11 or later was not found. Install it, or set PMC_PYTHON to its executable.');
}

function findPython(version) {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions');
  const installed = existsSync(pyenv) ? readdirSync(pyenv).filter((name) => name.startsWith(`${version}.`)) : [];
  const candidates = [...installed.map((name) => join(pyenv, name, 'bin', 'python3')), `python${version}`];
  const found = candidates.find((python) => spawnSync(python, ['--version']).status === 0);
  if (found) return found;
  throw new CommandFailed(`CPython ${version} was not found. Put python${version} on PATH, or install it with pyenv.`);
}

class Venv {
  constructor(folder = join(root, '.venv')) {
    this.folder = folder;
    this.bin = join(folder, process.platform === 'win32' ? 'Scripts' : 'bin');
    this.python = join(this.bin, process.platform === 'win32' ? 'python.exe' : 'python');
  }

  /** Creates the environment unless it is there. */
  create(basePython) {
    // The activate script is written last, so an attempt that failed halfway is made again.
    if (!existsSync(this.python) || !existsSync(join(this.bin, 'activate'))) {
      console.log(`Creating ${this.folder}`);
      run(basePython ?? anyPython(), ['-m', 'venv', this.folder]);
    }
    return this;
  }

  /** Installs those of the requirements that are missing, so a repeated call needs no network. */
  install(requirements) {
    const missing = output(this.python, ['-c', PRINT_MISSING, ...requirements])
      .split(/\r?\n/)
      .filter(Boolean);
    if (missing.length > 0) {
      console.log(`Installing ${missing.join(', ')}`);
      run(this.python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...missing]);
    }
    return this;
  }

  /** Environment variables under which programs, the bridge among them, use this Python. */
  get env() {
    return {
      ...process.env,
      PATH: this.bin + delimiter + process.env.PATH,
      PMC_PYTHON: undefined,
      // Left set, this would hide output that is lost in Python's buffers.
      PYTHONUNBUFFERED: undefined,
      VIRTUAL_ENV: this.folder,
    };
  }
}

function readRequirements(path) {
  const lines = readFileSync(join(root, path), 'utf8').split('\n');
  return lines.map((line) => line.replace(/#.*/, '').trim()).filter(Boolean);
}

module.exports = { Venv, findPython, readRequirements };
