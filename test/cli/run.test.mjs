// Most scripts run under both `python` and `pmc run`, which must agree.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { PMC, pmc } from '../support/command.mjs';
import { childEnv, project, pythonExecutable } from '../support/project.mjs';

/** `signal` is sent when the script first prints. */
async function outcome([command, ...first], cwd, { args = [], input = '', signal } = {}) {
  // Node has threads, so from 3.12 on Python warns of a fork.
  const env = { ...childEnv, PYTHONWARNINGS: 'ignore:This process', PYTHONUNBUFFERED: '' };
  const child = spawn(command, [...first, 'app/main.py', ...args], { cwd, env, detached: true });
  // The whole group, since a child of the script would keep the pipes open.
  const deadline = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), 60_000);
  child.stdin.end(input);
  let stdout = '';
  child.stdout.on('data', (chunk) => {
    if (signal && !stdout) setTimeout(() => child.kill(signal), 200);
    stdout += chunk;
  });
  const [stderr, ending] = await Promise.all([text(child.stderr), once(child, 'close')]);
  clearTimeout(deadline);
  return { stdout, stderr, ending };
}

const underPmc = (source, options) =>
  outcome([process.execPath, PMC, 'run'], project({ 'app/main.py': source }), options);

const SAME_AS_PYTHON = {
  'gives a script its name, arguments and folder': [
    `import os, sys, threading, __main__, beside
print(__name__, __file__, __spec__, sys.argv, sys.path[0], os.getcwd() in sys.path, "" in sys.path)
print(vars(__main__) is globals(), threading.current_thread() is threading.main_thread(), beside.x)`,
    { args: ['--help', '-x', 'é b', ''] },
  ],
  'exits with a number': ['import sys; print("a", end=""); sys.exit(3)'],
  'exits with a negative number': ['raise SystemExit(-1)'],
  'exits with a message': ['import sys; sys.exit("no good")'],
  'prints a traceback': ['def f(): raise KeyError("k")\ntry: f()\nfinally: print("end")'],
  'prints a syntax error': ['x = = 1'],
  'calls sys.excepthook': ['import sys; sys.excepthook = lambda *a: print(a[0]); 1 / 0'],
  'reads standard input': ['import sys; print(input("? "), sys.stdin.read())', { input: 'one\ntwo\nthree' }],
  'joins threads, then runs atexit handlers': [
    `import atexit, threading, time
from concurrent.futures import ThreadPoolExecutor
atexit.register(print, "atexit")
threading.Thread(target=time.sleep, args=[600], daemon=True).start()
threading.Timer(0.2, print, ["thread"]).start()
executor = ThreadPoolExecutor()
print(executor.submit(int).result())`,
  ],
  'finalizes its objects on their thread': [
    `import sqlite3
class Store:
    connection = sqlite3.connect(":memory:")
    def __del__(self): print(self.connection.execute("select 1").fetchone())
store = Store()`,
  ],
  'runs multiprocessing': [
    `import multiprocessing
def square(x): return x * x
if __name__ == "__main__":
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(2) as pool: print(pool.map(square, [1, 2]), flush=True)`,
  ],
  'ends a forked child': ['import os, sys\nif os.fork() == 0: sys.exit(4)\nprint(os.wait()[1])'],
  'ends by Ctrl+C in a sleep': [
    'import atexit, time; atexit.register(print, "bye"); print(flush=True)\ntime.sleep(600)',
    { signal: 'SIGINT' },
  ],
  'lets asyncio.run cancel its task on Ctrl+C': [
    `import asyncio
async def main():
    print(flush=True)
    try: await asyncio.sleep(600)
    except asyncio.CancelledError: print("cancelled")
asyncio.run(main())`,
    { signal: 'SIGINT' },
  ],
  "runs the script's signal handler": [
    `import signal, sys, threading
print(signal.signal(signal.SIGTERM, lambda *_: sys.exit(5)), flush=True)
threading.Event().wait()`,
    { signal: 'SIGTERM' },
  ],
};

describe('pmc run', () => {
  for (const [name, [source, options]] of Object.entries(SAME_AS_PYTHON)) {
    it(name, async () => {
      const cwd = project({ 'app/main.py': source, 'app/beside.py': 'x = 1' });
      const commands = [[process.execPath, PMC, 'run'], [pythonExecutable]];
      const [ours, pythons] = await Promise.all(commands.map((command) => outcome(command, cwd, options)));
      assert.deepEqual(ours, pythons);
    });
  }

  it('uses npm packages with the event loop free, and ends with the script', async () => {
    const source = `import asyncio, atexit, time, pmc
js = pmc.js.globalThis
liquid = pmc.js.require("liquidjs").Liquid()
print(liquid.parseAndRender("{{ name | upcase }}", {"name": "ada"}))
async def main(): print(await liquid.parseAndRender("{{ 1 | plus: 2 }}"))
asyncio.run(main())
js.eval("globalThis.ticks = 0; void setInterval(() => ticks++, 1)")
while js.ticks < 3: time.sleep(0.01)
atexit.register(js.console.log, "bye")`;
    assert.deepEqual(await underPmc(source), { stdout: 'ADA\n3\nbye\n', stderr: '', ending: [0, null] });
  });

  it('refuses what is no file, and has help of its own', () => {
    for (const args of [[], ['missing.py'], ['.']]) {
      const { status, stderr } = pmc(['run', ...args]);
      assert.equal(status, 2);
      assert.match(stderr, /expected a Python file/);
    }
    assert.match(pmc(['run', '--help']).stdout, /^Usage: pmc run/);
  });

  it('ends by Ctrl+C while it waits for a promise', async () => {
    const source = 'import pmc; print(flush=True); pmc.js.require("node:timers/promises").setTimeout(600000)';
    const { stderr, ending } = await underPmc(source, { signal: 'SIGINT' });
    assert.deepEqual([stderr.split('\n').at(-2), ending], ['KeyboardInterrupt', [null, 'SIGINT']]);
  });
});
