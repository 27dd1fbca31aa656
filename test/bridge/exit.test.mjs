import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { outcome, printed, start, startWorker } from '../support/child.mjs';

describe('what Python holds open at the end', () => {
  const files = {
    'logs.py': `
import gzip, io, tempfile, zipfile
class Report:
    def __del__(self): plain.write(FOOTER)
report = Report()
plain = open("plain.txt", "w")
FOOTER = ", footer"
packed = gzip.open("packed.gz", "wt")
wrapped = io.TextIOWrapper(gzip.GzipFile(mode="w", fileobj=open("wrapped.gz", "wb")))
archive = zipfile.ZipFile("archive.zip", "w")
scratch = tempfile.NamedTemporaryFile(dir=".", prefix="scratch")
def lines():
    try: yield
    finally: print("generator")
unfinished = lines()
next(unfinished)
def write():
    for file in plain, packed, wrapped: file.write("text")
    archive.writestr("member", "text")
`,
  };
  const WRITE = `
    const logs = python.import('./logs.py');
    globalThis.held = python.import('builtins').open('held.txt', 'w');
    held.write('text');`;
  const ENDINGS = {
    'a natural end': [`${WRITE} logs.write();`, 0],
    'process.exit()': [`${WRITE} logs.write(); process.exit(3);`, 3],
    'an exit listener that writes': [`${WRITE} process.on('exit', () => logs.write()); process.exit(3);`, 3],
    'an uncaught error': [`${WRITE} logs.write(); throw new Error();`, 1],
    'a worker alone': [startWorker(`${WRITE} logs.write(); parentPort.postMessage(0);`), 0],
  };
  for (const [name, [source, expected]] of Object.entries(ENDINGS)) {
    it(`is complete after ${name}`, async () => {
      const { cwd, ended } = start(source, { files });
      const { stdout, stderr, status } = await ended;
      assert.deepEqual([stdout, status], ['generator\n', expected], stderr);
      if (expected !== 1) assert.equal(stderr, '');
      const read = (file) => readFileSync(join(cwd, file));
      assert.deepEqual([`${read('plain.txt')}`, `${read('held.txt')}`], ['text, footer', 'text']);
      for (const file of ['packed.gz', 'wrapped.gz']) assert.equal(`${gunzipSync(read(file))}`, 'text');
      assert.ok(read('archive.zip').includes('PK\x05\x06'), 'the archive has its directory');
      assert.ok(!readdirSync(cwd).some((file) => file.startsWith('scratch')));
    });
  }

  it('is freed, which is when an object of a C class tidies up', async () => {
    const source = `globalThis.kept = python.exec(\`
      import functools, weakref, sys
      resource = functools.partial(int)
      sys.watcher = weakref.ref(resource, lambda _: print("freed"))\`);`;
    assert.deepEqual(await outcome(source), printed('freed\n'));
  });

  it('is flushed and left open for a thread that still uses it, and a blocked reader is not waited for', async () => {
    const { cwd, ended } = start(`python.exec(\`
      import os, threading
      reader = open(os.pipe()[0])
      written = threading.Event()
      def log():
          with open("log.txt", "w") as file:
              file.write("text")
              written.set()
              while True: file.write("")
      for work in log, lambda: reader.read(): threading.Thread(target=work, daemon=True).start()
      written.wait()\`);`);
    assert.deepEqual(await ended, printed(''));
    assert.equal(readFileSync(join(cwd, 'log.txt'), 'utf8'), 'text');
  });

  it('is finalized on its own thread, where it can call JavaScript', async () => {
    const store = `globalThis.kept = python.exec(\`
      import sqlite3
      class Store:
          connection = sqlite3.connect(":memory:")
          def __del__(self): log(self.connection.execute("select 'saved'").fetchone()[0])
      store = Store()\`, { log: console.log });`;
    for (const ending of ['', "process.on('exit', () => {})", "process.on('exit', () => {}); process.exit()"]) {
      assert.deepEqual(await outcome(store + ending), printed('saved\n'), ending);
    }
  });

  it("outlasts the program's own finalizers, which may reach it by a global name", async () => {
    const make = [
      'archive = zipfile.ZipFile("archive.zip", "w"); pair = socket.socketpair()',
      'user, steps = User(), use(); next(steps)',
    ];
    for (const lines of [make, make.toReversed()]) {
      const source = `globalThis.kept = python.exec(\`
        import socket, zipfile
        def write(name): archive.writestr(name, "text"); print(pair[0].send(b"ok"))
        class User:
            def __del__(self): write("user")
        def use():
            try: yield
            finally: write("generator")
        ${lines[0]}
        ${lines[1]}\`);`;
      assert.deepEqual(await outcome(source), printed('2\n2\n'));
    }
  });

  it('does not keep the process when its finalizer hands the GIL to a long C call', async () => {
    const source = `globalThis.kept = python.exec(\`
      import ctypes, threading, time
      go = threading.Event()
      threading.Thread(target=lambda: go.wait() and ctypes.PyDLL(None).sleep(600), daemon=True).start()
      class Slow:
          def __del__(self): go.set(); time.sleep(0.1)
      slow = Slow()\`);
      process.exit(3);`;
    assert.deepEqual(await outcome(source), printed('', 3));
  });
});

describe('exit, once a worker has used Python', () => {
  const HOLD_GIL = "python.import('ctypes').PyDLL(null)";
  const READY = 'setInterval(() => {}, 1000); parentPort.postMessage(0);';
  const CASES = {
    'a call keeps the GIL': `${startWorker(`python.eval('1'); ${READY}`)} python.async(${HOLD_GIL}).sleep(600);`,
    "the worker's call keeps the GIL": startWorker(`python.async(${HOLD_GIL}).sleep(600); ${READY}`),
    'the worker itself keeps the GIL': startWorker(`const c = ${HOLD_GIL}; ${READY} c.sleep(600);`),
    'the worker is in a synchronous call': `python.eval('1'); process.on('exit', () => {});
      ${startWorker(`const time = python.import('time'); ${READY} time.sleep(600);`)}`,
  };
  it('does not wait for Python', async () => {
    const leave = 'setTimeout(() => { console.log(Date.now()); process.exit(3); }, 300);';
    const check = async ([name, source]) => {
      const { stdout, stderr, status } = await outcome(source + leave);
      assert.deepEqual([name, stderr, status], [name, '', 3]);
      assert.ok(Date.now() - stdout < 6000, `waited far beyond 2 s when ${name}`);
    };
    await Promise.all(Object.entries(CASES).map(check));
  });
});

describe('terminating a worker that is in a synchronous call', () => {
  const files = {
    'work.py': `
import time
def step():
    try: sum(range(100))
    except Exception: pass
def spin(started, until=float("inf")):
    try:
        started()
        # CPython 3.13.0 leaves the jump of a loop with a condition outside the try.
        while True:
            step()
            if time.monotonic() > until: return
    finally:
        print("cleaned up", flush=True)
def spin_for(seconds): return spin(lambda: None, time.monotonic() + seconds)`,
  };
  const SPIN = "python.import('./work.py').spin(() => parentPort.postMessage(0));";

  for (const [name, call] of Object.entries({
    directly: SPIN,
    'in a callback': `python.eval('lambda f: f()')(() => { ${SPIN} });`,
  })) {
    it(`stops Python that it called ${name}`, async () => {
      const source = `${startWorker(call)} await new Promise((resolve) => setTimeout(resolve, 100));
        await worker.terminate(); console.log(python.eval('1 + 1'));`;
      assert.deepEqual(await outcome(source, { files }), printed('cleaned up\n2\n'));
    });
  }

  it('leaves the calls of other threads alone', async () => {
    const other =
      "parentPort.postMessage(0); python.import('./work.py').spin_for(1.5); parentPort.postMessage('whole');";
    const source = `${startWorker(other)} const whole = new Promise((resolve) => worker.once('message', resolve));
      { ${startWorker(SPIN)} await new Promise((resolve) => setTimeout(resolve, 100)); await worker.terminate(); }
      console.log(await whole);`;
    assert.deepEqual(await outcome(source, { files }), printed('cleaned up\ncleaned up\nwhole\n'));
  });
});
