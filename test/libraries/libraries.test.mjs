// Each program in programs/ is written twice: NAME_programs.py runs in plain Python, NAME.mts through the bridge, and
// their results must be equal. The TypeScript is what a newcomer would first try, so mend the bridge when one fails.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { tool } from '../../scripts/lib/run.js';
import { execute, project, pythonExecutable, root } from '../support/project.mjs';
import { startServer } from './server.mjs';

const HANG_MS = 60_000;

const here = join(root, 'test/libraries');
const files = readdirSync(join(here, 'programs'));
const libraries = files.filter((name) => name.endsWith('.mts')).map((name) => basename(name, '.mts'));

const namesIn = (file, pattern) =>
  Array.from(readFileSync(join(here, 'programs', file), 'utf8').matchAll(pattern), ([, name]) => name);
const pythonNames = (library) => namesIn(`${library}_programs.py`, /^(?:async )?def ([a-z]\w*)/gm);
const typeScriptNames = (library) => namesIn(`${library}.mts`, /^export (?:async )?function (\w+)/gm);
const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

/** Whether a result holds anything but nulls, falses, zeros, and empty texts and containers. */
function hasContent(value) {
  if (value?.$entries) return value.$entries.some(([, item]) => hasContent(item));
  return typeof value === 'object' && value !== null ? Object.values(value).some(hasContent) : Boolean(value);
}

describe('libraries', () => {
  let cwd;
  let server;
  let compilerErrors;

  /** Runs one file's programs in one process. `resultOf(name)` throws what that program, or else the process, did. */
  async function runPrograms(command, runner, file) {
    const output = join(cwd, `${basename(file)}.jsonl`);
    writeFileSync(output, '');
    // With one thread, sums are made in one order, and so are equal to the last bit.
    const env = { SERVER_URL: server.url, no_proxy: '127.0.0.1', OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
    const failure = await execute(command, [runner, file, output], { cwd, env, timeout: HANG_MS }).then(
      () => undefined,
      (error) => error,
    );
    const lines = readFileSync(output, 'utf8').split('\n').filter(Boolean);
    const outcomes = lines.map((line) => JSON.parse(line));
    const resultOf = (name) => {
      const outcome = outcomes.find((candidate) => candidate.name === name);
      if (!outcome) throw failure ?? new Error(`${file} has no program ${name}`);
      if ('error' in outcome) throw new Error(`${name} failed in ${file}:\n${outcome.error}`);
      return outcome.result;
    };
    return { failure, resultOf };
  }

  before(async () => {
    cwd = project();
    cpSync(here, cwd, { recursive: true });
    server = await startServer();
    // The compiler writes its output in spite of type errors, so they fail one test and not all.
    await execute(...tool('typescript', 'tsc', '--noEmit', 'false'), { cwd }).catch((error) => {
      compilerErrors = error;
    });
  });

  after(() => server.close());

  it('compiles the TypeScript under strict', () => assert.ifError(compilerErrors));

  it('has every program in both languages', () => {
    const twins = files.filter((name) => name.endsWith('.py')).map((name) => basename(name, '_programs.py'));
    assert.deepEqual(twins.sort(), libraries.toSorted());
    for (const library of libraries) assert.deepEqual(typeScriptNames(library), pythonNames(library).map(camelCase));
    assert.ok(libraries.flatMap(pythonNames).length >= 120);
  });

  it('needs no Python source but py templates', () => {
    for (const library of libraries) {
      assert.deepEqual(namesIn(`${library}.mts`, /(python\.(?:exec|eval)\(|\.py['"`])/g), [], library);
    }
  });

  for (const library of libraries) {
    describe(library, () => {
      let inPython;
      let inNode;

      before(async () => {
        [inPython, inNode] = await Promise.all([
          runPrograms(pythonExecutable, 'run_programs.py', `programs/${library}_programs.py`),
          runPrograms(process.execPath, 'run-programs.mjs', `programs/${library}.mjs`),
        ]);
      });

      for (const name of pythonNames(library)) {
        it(name.replaceAll('_', ' '), () => {
          const expected = inPython.resultOf(name);
          assert.ok(hasContent(expected), 'the result is too empty to show anything');
          assert.deepEqual(inNode.resultOf(camelCase(name)), expected);
        });
      }

      it('ends by itself in both languages', () => assert.ifError(inPython.failure ?? inNode.failure));
    });
  }
});
