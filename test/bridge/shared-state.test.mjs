import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { outcome, printed, start, startWorker } from '../support/child.mjs';

const ASSERT = "import assert from 'node:assert/strict';\n";

describe('one process for both languages', () => {
  it('has one environment', async () => {
    const source = `${ASSERT}
      const { os } = python.exec('import os');
      const check = (test) => python.exec('import copy, os, subprocess, unittest.mock as mock\\n' + test);
      process.env.FROM_JS = 'é';
      check('assert os.environ["FROM_JS"] == os.getenv("FROM_JS") == os.environ.copy()["FROM_JS"] == "é"');
      check('assert os.environb[b"FROM_JS"] == subprocess.check_output("printf $FROM_JS", shell=True, env=os.environ)');
      assert.deepEqual(python.eval('sorted(os.environ)', { os }), Object.keys(process.env).sort());
      delete process.env.FROM_JS;
      check('assert "FROM_JS" not in os.environ and os.environ.pop("FROM_JS", 1) == 1 and "A=B" not in os.environ');
      assert.throws(() => check('del os.environ["FROM_JS"]'), { type: 'KeyError' });
      check('os.environ["FROM_PYTHON"] = ""');
      check('with mock.patch.dict(os.environ, {"ONLY": "1"}, clear=True): assert dict(os.environ) == {"ONLY": "1"}');
      assert.equal(process.env.FROM_PYTHON, '');
      check('del os.environ["FROM_PYTHON"]');
      assert.ok(!('FROM_PYTHON' in process.env));

      const reading = python.async(python.eval('lambda: [os.environ.copy() for _ in range(200)] and 0', { os }))();
      for (let i = 0; i < 20000; i++) i % 200 < 100 ? (process.env['V' + (i % 100)] = '' + i) : delete process.env['V' + (i % 100)];
      await reading;`;
    assert.deepEqual(await outcome(source), printed(''));
  });

  it('has one working directory', async () => {
    const source = `${ASSERT}
      import { resolve } from 'node:path';
      import { cwd } from 'node:process';
      const top = cwd(), os = python.import('os');
      os.chdir('a');
      assert.deepEqual([cwd(), process.cwd(), resolve('.')], Array(3).fill(resolve(top, 'a')));
      assert.equal(python.import('./in_a.py').X, 1);
      await python.async(os).chdir('..');
      assert.equal(resolve('.'), top);
      process.chdir('b');
      assert.deepEqual([os.getcwd(), python.import('in_b').X, python.import('at_top').X], [resolve(top, 'b'), 2, 3]);
      ${startWorker("process.cwd(); python.import('os').chdir('..'); parentPort.postMessage(0); console.log(require('node:path').basename(process.cwd()) === 'b')")}
      assert.equal(cwd(), top);`;
    const files = { 'a/in_a.py': 'X = 1', 'b/in_b.py': 'X = 2', 'at_top.py': 'X = 3' };
    assert.deepEqual(await outcome(source, { files }), printed('false\n'));
  });

  async function fed(source, ...pieces) {
    const { child, ended } = start(`import 'node:process'; process.stdin; python.eval('print("ready")'); ${source}`);
    await once(child.stdout, 'data');
    for (const piece of pieces) await sleep(100).then(() => child.stdin.write(piece));
    child.stdin.end();
    return ended;
  }

  it('waits for standard input', async () => {
    const source = `python.exec('import sys; print(input(), sum(1 for _ in zip(range(9000), sys.stdin)), sys.stdin.read())')`;
    const pieces = ['fir', 'st\n', 'line\n'.repeat(9000), 'a', 'é'];
    assert.deepEqual(await fed(source, ...pieces), printed('ready\nfirst 9000 aé\n'));
  });

  it('leaves JavaScript the input that Python has not asked for', async () => {
    const source = `console.log(await python.async(python.import('builtins')).input());
      for await (const chunk of process.stdin) process.stdout.write('js ' + chunk);`;
    assert.deepEqual(await fed(source, 'one\ntwo\n'), printed('ready\none\njs two\n'));
  });
});

describe('multiprocessing, with what python.exec defines', () => {
  const DEFINITIONS = `
import dataclasses, math, multiprocessing, threading
from concurrent.futures import ProcessPoolExecutor
print("ran")
lock = threading.Lock()
@dataclasses.dataclass
class Point:
    x: int
    def moved(self): return Point(self.x + ORIGIN.x)
ORIGIN = Point(10)
def factorial(n): return n * factorial(n - 1) if n else 1
def work(n): return Point(factorial(n) + math.isqrt(SQUARE)).moved()
def locked(n):
    with lock: return n
SQUARE = 4
context = multiprocessing.get_context(method)
with context.Pool(2) as pool:
    print(pool.map(work, [1, 3]), pool.map(Point.moved, [ORIGIN]))
    try: print(pool.map(locked, [1]))
    except Exception as error: print(str(error).partition(":")[0])
with ProcessPoolExecutor(1, context) as executor: print(executor.submit(work, 0).result())`;

  for (const method of ['fork', 'spawn', 'forkserver']) {
    it(`works under ${method}`, async () => {
      const locked = method === 'fork' ? '[1]' : 'locked of python.exec needs lock, which cannot go to another process';
      const env = { PYTHONWARNINGS: 'ignore::DeprecationWarning' };
      assert.deepEqual(
        await outcome(`python.exec(${JSON.stringify(DEFINITIONS)}, { method: '${method}' })`, { env }),
        printed(`ran\n[Point(x=13), Point(x=18)] [Point(x=20)]\n${locked}\nPoint(x=13)\n`),
      );
    });
  }
});
