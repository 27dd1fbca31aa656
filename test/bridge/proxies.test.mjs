// JavaScript's protocols, as Python's syntax reaches them.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { py, python, tuple } from 'pmc-bridge';
import { execute, project, pythonExecutable, root, runModule } from '../support/project.mjs';

const { eval: E, exec: X, lend } = python;

/** Runs Python's own assertions. */
const check = (source, variables) => {
  X(source, variables);
};
const checkAsync = (body, variables) =>
  X(`import asyncio\nasync def main():\n${body.replace(/^\n/, '')}`, variables).main();

class Box {
  constructor(fields) {
    Object.assign(this, fields);
  }
}

describe('methods', () => {
  it('keep their object, even from an own property', () => {
    function own() {
      return this.n;
    }
    own.label = 'mine';
    const box = new Box({ n: 4, own, arrow: () => 5 });
    check('assert (o.own(), o.own.label, o.arrow()) == (4, "mine", 5) and o.own == f and hash(o.own) == hash(f)', {
      o: box,
      f: own,
    });
    assert.equal(py`${box}.own`, own);
  });

  it('are the same each time, so that a listener can be removed', () => {
    const source = `
      class Listener:
          def hear(self): raise AssertionError
      listener = Listener()
      assert e.emit == e.emit
      for get in (lambda: print, lambda: listener.hear, lambda: e.setMaxListeners):
          e.on("x", get())
          e.off("x", get())
    `;
    const emitter = new EventEmitter();
    check(source, { e: emitter });
    assert.equal(emitter.listenerCount('x'), 0);
  });

  it('and properties named by a keyword take an underscore', () => {
    const box = new Box({ from: 1, in_: 2, in: 3 });
    check('assert (o.from_, o.in_) == (1, 2) and "from_" in dir(o)\no.from_ = 5\no.class_ = 6', { o: box });
    assert.deepEqual([box.from, box.class], [5, 6]);
  });
});

describe('classes', () => {
  it('construct when called, and work with isinstance', () => {
    const source = `
      box = Box(n=1)
      assert box.n == 1 and isinstance(box, Box) and not isinstance(1, Box)
      assert Emitter().listenerCount("x") == 0 and URL("http://a/b").pathname == "/b"
      assert Text(5) == "5" and old.new(3).n == 3 and Map([("a", 1)])["a"] == 1
    `;
    function old(n) {
      this.n = n;
    }
    check(source, { Box, Emitter: EventEmitter, URL, Text: String, old, Map });
  });
});

describe('functions', () => {
  it('have the signature that they were written with', () => {
    const kinds = (f) =>
      E('[p.kind.name[:5] for p in inspect.signature(f).parameters.values()]', {
        f,
        inspect: python.import('inspect'),
      }).join();
    assert.equal(
      kinds((x) => x),
      'POSIT',
    );
    assert.equal(
      kinds((x, y = Math.max(1, 2)) => x + y),
      'POSIT,POSIT',
    );
    assert.equal(
      kinds((x, ...rest) => [x, rest]),
      'POSIT,VAR_P,VAR_K',
    );
    assert.equal(
      kinds((x, { scale }) => x * scale),
      'POSIT,POSIT,VAR_K',
    );
    assert.equal(kinds(Math.atan2), 'POSIT,POSIT');
  });

  it('can be renamed and marked, and stay so', () => {
    const f = () => {};
    check('f.name = "stage"\nf.__version__ = 1.0', { f });
    assert.deepEqual([f.name, E('repr(f.__version__)', { f })], ['stage', '1.0']);
  });

  it('are coroutine functions if they are async', async () => {
    const body = `
      import inspect
      assert inspect.iscoroutinefunction(slow) and not inspect.iscoroutinefunction(plain)
      promise = slow(2)
      assert await asyncio.gather(asyncio.create_task(promise), asyncio.create_task(promise), slow(3)) == [2, 2, 3]`;
    await checkAsync(body, { slow: async (x) => sleep(2, x), plain: () => {} });
  });
});

describe('a proxy', () => {
  it('claims only the protocols that its object has', () => {
    const abc = python.import('collections.abc');
    const names = [
      'Iterable',
      'Iterator',
      'Generator',
      'AsyncIterable',
      'Sized',
      'Callable',
      'Awaitable',
      'Mapping',
      'Sequence',
      'Set',
    ];
    const claims = (value) => names.filter((name) => py`isinstance(${value}, ${abc[name]})`).join();
    assert.equal(claims(new Box()), '');
    assert.equal(
      claims(() => {}),
      'Callable',
    );
    assert.equal(claims(Promise.resolve()), 'Awaitable');
    assert.equal(claims(new URLSearchParams()), 'Iterable,Sized');
    assert.equal(claims((function* () {})()), 'Iterable,Iterator,Generator');
    assert.equal(claims(Readable.from([])), 'AsyncIterable');
    assert.equal(claims(lend([])), 'Iterable,Sized,Sequence');
    assert.equal(claims(lend({})), 'Iterable,Sized,Mapping');
    assert.equal(claims(lend(new Set())), 'Iterable,Sized,Set');
  });

  it('has length, items, membership and truth as its object means them', () => {
    class Registry extends Map {}
    class Row extends Array {}
    class Tags extends Set {}
    const source = `
      assert (len(m), m["a"], "a" in m, "size" in m, dict(m), bool(m)) == (1, 1, True, False, {"a": 1}, True)
      m["b"] = 2
      del m["a"]
      assert (len(row), row[-1], row[:1], 6 in row, 0 in row, bool(empty)) == (2, 6, [5], True, False, False)
      assert (o["n"], "n" in o, "x" in o, dict(o), bool(o)) == (1, True, False, {"n": 1, "length": 0}, True)
      o["k"] = 2
      assert "t" in tags and query["q"] == "x" and dict(query) == {"q": "x"} and {m: 1}[m]
      for container, key, expected in [(m, "a", KeyError), (row, 2, IndexError), (o, "x", KeyError), (tags, 0, TypeError)]:
          try: container[key]
          except expected: continue
          raise AssertionError(key)
    `;
    const [m, o] = [new Registry([['a', 1]]), new Box({ n: 1, length: 0 })];
    check(source, {
      m,
      o,
      row: Row.of(5, 6),
      empty: new Row(),
      tags: new Tags('t'),
      query: new URLSearchParams('q=x'),
    });
    assert.deepEqual([[...m], o.k], [[['b', 2]], 2]);
  });

  it('with a size is one element to numpy', () => {
    check('import numpy\narray = numpy.array([o, o])\nassert array.shape == (2,) and array[0] is o', {
      o: new Box({ size: 3 }),
    });
  });

  it('is a context manager if it is disposable', async () => {
    const log = [];
    const sync = new Box({ [Symbol.dispose]: () => log.push('sync') });
    const later = new Box({ [Symbol.asyncDispose]: () => sleep(2).then(() => log.push('async')) });
    check('with o as same: assert same is o\nassert not hasattr(later, "__enter__")', { o: sync, later });
    await checkAsync('  async with later, o: pass', { o: sync, later });
    assert.deepEqual(log, ['sync', 'sync', 'async']);
  });

  it('is awaitable if it has then', async () => {
    // biome-ignore lint/suspicious/noThenProperty: a thenable is what is tested
    const thenable = new Box({ then: (resolve) => resolve(7) });
    assert.equal(await py.async`await ${thenable}`, 7);
  });
});

describe('an Error', () => {
  it('can be raised, and comes out as itself', () => {
    const error = Object.assign(new RangeError('far'), { code: 'E_FAR' });
    const source = `
      import pmc
      assert (e.message, e.name, e.code, str(e)) == ("far", "RangeError", "E_FAR", "RangeError: far") and e is again
      try: thrower()
      except pmc.JsError as caught: assert caught.code == "E_FAR" and caught.value is e and isinstance(caught, cls)
      assert __import__("copy").copy(e) is e
      raise e
    `;
    const thrower = () => {
      throw error;
    };
    assert.throws(
      () => check(source, { e: error, again: error, cls: RangeError, thrower }),
      (thrown) => thrown === error,
    );
    assert.equal(py`${error}`, error);
  });
});

describe('a generator', () => {
  const log = [];
  beforeEach(() => log.splice(0));

  function* talk() {
    try {
      const heard = yield 1;
      try {
        yield 2 * heard;
      } catch (error) {
        yield `caught ${error.type}`;
      }
      return 'bye';
    } finally {
      log.push('closed');
    }
  }
  async function* talkLater() {
    return yield* talk();
  }

  it('takes next, send, throw and close, and returns a value', () => {
    const source = `
      g = talk()
      assert (next(g), g.send(3), g.throw(KeyError("k"))) == (1, 6, "caught KeyError")
      def outer(): yield (yield from talk())
      o = outer()
      assert (next(o), o.send(4), next(o)) == (1, 8, "bye")
      g.close()
      assert next(g, "ended") == "ended"
      try: talk().throw(KeyError)
      except KeyError: pass
    `;
    check(source, { talk });
    assert.equal(log.length, 2);
  });

  it('likewise when it is async', async () => {
    const body = `
      g = talk()
      assert (await anext(g), await g.asend(3), await g.athrow(KeyError("k"))) == (1, 6, "caught KeyError")
      await g.aclose()
      assert await anext(g, "ended") == "ended"`;
    await checkAsync(body, { talk: talkLater });
    assert.equal(log.length, 1);
  });

  it('stays open for iter, islice and in', () => {
    const source = `
      from itertools import islice
      assert iter(g) is g and 2 in g and next(x for x in g) == 3
      assert [list(islice(g, 2)), list(islice(g, 2))] == [[4, 5], [6]]
    `;
    check(source, {
      g: (function* () {
        yield* [1, 2, 3, 4, 5, 6];
      })(),
    });
    assert.throws(() => py`next(${new Box({ next: () => 0.5 })})`, /expected \{ value, done }/);
  });

  it('stays open for in where iterators have `includes`, which closes them', () => {
    const g = (function* () {
      yield* [1, 2];
    })();
    g.includes = () => g.return().done;
    check('assert 1 in g and next(g) == 2', { g });
  });

  it('is closed by break, as a Readable is', async () => {
    check('for _ in g: break', { g: talk() });
    assert.equal(log.length, 1);
    const stream = Readable.from(talkLater());
    const closed = new Promise((resolve) => stream.on('close', resolve));
    await checkAsync('  async for _ in stream: break', { stream });
    await closed;
    assert.equal(log.length, 2);
  });
});

describe('python.lend', () => {
  it("shows Python's writes, at any depth", () => {
    const data = { rows: [[3, 1, 2]], seen: new Set(), counts: new Map(), items: 1 };
    const source = `
      row = d["rows"][0]
      row.sort(); row.append(9); row.insert(0, 0); row[1:3] = [7]
      assert row.pop(0) == 0 and row == [7, 3, 9] and repr(row) == "[7, 3, 9]"
      del row[::2]
      d.seen.add((1, 2)); d.seen.add((1, 2)); d.seen.update("a"); d.seen.discard("a")
      for _ in range(2): d["counts"][1, 2] = d["counts"].get((1, 2), 0) + 1
      d.setdefault("more", []).extend(range(200_000))
      d["__proto__"] = 1
      assert "toString" not in d and dict(d.items())["items"] == 1 and d.pop("__proto__") == 1
    `;
    check(source, { d: lend(data) });
    assert.deepEqual(
      [data.rows, [...data.seen], [...data.counts], data.more.length],
      [[[3]], [tuple(1, 2)], [[tuple(1, 2), 2]], 200_000],
    );
    assert.equal(py`${lend(data)}`, data);
  });

  it('passes for the plain value', () => {
    const source = `
      import copy, pickle
      assert type(pickle.loads(pickle.dumps(a))) is list and isinstance(a, list) and max(a) == [2]
      twin = copy.deepcopy(a)
      twin[0].clear()
      a.sort()
      assert a * 2 == [[1], [2], [1], [2]] and twin == [[], [1]] and (d | {"b": 2}) == {"a": 1, "b": 2}
      s.intersection_update([1, 5])
      assert s.union([3]) == {1, 3}
    `;
    check(source, { a: lend([[2], [1]]), d: lend({ a: 1 }), s: lend(new Set([1, 2])) });
    assert.throws(() => lend(1), /expected an object to lend, found 1/);
  });
});

describe('pmc.js', () => {
  it('gives packages, files and the global object', async () => {
    const files = {
      'node_modules/greet/index.js': 'module.exports = { get: (name) => "hi " + name, options: { loud: false } }',
      'local.mjs': 'export class Counter { n = 0; add() { return ++this.n } }',
      'script.py': `
import threading
from pmc import js
greet = js.require("greet")
greet.options.loud = True
def run():
    js.globalThis.shared = js.globalThis.Math.max(1, 2)
    try: js.require("absent")
    except Exception as error: print(error.code)
    print(greet.get("you"), js.require("greet").options.loud, js.require("./local.mjs").Counter().add())
    print(js.require("node:path").posix.join("a", "b"), js.globalThis.JSON.stringify([1]))`,
    };
    const source = `import { python } from 'pmc-bridge';
      await python.async(python.import('./script.py')).run();
      console.log(globalThis.shared);`;
    assert.equal(await runModule(source, { files }), 'MODULE_NOT_FOUND\nhi you True 1\na/b [1]\n2\n');
  });

  it('says how to get a Node', async () => {
    const run = execute(pythonExecutable, ['-c', 'import pmc; pmc.js.require("fs")'], {
      cwd: project(),
      env: { PYTHONPATH: `${root}/python` },
    });
    await assert.rejects(run, /npx pmc run/);
  });
});
