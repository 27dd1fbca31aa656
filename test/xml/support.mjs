import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { XmlError } from 'pmc-bridge/xml';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Asserts that `action` throws an XmlError whose message matches and which has these properties. */
export function refuses(action, message, properties = {}) {
  assert.throws(action, (error) => {
    assert.ok(error instanceof XmlError, error);
    assert.match(error.message, message);
    for (const [key, value] of Object.entries(properties)) assert.equal(error[key], value, `${key}: ${error.message}`);
    return true;
  });
}

/** Runs a function `main(request)` of a Python file in this folder, passing JSON both ways. */
export function inPython(file, request) {
  const script = fileURLToPath(new URL(file, import.meta.url));
  const env = { ...process.env, PYTHONPATH: join(projectRoot, 'python') };
  const python = process.env.PMC_PYTHON ?? join(projectRoot, '.venv/bin/python');
  return JSON.parse(execFileSync(python, [script], { input: JSON.stringify(request), env, maxBuffer: 1 << 28 }));
}

export function runNode(source, ...flags) {
  return execFileSync(process.execPath, [...flags, '-e', source], { cwd: projectRoot, encoding: 'utf8' }).trim();
}

/** Gives the enclosing suite a folder, and returns a function that names files in it. */
export function scratchFolder() {
  let folder;
  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'pmc-xml-'));
  });
  after(() => rmSync(folder, { recursive: true }));
  return (name = '') => join(folder, name);
}
