// Each case is a process of its own, where a crash or a hang is the failure.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { childEnv, execute, project, pythonExecutable, runModule } from '../support/project.mjs';

const PRELUDE = "import { python } from 'pmc-bridge';\n";
const run = (source, options) => runModule(PRELUDE + source, options);

function start(source) {
  const cwd = project({ 'main.mjs': PRELUDE + source });
  return spawn(process.execPath, ['main.mjs'], { cwd, env: childEnv, stdio: ['ignore', 'pipe', 'inherit'] });
}

describe('the host process', () => {
  const withAsyncio = "python.exec('import asyncio, signal; asyncio.run(asyncio.sleep(0))');";

  it('ends on Ctrl+C after asyncio is used, idle or inside a call', async () => {
    for (const wait of ['setInterval(() => {}, 1000)', "python.import('time').sleep(600)"]) {
      const child = start(`${withAsyncio} console.log('ready'); ${wait};`);
      await once(child.stdout, 'data');
      child.kill('SIGINT');
      assert.deepEqual(await once(child, 'exit'), [null, 'SIGINT']);
    }
  });

  it('keeps its own Ctrl+C handler', async () => {
    const source = `process.on('SIGINT', () => process.exit(7)); ${withAsyncio}
      process.kill(process.pid, 'SIGINT'); setInterval(() => {}, 1000);`;
    assert.deepEqual(await once(start(source), 'exit'), [7, null]);
  });

  it('prints whole and in order through a slow pipe', async () => {
    const child = start(`
      const { print } = python.import('builtins');
      const write = python.eval('lambda text: print(text, end="")');
      for (let i = 0; i < 300; i++) {
        console.log('js' + i + 'x'.repeat(999));
        print('py' + i + 'é'.repeat(999));
        write('half ');
        console.log('line');
      }
      write('end');
      process.exit(0);`);
    const chunks = [];
    for await (const chunk of child.stdout) {
      chunks.push(chunk);
      await sleep(15);
    }
    const lines = Array.from(
      { length: 300 },
      (_, i) => `js${i}${'x'.repeat(999)}\npy${i}${'é'.repeat(999)}\nhalf line\n`,
    );
    assert.equal(Buffer.concat(chunks).toString(), `${lines.join('')}end`);
  });

  it('keeps the lines of concurrent threads whole', async () => {
    const output = await run(`
      const talk = python.async(python.eval('lambda n: [print(n, n, n) for _ in range(500)]'));
      await Promise.all([1, 2, 3, 4].map((n) => talk(n)));`);
    assert.deepEqual(new Set(output.trim().split('\n')), new Set(['1 1 1', '2 2 2', '3 3 3', '4 4 4']));
  });

  it('reads and writes UTF-8 with no locale set, and leaves the environment alone', async () => {
    const env = { LANG: '', LC_ALL: '', LC_CTYPE: '' };
    assert.equal(await run(`python.exec('print("é€")'); console.log(process.env.LC_CTYPE);`, { env }), 'é€\n\n');
  });

  it('runs atexit handlers once, however it ends', async () => {
    for (const ending of ['', 'process.exit(0)']) {
      assert.equal(await run(`python.exec('import atexit; atexit.register(print, "bye", end="")'); ${ending}`), 'bye');
    }
  });

  it('stays for a pending call and for a thread that Python would wait for, and for nothing else', async () => {
    const output = await run(`
      const module = python.exec(\`
        import asyncio, threading, time
        from concurrent.futures import ThreadPoolExecutor
        executor = ThreadPoolExecutor()
        executor.submit(int).result()
        threading.Thread(target=time.sleep, args=[600], daemon=True).start()
        def later(f): threading.Timer(0.3, f).start()\`, { stored: () => {} });
      python.async(module.time).sleep(0.1).then(() => console.log('call'));
      python.async(module.time, { signal: AbortSignal.timeout(50) }).sleep(600).catch(() => {});
      module.later(() => console.log('timer'));
      await module.asyncio.sleep(0);`);
    assert.deepEqual(output.split('\n').sort(), ['', 'call', 'timer']);
  });

  it('exits while a C call keeps the GIL', async () => {
    const source = `
      python.async(python.import('ctypes').PyDLL(null)).sleep(600);
      setTimeout(() => { console.log('leaving'); process.exit(0); }, 300);`;
    assert.equal(await run(source), 'leaving\n');
  });

  it("gives Python's child processes its standard streams, and leaves Node's children theirs", async () => {
    const printed = await run(`
      import { spawnSync } from 'node:child_process';
      const report = 'import sys; print(None not in (sys.stdin, sys.stdout, sys.stderr))';
      const { executable } = python.import('sys');
      python.import('subprocess').check_call([executable, '-c', report]);
      python.import('os').system('echo shell');
      spawnSync(executable, ['-c', 'print("ignored")'], { stdio: 'ignore' });`);
    assert.equal(printed.replaceAll('\r', ''), 'True\nshell\n');
  });

  it('starts Python, not Node, for subprocess and multiprocessing', async () => {
    const files = {
      'work.py': `
import multiprocessing, subprocess, sys
def square(x): return x * x
def squares(method):
    with multiprocessing.get_context(method).Pool(2) as pool: return pool.map(square, [1, 2, 3])
def child(): return subprocess.check_output([sys.executable, "-c", "print(6 * 7, end='')"], text=True)
def forked(f):
    def attempt():
        try: f()
        except RuntimeError as error: print(error)
    process = multiprocessing.get_context("fork").Process(target=attempt)
    process.start()
    process.join()
`,
    };
    const source = `
      const work = python.import('./work.py');
      console.log(work.child(), work.squares('fork'), await python.async(work).squares('spawn'));
      work.forked(() => {});`;
    assert.equal(
      await run(source, { files }),
      '42 [ 1, 4, 9 ] [ 1, 4, 9 ]\nJavaScript cannot be reached from a forked process\n',
    );
  });

  it('uses the OpenSSL that Python was built for, and a zlib that works after numpy has loaded one', async () => {
    const report = `
import numpy, hashlib, sqlite3, ssl, zlib
assert zlib.decompress(zlib.compress(bytes(10**5))) == bytes(10**5)
ssl.create_default_context()
print(hashlib.sha256(b"").hexdigest(), hashlib.pbkdf2_hmac("sha1", b"a", b"b", 2).hex(), zlib.crc32(b"a"))
print(ssl.OPENSSL_VERSION, sqlite3.sqlite_version)`;
    const [embedded, alone] = await Promise.all([
      run(`python.exec(${JSON.stringify(report)})`),
      execute(pythonExecutable, ['-c', report]),
    ]);
    assert.equal(embedded, alone.replaceAll('\r', ''));
  });

  for (const library of ['z', 'ssl', 'crypto', 'sqlite3']) {
    it(`works when other native code has loaded lib${library} first`, async () => {
      const source = `
import ctypes, ctypes.util
ctypes.CDLL(ctypes.util.find_library("${library}"))
import gzip, hashlib, sqlite3, ssl
ssl.create_default_context()
print(gzip.decompress(gzip.compress(b"a")), hashlib.pbkdf2_hmac("sha1", b"a", b"b", 2).hex())
print(sqlite3.connect(":memory:").execute("select 1 + 1").fetchall())`;
      const alone = await execute(pythonExecutable, ['-c', source]);
      assert.equal(await run(`python.exec(${JSON.stringify(source)})`), alone);
    });
  }

  it('takes the package twice', async () => {
    const source = `
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      const stored = python.import('builtins');
      stored.first = () => 'first';
      for (const file in require.cache) delete require.cache[file];
      const again = require('pmc-bridge').python;
      console.log(again !== python, again.eval('first()'), await again.async(again.eval('abs'))(-2), python.eval('3'));`;
    assert.equal(await run(source), 'true first 2 3\n');
  });
});
