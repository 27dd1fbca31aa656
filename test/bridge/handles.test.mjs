import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { kw, PythonError, python, tuple } from 'pmc-bridge';
import { runModule, temporaryFolder, writeFiles } from '../support/project.mjs';

const shapes = () =>
  python.exec(`
    import contextlib
    class Counter:
        def __init__(self, start=0): self.count = start
        def add(self, step=1, *, times=1):
            self.count += step * times
            return self.count
        def then(self): return 'then'
        @property
        def broken(self): raise ValueError('no value')
        def __str__(self): return f'count {self.count}'
        def __repr__(self): return f'Counter({self.count})'
    def describe(*args, **kwargs): return args, kwargs
    log = []
    def numbers():
        try:
            yield from range(5)
        finally:
            log.append('closed')
    @contextlib.contextmanager
    def managed():
        log.append('in')
        try:
            yield 7
        except KeyError:
            log.append('swallowed')
        finally:
            log.append('out')
  `);

describe('handles', () => {
  it('are called with or without new, and read, set and delete attributes', () => {
    const { Counter } = shapes();
    for (const counter of [Counter(1), new Counter(1)]) {
      assert.equal(counter.add(2, kw({ times: 3 })), 7);
      counter.count = 10n ** 20n;
      assert.equal(counter.count, 10n ** 20n);
      assert.ok('count' in counter && counter instanceof Counter);
      delete counter.count;
      assert.equal(counter.count, undefined);
    }
  });

  it('report an attribute that raises anything but AttributeError', () => {
    assert.throws(() => shapes().Counter().broken, { type: 'ValueError', message: 'no value' });
  });

  it('take a bare object as a dict, and kw only last', () => {
    const { describe } = shapes();
    assert.deepEqual(describe({ a: 1 }, kw({ b: 2 })), tuple(tuple({ a: 1 }), { b: 2 }));
    assert.throws(() => kw(new Map()), /expected an object of keyword arguments, found a Map/);
    assert.throws(() => describe(kw({ b: 2 }), 1), /last argument.* at args\[0\]/);
    assert.throws(() => describe(kw({ b: [Symbol('s')] })), /at kwargs\.b\[0\]/);
  });

  it('are the original object when passed back', () => {
    const counter = shapes().Counter();
    assert.equal(python.eval('a is b[0]', { a: counter, b: [counter] }), true);
    const [first, second] = python.eval('[a, a]', { a: counter });
    assert.equal(first, second);
  });

  it('print as Python does, and can be awaited', async () => {
    const counter = shapes().Counter(3);
    assert.equal(`${counter}`, 'count 3');
    assert.equal(counter.toString(), 'count 3');
    assert.equal(inspect([counter]), '[ Counter(3) ]');
    assert.equal(await counter, counter);
    assert.equal(python.getAttr(counter, 'then')(), 'then');
    assert.equal(+python.ref(2.5), 2.5);
  });

  it('work where a function is expected', () => {
    const abs = python.eval('abs');
    assert.equal(abs.call(null, -1) + abs.apply(null, [-2]) + abs.bind(null, -4)(), 7);
    assert.equal(typeof python.eval('object()'), 'object');
  });

  it('iterate, and close a generator on break but not a file', () => {
    const module = shapes();
    assert.deepEqual([...module.numbers()], [0, 1, 2, 3, 4]);
    const generator = module.numbers();
    for (const _ of generator) break;
    assert.deepEqual(module.log, ['closed', 'closed']);
    const file = python.import('io').StringIO('a\nb\n');
    for (const _ of file) break;
    assert.equal(file.read(), 'b\n');
  });

  it('free their object on release or dispose, and fail clearly afterwards', () => {
    for (const free of [python.release, (handle) => handle[Symbol.dispose]()]) {
      const counter = shapes().Counter();
      const alive = python.import('weakref').ref(counter);
      free(counter);
      assert.equal(alive(), null);
      free(counter);
      assert.throws(() => counter.count, /released/);
      assert.throws(() => python.eval('x', { x: [counter] }), /released at vars\.x\[0\]/);
      assert.match(inspect(counter), /released/);
    }
  });

  it('fetch a function again after its handle was released or it was replaced', () => {
    const module = python.exec('def f(): return 1');
    python.release(module.f);
    assert.equal(module.f(), 1);
    module.f = python.eval('lambda: 2');
    assert.equal(module.f(), 2);
  });

  it('change containers in place through python.ref', () => {
    const module = shapes();
    const log = python.ref(module).log;
    log.append([1]);
    python.getItem(log, 0).append(2);
    python.setItem(python.getItem(log, -1), 0, 'one');
    assert.deepEqual([module.log, python.len(log), python.toJS(log)], [[['one', 2]], 1, [['one', 2]]]);
  });

  it('enter and leave context managers', async () => {
    const module = shapes();
    assert.equal(
      python.with(module.managed(), (value) => value + 1),
      8,
    );
    python.with(module.managed(), () => python.eval('{}["k"]'));
    const mine = new Error('mine');
    await assert.rejects(
      python.with(module.managed(), async () => {
        await null;
        python.ref(module).log.append('body');
        throw mine;
      }),
      (error) => error === mine,
    );
    assert.deepEqual(module.log, ['in', 'out', 'in', 'swallowed', 'out', 'in', 'body', 'out']);
  });
});

describe('handles in JavaScript syntax', () => {
  it('read and write items by integer, where the object has items', async () => {
    const queue = python.import('collections').deque(['a', [1], 'c']);
    queue[-1] = 'z';
    assert.deepEqual([queue[0], queue[1], queue[2], queue['01']], ['a', [1], 'z', undefined]);
    python.ref(queue)[1].append(2);
    assert.deepEqual(queue[1], [1, 2]);
    assert.equal(await python.async(queue)[2], 'z');
    assert.throws(() => queue[3], { type: 'IndexError' });
    assert.equal(python.eval('object()')[0], undefined);
  });

  it('refuse arithmetic and comparison unless they are numbers', () => {
    const series = python.ref(python.import('numpy')).arange(3);
    assert.throws(() => series > 1, /expected a number for a JavaScript operator, found ndarray/);
    assert.equal(python.ref(2.5) * 2, 5);
  });

  it('give JSON their data, or else their text', () => {
    const value = python.eval('[deque([1, path]), path]', {
      deque: python.import('collections').deque,
      path: python.import('pathlib').PurePosixPath('a/b'),
    });
    assert.equal(JSON.stringify(value), '[[1,"a/b"],"a/b"]');
  });
});

describe('errors', () => {
  it('have the plain attributes of the exception', () => {
    const attributes = { errno: 2, strerror: 'gone', filename: 'a.txt', retry: true };
    const source = `
      error = OSError(2, 'gone', 'a.txt')
      error.retry, error.source, error._private, error.huge = True, object(), 1, 2 ** 70
      raise error`;
    assert.throws(() => python.exec(source), { type: 'FileNotFoundError', attributes });
  });

  it('carry the type, message, traceback, cause and frames of both languages', function callerInJs() {
    const module = python.exec(`
      def inner(): return {}['k']
      def outer():
          try: inner()
          except KeyError as error: raise ValueError('bad') from error
    `);
    assert.throws(
      () => module.outer(),
      (error) => {
        assert.ok(error instanceof PythonError && error instanceof Error);
        assert.deepEqual([error.type, error.message, error.cause.type], ['ValueError', 'bad', 'KeyError']);
        assert.match(error.traceback, /in inner[\s\S]*raise ValueError\('bad'\)/);
        assert.match(error.stack, /^PythonError: ValueError: bad\n {4}at outer \(.*:5\)\n[\s\S]*callerInJs/);
        return true;
      },
    );
  });

  it('include sys.exit, KeyboardInterrupt, bad syntax and an exception that cannot print', () => {
    assert.throws(() => python.import('sys').exit(3), { type: 'SystemExit', message: '3' });
    assert.throws(() => python.exec('raise KeyboardInterrupt'), { type: 'KeyboardInterrupt' });
    assert.throws(() => python.eval('1 +'), { type: 'SyntaxError' });
    assert.throws(() => python.exec('class E(Exception):\n  __str__ = None\nraise E'), { type: 'E' });
  });
});

describe('modules', () => {
  it('load by path or URL, with their neighbours, once', () => {
    const folder = temporaryFolder();
    writeFiles(folder, { 'main_part.py': 'from next_door import value', 'next_door.py': 'value = 4' });
    const module = python.import(join(folder, 'main_part.py'));
    assert.equal(module.value, 4);
    assert.ok(python.eval('a is b', { a: module, b: python.import(pathToFileURL(join(folder, 'main_part.py'))) }));
    assert.throws(() => python.import(join(folder, 'absent.py')), /ModuleNotFoundError.*absent\.py/);
  });

  it('keep apart files of one name, and leave the standard library visible', () => {
    const folder = temporaryFolder();
    writeFiles(folder, { 'a/colorsys.py': 'who = "a"', 'b/colorsys.py': 'who = "b"', 'a/my-file.py': 'who = "c"' });
    const whose = ['a/colorsys.py', 'b/colorsys.py', 'a/my-file.py'].map(
      (file) => python.import(join(folder, file)).who,
    );
    assert.deepEqual(whose, ['a', 'b', 'c']);
    assert.ok('rgb_to_hsv' in python.import('colorsys'));
  });

  it("import their own folder's neighbours", () => {
    const folder = temporaryFolder();
    for (const side of 'ab') {
      const importer = 'import shared_name\nwho = shared_name.who';
      const files = { 'first.py': importer, 'second.py': importer, 'shared_name.py': `who = ["${side}"]` };
      writeFiles(join(folder, side), files);
    }
    const modules = ['a/first', 'b/first', 'a/second', 'b/second'].map((name) =>
      python.import(join(folder, `${name}.py`)),
    );
    assert.deepEqual(
      modules.flatMap((module) => module.who),
      [...'abab'],
    );
    const displaced = python.import(join(folder, 'a/shared_name.py'));
    assert.ok(python.eval('m[0].who is m[2].who is displaced.who', { m: modules, displaced }));
  });

  it('keep apart packages of one name, with or without __init__.py, also on reload', () => {
    const folder = temporaryFolder();
    for (const side of 'ab') {
      const source = `who = "${side}"`;
      writeFiles(join(folder, side), {
        'twin/__init__.py': '',
        'twin/part.py': source,
        'twin/entry.py': 'from . import part\nimport bare_twin.part\nwho = part.who + bare_twin.part.who',
        'bare_twin/part.py': source,
      });
    }
    const [a, b] = ['a', 'b'].map((side) => python.import(join(folder, side, 'twin/entry.py')));
    assert.deepEqual([a.who, b.who, python.reload(a).who], ['aa', 'bb', 'aa']);
  });

  it('can be unpickled by a spawned process, whatever their names', async () => {
    const work = `import multiprocessing
def square(x): return x * x
def run():
    with multiprocessing.get_context("spawn").Pool(1) as pool: return pool.map(square, [3])`;
    const source = `import { python } from 'pmc-bridge';
      console.log(['./my-work.py', './colorsys.py'].flatMap((file) => python.import(file).run()).join());`;
    assert.equal(await runModule(source, { files: { 'my-work.py': work, 'colorsys.py': work } }), '9,9\n');
  });

  it('resolve relative imports inside a package', () => {
    const folder = temporaryFolder();
    writeFiles(folder, { 'parcel/__init__.py': '', 'parcel/a.py': 'from .b import x', 'parcel/b.py': 'x = 5' });
    assert.equal(python.import(join(folder, 'parcel/a.py')).x, 5);
  });

  it('reload after an edit of the same size in the same second', () => {
    const file = join(temporaryFolder(), 'edited.py');
    writeFileSync(file, 'def f(): return 1');
    const module = python.import(file);
    assert.equal(module.f(), 1);
    writeFileSync(file, 'def f(): return 2');
    assert.equal(python.reload(module).f(), 2);
  });

  it('from source bind variables as values, and serve pickle and typing', () => {
    const text = '"); import os #';
    assert.deepEqual(python.eval('[text for _ in range(1)]', { text }), [text]);
    const module = python.exec(`
      import dataclasses, pickle, typing
      @dataclasses.dataclass
      class Node:
          next: "Node | None" = None
      def check(): return pickle.loads(pickle.dumps(Node())) == Node(), list(typing.get_type_hints(Node))
    `);
    assert.deepEqual(module.check(), tuple(true, ['next']));
  });
});
