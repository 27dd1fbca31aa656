import assert from 'node:assert/strict';
import { once } from 'node:events';
import { printed, start, startWorker } from '../support/child.mjs';

/** Presses Ctrl+C when the program first prints. */
async function interrupted(source) {
  const { child, ended } = start(source);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  return ended;
}

const LISTEN = "process.on('SIGINT', (...args) => console.log(...args));";
const attempt = (code) => `
  try { python.exec(${JSON.stringify(`import os, threading, time; print()\n${code}`)}); }
  catch (error) { console.log(error.type); }
  await new Promise((resolve) => setTimeout(resolve, 50));
  console.log(python.eval('sum(n for n in range(99))'));`;
const AFTER = printed('\nSIGINT 2\nKeyboardInterrupt\n4851\n');

describe('Ctrl+C with a SIGINT listener', () => {
  for (const code of ['while True: pass', 'time.sleep(600)', 'threading.Event().wait()', 'os.read(os.pipe()[0], 1)']) {
    it(`interrupts \`${code}\`, and runs the listener once`, async () => {
      const setUps = [LISTEN, `python.eval('1'); ${LISTEN} process.removeAllListeners('SIGINT'); ${LISTEN}`];
      for (const result of await Promise.all(setUps.map((setUp) => interrupted(setUp + attempt(code))))) {
        assert.deepEqual(result, AFTER);
      }
    });
  }

  it('interrupts Python code when a worker has started Python', async () => {
    const worker = startWorker("python.eval('1'); parentPort.postMessage(0);");
    assert.deepEqual(await interrupted(worker + LISTEN + attempt('while True: pass')), AFTER);
  });

  it('works after Python code has borrowed the signal', async () => {
    const borrow = "python.exec('import signal; signal.signal(2, signal.signal(2, print))');";
    assert.deepEqual(await interrupted(LISTEN + borrow + attempt('time.sleep(600)')), AFTER);
  });

  it('lets the listener end the process before the error is thrown', async () => {
    const source = "process.on('SIGINT', () => process.exit(7)); python.exec('print()\\nwhile True: pass');";
    assert.deepEqual(await interrupted(source), printed('\n', 7));
  });

  it('leaves short calls and asynchronous ones alone, and loses no signal', async () => {
    const source = `
      const raise = python.eval('lambda: __import__("os").kill(__import__("os").getpid(), 2)');
      const waiting = setInterval(() => {}, 1000);
      process.on('SIGINT', () => {});
      for (let i = 0; i < 100; i++) {
        await Promise.all([new Promise((resolve) => process.once('SIGINT', resolve)), (i % 2 ? raise : python.async(raise))()]);
      }
      clearInterval(waiting);`;
    assert.deepEqual(await start(source).ended, printed(''));
  });

  it('ends the process once the listener is gone', async () => {
    const source = `${LISTEN} python.eval('1'); process.removeAllListeners('SIGINT'); ${attempt('time.sleep(600)')}`;
    assert.deepEqual(await interrupted(source), printed('\n', 'SIGINT'));
  });
});
