import assert from 'node:assert/strict';
import { execute, pythonExecutable, root } from '../support/project.mjs';

describe('a build whose output is hidden', () => {
  it('counts its files on the terminal', async () => {
    const lines = ['make: Entering', '  CXX(target) Release/a.o', '  COPY a', '  b.cc'].map((line) => `${line}\n`);
    const script = `require('./scripts/build-progress.js').showProgress(require('stream').Readable.from(${JSON.stringify(lines)}))`;
    const inTerminal = 'import pty, sys; pty.spawn(["sh", "-c", \'"$0" -e "$1" >/dev/null 2>&1\', *sys.argv[1:]])';
    const shown = await execute(pythonExecutable, ['-c', inTerminal, process.execPath, script], { cwd: root });
    assert.match(shown, /^\rpmc-bridge: compiling file 1 of (\d\d+) \rpmc-bridge: compiling file 2 of \1 \r\n$/);
  });
});
