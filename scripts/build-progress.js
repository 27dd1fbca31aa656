// npm hides what an install script prints, and a silent build of minutes looks like a hang.
const { openSync, writeSync } = require('node:fs');
const { createInterface } = require('node:readline');
const { sourcesOf } = require('./native-sources.js');

/** What make and MSBuild print as they start on a file. */
const COMPILING = /^\s*(CXX\(target\) |\S+\.cc$)/;

function openTerminal() {
  try {
    return openSync(process.platform === 'win32' ? '\\\\.\\CONOUT$' : '/dev/tty', 'r+');
  } catch {
    return undefined;
  }
}

/** Counts the files in node-gyp's output, on the terminal itself. Does nothing if that output is shown already. */
function showProgress(output) {
  const terminal = process.stdout.isTTY || process.stderr.isTTY ? undefined : openTerminal();
  if (terminal === undefined) return;
  const total = ['core', 'os', 'transport', 'python', 'node', 'extension'].flatMap(sourcesOf).length;
  let started = 0;
  createInterface({ input: output })
    .on('line', (line) => {
      if (!COMPILING.test(line)) return;
      writeSync(terminal, `\rpmc-bridge: compiling file ${Math.min(++started, total)} of ${total} `);
    })
    .on('close', () => started > 0 && writeSync(terminal, '\n'));
}

module.exports = { showProgress };
