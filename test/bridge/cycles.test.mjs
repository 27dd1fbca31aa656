import assert from 'node:assert/strict';
import { outcome, printed } from '../support/child.mjs';
import { runModule } from '../support/project.mjs';

const SOURCE = `
import threading, time, weakref
alive = weakref.WeakSet()
log = []
class Model:
    def __init__(self, f=None):
        self.f = f
        alive.add(self)
    def predict(self, x): return self.f(x)
class Closing(Model):
    def __del__(self):
        try: log.append(self.f("closed"))
        except Exception as error: log.append(str(error))
class Curious(Model):
    def __del__(self):
        thread = threading.Thread(target=lambda: log.append(len(list(alive))))
        thread.start()
        thread.join()
def count(): return len(alive)
def fail(model): raise ValueError(model)
def mark(f, value): f.__wrapped__ = value
def take(holder, name): return Model(getattr(holder, name))
def watch(model): weakref.finalize(model, log.append, "gone")

stopping = threading.Event()
calls = []
def visit():
    kept = []
    while not stopping.is_set():
        try: models = list(alive)
        except RuntimeError: continue
        # Each is reached by a weak reference alone, and called after the next collection.
        kept, due = models[-3:], kept
        del models
        for model in due:
            try: calls.append(model.f is None or model.predict(1) is model)
            except Exception as error: calls.append(str(error))
        due = model = None
        time.sleep(0.001)
`;

/** Without --expose-gc. `body` runs in a function of its own, and must leave nothing behind. */
const program = (body) => `
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { python } from 'pmc-bridge';
const py = python.import('./models.py');
const collect = () => python.stats({ collect: true });
function assertCollected(make) {
  const before = collect();
  for (let i = 0; i < 3; i++) make();
  assert.ok(py.count() > 0, String(make));
  collect();
  assert.deepEqual([collect(), py.count()], [before, 0], String(make));
}
${body}
console.log('finished');`;

async function run(body, { inWorker = false } = {}) {
  const files = { 'models.py': SOURCE, 'worker.mjs': program(body) };
  const main = inWorker ? "new (await import('node:worker_threads')).Worker('./worker.mjs')" : program(body);
  assert.equal(await runModule(main, { files, flags: ['--no-concurrent-recompilation'] }), 'finished\n');
}

const SHAPES = `
  assertCollected(() => {
    const model = py.Model((p) => p);
    [1, 2].map((row) => model.predict(row));
  });
  assertCollected(() => {
    const model = py.Model();
    const { predict } = model;
    model.f = () => predict;
  });
  assertCollected(() => {
    const state = { items: [] };
    state.items.push(py.Model(python.lend(state)));
  });
  assertCollected(() => {
    const model = py.Model();
    try {
      py.fail(model);
    } catch (error) {
      model.f = () => error.exception;
    }
  });
  assertCollected(() => {
    const model = py.Model();
    model.f = Object.assign(new Error('kept as a value'), { model });
  });
  assertCollected(() => {
    const f = () => {};
    py.mark(f, py.Model(f));
  });
  assertCollected(() => {
    const owner = new (class { method() {} })();
    owner.model = py.take(owner, 'method');
  });
  assertCollected(() => {
    const module = python.exec('model = Model(f)\\ndef get(): return model', { Model: py.Model, f: () => module });
  });
  assertCollected(() => {
    const later = python.async(py.Model(() => later));
  });
  assertCollected(() => {
    let last = py.Model(() => last);
    for (let link = 0; link < 2000; link++) {
      const next = last;
      last = py.Model(() => next);
    }
  });
  const storage = new AsyncLocalStorage();
  assertCollected(() => {
    const model = py.Model();
    storage.run({ model }, () => (model.f = Math.abs));
  });`;

describe('a cycle through both heaps', () => {
  it('is collected, whatever closes it', () => run(SHAPES));

  it('is collected in a worker', () => run(SHAPES, { inWorker: true }));

  it('is collected when a JavaScript subclass makes it, and so is the class', () =>
    run(`
      class Private extends py.Model { #n = 7; n() { return this.#n; } }
      class Arrow extends py.Model { twice = (x) => 2 * this.predict(x); }
      class Listing extends py.Model { items = [this]; }
      const inPython = python.eval('lambda *all: lambda i: all[i]');
      const make = () => inPython(new Private(), new Arrow(Math.abs), new Listing());
      (() => {
        const kept = make();
        collect();
        assert.deepEqual([kept(0).n(), kept(1).twice(-2)], [7, 4]);
        assert.equal(kept(2).items[0], kept(2));
      })();
      for (const Class of [Private, Arrow, Listing]) assertCollected(() => void new Class());
      assertCollected(() => {
        class Dropped extends py.Model { #n = 1; predict(x) { return this.#n + x; } }
        assert.equal(python.eval('m.predict(1)', { m: new Dropped() }), 2);
      });
      const names = python.eval('[each.__name__ for each in M.__subclasses__()]', { M: py.Model });
      assert.deepEqual(names, ['Closing', 'Curious', 'Private', 'Arrow', 'Listing']);`));

  it('stays while a WeakRef of this turn, a pending call or a stored context needs it', () =>
    run(`
      const make = () => { const model = py.Model((x) => [model, x][1]); return model; };
      const weak = new WeakRef(make());
      const storage = new AsyncLocalStorage();
      const stored = storage.run({ user: 'first' }, () => py.Model(() => storage.getStore().user));
      const start = () => Promise.all(Array.from({ length: 50 }, (_, i) => python.async(make()).predict(i)));
      const pending = start();
      collect();
      assert.deepEqual([weak.deref().predict(5), stored.predict(0)], [5, 'first']);
      assert.deepEqual(await pending, [...Array(50).keys()]);
      await sleep(1);
      collect();
      assert.deepEqual([weak.deref(), py.count()], [undefined, 1]);`));

  it('runs its finalizers, which keep their callbacks unless they are part of it', () =>
    run(`
      const closing = () => py.Closing((text) => text);
      assertCollected(() => {
        const model = py.Model(() => [model, other]);
        const other = closing();
      });
      assert.deepEqual(py.log, ['closed', 'closed', 'closed']);
      python.exec('py.log.clear()', { py });
      assertCollected(() => {
        const model = py.Closing(() => model);
        py.watch(model);
      });
      assert.equal(py.log.filter((line) => line === 'gone').length, 3);
      assert.equal(py.log.filter((line) => /was collected, with the reference cycle/.test(line)).length, 3);`));

  it("is out of every thread's reach before the first of its objects is freed", () =>
    run(`
      assertCollected(() => {
        const model = py.Curious(() => model);
      });
      assert.deepEqual(py.log, [0, 0, 0]);`));

  it('never dangles for a thread that finds it by a weak reference', () =>
    run(`
      const visiting = [1, 2].map(() => python.async(py).visit());
      const make = () => { const model = py.Model(); model.f = () => model; };
      for (let round = 0; round < 25; round++) {
        for (let i = 0; i < 20; i++) make();
        await sleep(3);
        collect();
      }
      py.stopping.set();
      await Promise.all(visiting);
      assert.deepEqual(new Set(py.calls), new Set([true]));
      collect();
      assert.equal(py.count(), 0);`));
});

// Each node is one side's object, with edges to any others. Plain numbers model the same graph.
const GRAPHS = `
const graph = python.exec(\`
import weakref
alive = weakref.WeakValueDictionary()
roots = {}
class Node:
    def __init__(self, id):
        self.id, self.edges = id, []
        alive[id] = self
    def link(self, other, how):
        self.edges.append([lambda: other, [other].copy, {0: (other,)}.values, (other,).__iter__][how])
    def unlink(self): self.edges.pop()
    def edge(self, index):
        found = self.edges[index]()
        while not isinstance(found, Node) and type(found).__name__ not in ("JsObject", "JsFunction"):
            found = next(iter(found))
        return found
class Final(Node):
    def __del__(self): pass
def root(id, node): roots[id] = node
def unroot(id): roots.pop(id, None)
def rooted(id): return roots[id]
def ids(): return list(alive)
\`);
class Node {
  edges = [];
  constructor(id) { this.id = id; }
  link(other) { this.edges.push(other); }
  unlink() { this.edges.pop(); }
  edge(index) { return this.edges[index]; }
}
let seed = 1;
const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
const edges = [];
const inPython = new Set();
const [jsRoots, pythonRoots] = [new Map(), new Set()];

/** Walks the real objects, and checks each against the model. */
function reachable() {
  const found = new Map([...jsRoots, ...[...pythonRoots].map((id) => [id, graph.rooted(id)])]);
  for (const [id, node] of found) {
    assert.equal(node.id, id);
    edges[id].forEach((to, index) => {
      const next = node.edge(index);
      if (found.has(to)) assert.ok(found.get(to) === next, \`the edge from \${id} to \${to}\`);
      else found.set(to, next);
    });
  }
  return found;
}

function change() {
  const nodes = [...reachable()];
  for (let count = 0; count < 30; count++) {
    const id = edges.push([]) - 1;
    const kind = below(5);
    if (kind < 3) inPython.add(id);
    nodes.push([id, kind < 2 ? graph.Node(id) : kind < 3 ? graph.Final(id) : new Node(id)]);
  }
  const any = () => nodes[below(nodes.length)];
  for (let count = 0; count < 50; count++) {
    const [[from, source], [to, target]] = [any(), any()];
    if (below(6) > 0) {
      source.link(target, below(4));
      edges[from].push(to);
    } else if (edges[from].pop() !== undefined) source.unlink();
  }
  for (const id of jsRoots.keys()) if (below(2)) jsRoots.delete(id);
  for (const id of pythonRoots) if (below(2) && pythonRoots.delete(id)) graph.unroot(id);
  jsRoots.set(...any());
  const [id, node] = any();
  graph.root(id, node);
  pythonRoots.add(id);
}

const reachableInPython = () => new Set([...reachable().keys()].filter((id) => inPython.has(id)));
for (let round = 0; round < 40; round++) {
  change();
  collect();
  const expected = reachableInPython();
  // What a finalizer or a dead cycle of Python's own held takes a further collection.
  for (let more = 0; more < 5 && graph.ids().length > expected.size; more++) collect();
  assert.deepEqual(new Set(graph.ids()), expected);
}
assert.ok(graph.ids().length < inPython.size / 2);`;

describe('random graphs over both heaps', () => {
  it('keep all that either side can reach, and nothing else', () => run(GRAPHS));
});

describe("a program whose growth is all in JavaScript's heap", () => {
  it('is not stopped to look for cycles', async () => {
    const source = `
      const { count } = python.exec(\`
        import gc
        full = []
        gc.callbacks.append(lambda phase, info: info["generation"] == 2 and full.append(phase))
        def count(): return len(full)\`);
      const kept = [];
      while (kept.length < 3000) kept.push(new Array(10_000).fill(count()));
      console.log(count());`;
    assert.deepEqual(await outcome(source), printed('0\n'));
  });
});
