// Each operation crossed with each awkward state, in child processes where a crash or a hang is the failure.
import assert from 'node:assert/strict';
import { runModule } from '../support/project.mjs';

const files = {
  'subject.py': `
import asyncio, contextlib, threading, time
class Subject(bytearray):
    def __call__(self, f): return [f(), f()]
    def __iter__(self):
        for _ in range(3): yield self.hook()
    def __enter__(self): return self.hook()
    def __exit__(self, *error): self.hook()
    def __str__(self): return str(self.hook())
    @property
    def value(self): return self.hook()
    async def coroutine(self, x): return [await x, self.hook()]
    async def stream(self):
        for _ in range(3): yield self.hook()
    def threaded(self):
        thread = threading.Thread(target=lambda: self.quietly(), daemon=True)
        thread.start()
        thread.join()
    def quietly(self):
        with contextlib.suppress(Exception): self.hook()
    def __del__(self): self.quietly()
`,
  'operations.mjs': `
import { python } from 'pmc-bridge';
export function subject(hook) {
  const made = python.import('./subject.py').Subject(8);
  made.hook = hook;
  return made;
}
const drain = async (iterable) => { for await (const _ of iterable); };
export const operations = {
  call: (s, hook) => s(hook),
  getter: (s, hook) => s({ get x() { return hook(); } }),
  attribute: (s) => s.value,
  text: (s) => String(s),
  iterate: (s) => [...s],
  with: (s, hook) => python.with(s, hook),
  view: (s, hook) => { const view = python.view(s); hook(); view.data.fill(1); },
  threaded: (s) => s.threaded(),
  asyncCall: (s, hook, options) => python.async(s, options)(hook),
  asyncAttribute: (s, hook, options) => python.async(s, options).value,
  ordered: (s, hook, options) => python.async(s, { ...options, ordered: true })(hook),
  coroutine: (s, hook, options) => python.async(s, options).coroutine(Promise.resolve(1)),
  generator: (s, hook, options) => drain(python.async(s, options)),
  asyncGenerator: (s, hook, options) => drain(python.async(s, options).stream()),
};
/** Runs one operation, with \`disturb(subject)\` called in the middle of it. Gives 'ok' or the error. */
export async function attempt(name, disturb, options) {
  let disturbed = false;
  const hook = () => { if (!disturbed) { disturbed = true; disturb(s, hook); } return 1; };
  const s = subject(hook);
  try { await operations[name](s, hook, options); return 'ok'; } catch (error) { return String(error); }
  finally { disturbed = true; python.release(s); }
}
`,
  'worker.mjs': `
import { parentPort, workerData } from 'node:worker_threads';
import { attempt } from './operations.mjs';
const { name, ending } = workerData;
await attempt(name, () => {
  if (ending === 'exit') process.exit(0);
  parentPort.postMessage('now');
  for (;;);
});
parentPort.postMessage('now');
`,
};

const PRELUDE = `
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { python } from 'pmc-bridge';
import { attempt, operations, subject } from './operations.mjs';
const names = Object.keys(operations);
`;

const run = (source, options) => runModule(PRELUDE + source, { files, ...options });

/** `outcome` is an expression of `name`. Returns its value for each operation. */
async function outcomes(outcome) {
  const output = await run(`
    const results = {};
    for (const name of names) results[name] = await (${outcome});
    console.log(JSON.stringify([results, python.eval('1 + 1')]));`);
  const [results, afterwards] = JSON.parse(output);
  assert.equal(afterwards, 2);
  return Object.entries(results);
}

describe('every operation', () => {
  it('fails clearly on a released handle', async () => {
    const outcome = `(async () => { const s = subject(() => 1); python.release(s); await operations[name](s, () => 1); })().catch(String)`;
    for (const [name, result] of await outcomes(outcome)) assert.match(result, /released/, name);
  });

  it('finishes or fails clearly when its handle is released meanwhile', async () => {
    for (const [name, result] of await outcomes('attempt(name, (s) => python.release(s))')) {
      assert.match(result, /^ok$|released/, name);
    }
  });

  it('can be re-entered by every other', async () => {
    const reenter = `(s, hook) => { for (const other of names) (async () => operations[other](s, hook))().catch(() => {}); }`;
    for (const [name, result] of await outcomes(`attempt(name, ${reenter})`)) {
      assert.match(result, name === 'getter' ? /not callable/ : /^ok$/, name);
    }
  });

  it('rejects when aborted meanwhile, if it is asynchronous', async () => {
    const outcome = '((stop) => attempt(name, () => stop.abort(), { signal: stop.signal }))(new AbortController())';
    const aborted = (await outcomes(outcome)).filter(([, result]) => result.includes('AbortError'));
    assert.deepEqual(
      aborted.map(([name]) => name),
      ['asyncCall', 'asyncAttribute', 'ordered', 'coroutine', 'generator', 'asyncGenerator'],
    );
  });

  for (const ending of ['terminate', 'exit']) {
    it(`harms nobody when its worker meets ${ending}`, async () => {
      const outcome = `(async () => {
        const worker = new Worker('./worker.mjs', { workerData: { name, ending: '${ending}' } });
        worker.on('message', () => worker.terminate());
        await once(worker, 'exit');
        return python.async(python.eval('abs'))(-1);
      })()`;
      for (const [name, result] of await outcomes(outcome)) assert.equal(result, 1, name);
    });
  }

  it('lets the process exit in the middle of it', async () => {
    for (const name of JSON.parse(await run('console.log(JSON.stringify(names))'))) {
      const source = `
        python.exec('import atexit; atexit.register(print, "bye")');
        await attempt('${name}', () => process.exit(0));`;
      assert.equal(await run(source), 'bye\n', name);
    }
  });
});

describe('workers', () => {
  const inWorker = `
    const inWorker = (source, workerData) => new Worker(
      "const { python } = require('pmc-bridge'); const { parentPort, workerData } = require('node:worker_threads');" +
        source, { eval: true, workerData });`;

  it('start Python and use it all at once', async () => {
    const source = `${inWorker}
      const results = await Promise.all([1, 2, 3, 4].map((n) => once(inWorker(\`
        const sum = python.eval('lambda f, n: sum(f(i) for i in range(n))');
        python.async(sum)((i) => i * workerData, 100).then((a) => parentPort.postMessage(a + sum((i) => i, 100)));
      \`, n), 'message')));
      console.log(results.join());`;
    assert.equal(await run(source), '9900,14850,19800,24750\n');
  });

  it('leave their memory behind for Python, and their functions fail clearly', async () => {
    const source = `${inWorker}
      const store = python.import('builtins');
      await once(inWorker("Object.assign(python.import('builtins'), { kept: new Float64Array(1e6).fill(2), f: () => 1 })"), 'exit');
      gc();
      console.log(python.eval('float(kept.sum())'), store.kept[5]);
      delete store.kept;
      gc();
      python.stats();
      try { store.f(); } catch (error) { console.log(error.message); }`;
    assert.equal(
      await run(source, { flags: ['--expose-gc'] }),
      '2000000 2\nthe JavaScript thread that owns this object has ended\n',
    );
  });

  it('run the exit handlers when only a worker used Python', async () => {
    const source = `${inWorker} inWorker(\`python.exec('import atexit; atexit.register(print, "bye")')\`);`;
    assert.equal(await run(source), 'bye\n');
  });
});

describe('shared memory', () => {
  const moves = `
    const np = python.import('numpy');
    const churn = async () => {
      for (let i = 0; i < 3; i++) { gc(); python.stats(); np.full(1e6, -1); new Float64Array(1e6).fill(-1); await new Promise(setImmediate); }
    };
    const moves = [
      (buffer) => structuredClone(buffer, { transfer: [buffer] }),
      (buffer) => { const { port1 } = new MessageChannel(); port1.postMessage(buffer, [buffer]); port1.close(); },
      ...(ArrayBuffer.prototype.transfer ? [(b) => b.transfer(), (b) => b.transfer(8), (b) => b.transfer(1.6e7), (b) => b.transfer().transferToFixedLength(8)] : []),
    ];`;
  const check = (source) => run(`import assert from 'node:assert';${moves}${source}`, { flags: ['--expose-gc'] });

  it('that JavaScript lent outlives any transfer or resize', () =>
    check(`
      for (const move of moves) {
        const array = new Float64Array(1e6).fill(3);
        const kept = python.ref(array);
        move(array.buffer);
        await churn();
        assert.equal(kept.sum(), 3e6);
        assert.equal(python.toJS(kept)[999999], 3);
      }
      const buffer = new ArrayBuffer(8e6, { maxByteLength: 9e6 });
      const kept = python.ref(new Float64Array(buffer).fill(3));
      buffer.resize(0);
      assert.equal(kept.sum(), 3e6);`));

  it('that Python lent outlives any transfer, and refuses a resize', () =>
    check(`
      for (const move of moves) {
        const moved = move(np.full(1e6, 2.5).buffer);
        await churn();
        if (moved) assert.equal(new Float64Array(moved)[0], 2.5);
      }
      const owner = python.exec('import array, numpy\\na = numpy.ones(10); b = array.array("d", [1]); c = bytearray(8)');
      const views = [owner.a, owner.b, python.view(python.ref(owner).c)];
      for (const resize of ['m.a.resize(10**6, refcheck=False)', 'm.b.extend([1] * 999)', 'm.c.clear()']) {
        assert.throws(() => python.eval(resize, { m: owner }), /resize|re-sized/);
      }
      assert.equal(views[0][9], 1);`));

  it('is empty after python.release, and whole for its other holders', () =>
    check(`
      const array = np.ones(1e6);
      const part = array.subarray(5);
      const kept = python.ref(part);
      python.release(array);
      await churn();
      assert.deepEqual([array.length, part.length, kept.sum()], [0, 0, 999995]);
      assert.throws(() => np.sum(array), /detached/);`));
});
