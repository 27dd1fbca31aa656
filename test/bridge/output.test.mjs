import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { python } from 'pmc-bridge';
import { runModule } from '../support/project.mjs';

describe('python.setOutput', () => {
  const exec = (source) => void python.exec(source);
  afterEach(() => python.setOutput());

  it('sends each stream to a function or a Writable, before the call returns', async () => {
    const texts = [];
    const stderr = new PassThrough({ encoding: 'utf8' });
    python.setOutput({ stdout: (text) => texts.push(text), stderr });
    exec('import sys; print("é", 1); print("bad", file=sys.stderr); print("half", end="")');
    assert.deepEqual(texts.splice(0), ['é 1\n', 'half']);
    assert.equal(stderr.read(), 'bad\n');
    await python.async(python.eval('lambda: print("later", end="")'))();
    assert.deepEqual(texts.splice(0), ['later']);
  });

  it('sends what a thread prints during a synchronous call', () => {
    const texts = [];
    python.setOutput({ stdout: (text) => texts.push(text) });
    exec('import threading; t = threading.Thread(target=print, args=["thread"]); t.start(); t.join()');
    assert.deepEqual(texts, ['thread\n']);
  });

  it('joins the bytes of a character, and is no terminal', () => {
    const texts = [];
    python.setOutput({ stdout: (text) => texts.push(text) });
    exec(`
      import sys
      assert not sys.stdout.isatty()
      for byte in "€".encode(): sys.stdout.buffer.write(bytes([byte])); sys.stdout.flush()`);
    assert.deepEqual(texts, ['€']);
  });

  it("raises the function's error from print", () => {
    const full = new Error('full');
    python.setOutput({
      stdout() {
        throw full;
      },
    });
    assert.throws(() => exec('print(1)'), full);
  });

  it('refuses other arguments', () => {
    assert.throws(() => python.setOutput({ stdout: 'log.txt' }), /function or a Writable as stdout/);
    assert.throws(() => python.setOutput({ out() {} }), /stdout and stderr, found out/);
    for (const bad of [() => {}, null, new PassThrough()]) assert.throws(() => python.setOutput(bad), /{ stdout/);
  });

  it("covers earlier log handlers and atexit, and goes back to the process's own", async () => {
    const source = `
      import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      import { python } from 'pmc-bridge';
      const stdout = (text) => console.log('got', text.trim());
      const { logging } = python.exec('import logging, sys; logging.basicConfig(stream=sys.stdout, format="%(msg)s")');
      python.setOutput({ stdout });
      logging.error('logged');
      python.setOutput();
      logging.error('own');
      await once(new Worker('./worker.mjs'), 'exit');
      logging.error('after the worker');
      python.setOutput({ stdout });
      python.exec('import atexit; atexit.register(print, "bye")');`;
    const files = { 'worker.mjs': "import { python } from 'pmc-bridge'; python.setOutput({ stdout() {} });" };
    assert.equal(await runModule(source, { files }), 'got logged\nown\nafter the worker\ngot bye\n');
  });
});
