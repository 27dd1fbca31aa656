// Python's data model, as JavaScript's syntax and protocols reach it.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { start as startRepl } from 'node:repl';
import { PassThrough } from 'node:stream';
import { inspect, isDeepStrictEqual } from 'node:util';
import { Decimal, FrozenSet, float, kw, PlainDate, PythonError, py, python, Slice, tuple } from 'pmc-bridge';
import { runModule } from '../support/project.mjs';

const { eval: E, exec: X, ref: R } = python;
const repr = (value) => E('repr(value)', { value });

describe("a caller's frame", () => {
  const probes = () =>
    X(`
      import sys
      def caller(depth=1): return sys._getframe(depth).f_code.co_name
      class Probe:
          def __init__(self): self.made = caller(2)
          @property
          def read(self): return caller(2)
          @read.setter
          def read(self, value): self.made = caller(2)
          def __add__(self, other): return caller(2)
          def __getitem__(self, key): return caller(2)
          def __iter__(self): yield caller(2)
          def __str__(self): return caller(2)
    `);

  it('is there however Python is reached', async () => {
    const module = probes();
    const probe = new module.Probe();
    const seen = [module.caller(), probe.made, probe.read, py`${probe} + 1`, probe[0], ...probe, String(probe)];
    probe.read = 1;
    seen.push(probe.made, await python.async(module).caller(), await python.async(probe).read);
    assert.ok(seen.every((name) => typeof name === 'string'));
    assert.equal(module.caller(), '<module>');
  });

  it("works like a script's top level", () => {
    const builtins = python.import('builtins');
    assert.equal(builtins.eval('1'), 1);
    builtins.exec('frame_test = 5');
    assert.equal(builtins.eval('frame_test'), 5);
    builtins.exec('del frame_test');
    assert.equal(builtins.type('S', tuple(), {}).__module__, '__main__');
    assert.match(inspect(E('type("S", (), {})()')), /S object/);
  });

  it('stays out of tracebacks', () => {
    assert.throws(
      () => X('def f(): 1 / 0').f(),
      (error) => error.traceback.match(/File /g).length === 1 && !error.stack.includes('<javascript>'),
    );
  });
});

describe('identity', () => {
  it("is Python's `is`, within each sort of handle", async () => {
    const module = X('import enum\nState = enum.Enum("State", "NEW DONE")\ndef state(): return State.DONE');
    assert.equal(module.state(), module.State.DONE);
    assert.notEqual(module.state(), module.State.NEW);
    assert.equal(await python.async(module).state(), module.State.DONE);
    assert.equal(E('{State.DONE: 7}', { State: module.State }).get(module.state()), 7);
    assert.equal(R(module).state(), R(module.State.DONE));
    assert.notEqual(R(module).state(), module.state());
    assert.equal(python.async(module).state, python.async(module).state);
  });

  it('makes one handle of a method, so that a listener can be removed', () => {
    const seen = R([]);
    const emitter = new EventEmitter().on('x', seen.append);
    emitter.emit('x', 1);
    emitter.off('x', seen.append).emit('x', 2);
    assert.deepEqual([...seen], [1]);
  });

  it('keeps an object until each crossing is released', () => {
    const module = X('import weakref\nclass A: pass\nheld = [A()]\nalive = weakref.ref(held[0])');
    const [first, second] = E('held * 2', { held: R(module).held });
    const third = E('held.pop()', { held: R(module).held });
    for (const handle of [first, second]) python.release(handle);
    assert.match(inspect(third), /A object/);
    third[Symbol.dispose]();
    assert.equal(module.alive(), null);
    assert.throws(() => first.x, /released/);
  });
});

describe('keys that are objects', () => {
  it('are found by value in a Map', () => {
    const source =
      '{(1, 1): "pair", (1, (2.0, "x")): "deep", frozenset({1, 2}): "set", b"k": "bytes", d: "day", n: "n", p: "path"}';
    const { PurePosixPath } = python.import('pathlib');
    const map = E(source, { d: new PlainDate(2024, 1, 2), n: new Decimal('1.5'), p: PurePosixPath('a') });
    const keys = [
      tuple(1, 1),
      [1, [2, 'x']],
      new FrozenSet([2, 1]),
      Buffer.from('k'),
      new PlainDate(2024, 1, 2),
      new Decimal('1.5'),
      PurePosixPath('a'),
    ];
    assert.deepEqual(
      keys.map((key) => map.get(key)),
      [...map.values()],
    );
    assert.equal(map.get(tuple('1', 1)), undefined);
    assert.equal(map.set(tuple(1, 1), 'again').set(tuple(9), 1).set(tuple(9), 2).size, 8);
    assert.ok(map.delete(tuple(1, 1)) && !map.has(tuple(1, 1)) && map.get([9]) === 2);
  });

  it('unless they are mutable, or released', () => {
    const key = E('object()');
    const map = E('{(0,): 0, key: 1}', { key });
    assert.equal(map.set([1], 'a').set([1], 'b').size, 4);
    for (const _ of 'ab') python.release(key);
    assert.deepEqual([map.get([0]), map.delete(key)], [0, true]);
  });

  it('and in a Set, which still compares as any other', () => {
    for (const set of [E('{(1, 2), 3}'), E('frozenset({(1, 2), 3})')]) {
      assert.ok(set.has(tuple(1, 2)) && !set.has(tuple(2, 1)));
      const plain = new set.constructor([tuple(1, 2), 3]);
      assert.ok(isDeepStrictEqual(set, plain) && isDeepStrictEqual(plain, set));
    }
    assert.deepEqual(E('{(1, 2): 3}'), new Map([[tuple(1, 2), 3]]));
    assert.deepEqual(new Map([[tuple(1, 2), 3]]), E('{(1, 2): 3}'));
  });
});

describe('items by name', () => {
  const table = () =>
    X(`
      class Table:
          title = "none"
          def __init__(self): self._columns = {"a": 1, "x,y": 2, "2020": 3}
          def keys(self): return self._columns.keys()
          def count(self): return len(self._columns)
          @property
          def size(self): return 0
          def __contains__(self, key): return key in self._columns
          def __getitem__(self, key): return self._columns[key]
          def __setitem__(self, key, value): self._columns[key] = value
          def __delitem__(self, key): del self._columns[key]
          def __str__(self): return "a table"
    `).Table();

  it('are read where there is no attribute', () => {
    const found = table();
    assert.deepEqual([found.a, found['x,y'], found[2020], found.absent, found.title], [1, 2, 3, undefined, 'none']);
    assert.equal(typeof R({ keys: 1 }).keys, 'function');
    assert.ok('a' in found && 'title' in found && !('absent' in found));
  });

  it('are set and deleted', () => {
    const found = table();
    Object.assign(found, { total: 4, count: 5, size: 6, title: 'mine', 'Smith, J': 7 });
    delete found.a;
    python.setAttr(found, 'extra', 8);
    assert.deepEqual(found._columns, { 'x,y': 2, 2020: 3, total: 4, count: 5, size: 6, 'Smith, J': 7 });
    assert.deepEqual([found.title, python.getAttr(found, 'extra')], ['mine', 8]);
    const list = R([5, 6]);
    delete list[1];
    assert.deepEqual([...list], [5]);
    const { environ } = python.import('os');
    environ.PMC_TEST_KEY = 'v';
    assert.equal(python.import('os').getenv('PMC_TEST_KEY'), 'v');
    delete environ.PMC_TEST_KEY;
    assert.equal('PMC_TEST_KEY' in environ, false);
  });

  it('take a number as text where the table has it so', () => {
    const found = table();
    found[2024] = 4;
    assert.deepEqual(py`list(${found}.keys())`, ['a', 'x,y', '2020', '2024']);
    assert.throws(() => Reflect.set(found, '0:1', 0), /py`/);
  });

  it('leave a new name on a sequence an attribute', () => {
    const row = X('class Row(list): pass').Row([1]);
    row.label = 'a';
    assert.equal(python.getAttr(row, 'label'), 'a');
  });

  it('refuse a key that JavaScript has turned into text', () => {
    const found = table();
    const keys = [
      ['a', 'b'],
      tuple(1, 2),
      table(),
      {},
      1.5,
      true,
      null,
      new Slice(1, 2),
      new Date(0),
      Uint8Array.of(1, 0),
    ];
    for (const key of keys) {
      assert.throws(() => found[key], /py`\$\{object}\[\$\{key}]`/, String(key));
      assert.throws(() => Reflect.set(found, key, 0), /py`.*= \$\{value}`/, String(key));
      assert.throws(() => delete found[key], /py`del /, String(key));
    }
    assert.throws(() => found['1:3'], /py`/);
    assert.equal(found.count(), 3);
  });

  it("are not made by JavaScript's own probing", async () => {
    const counts = R(python.import('collections')).defaultdict(E('list'));
    counts.a.append(1);
    assert.equal(JSON.stringify(await counts), '{"a":[1]}');
    assert.deepEqual([counts.constructor, counts.length], [undefined, 1]);
  });

  it('do not hide a failure that is not a missing key', () => {
    assert.throws(() => X('class Disk:\n  def __getitem__(self, key): raise OSError("gone")').Disk().a, /gone/);
  });

  it('include then_ for the attribute `then`', async () => {
    const chain = X('class Chain:\n  def then(self, x): return x + 1').Chain();
    assert.deepEqual([chain.then_(1), await python.async(chain).then_(2)], [2, 3]);
  });
});

describe('operators', () => {
  it('warn once for each class whose own were passed over', async () => {
    const source = `
      import { python } from 'pmc-bridge';
      process.removeAllListeners('warning').on('warning', (warning) => console.log(warning.message));
      const { Column, Plain } = python.exec('class Column:\\n  def __eq__(self, x): ...\\n  def __str__(self): return "c"\\nclass Plain: ...');
      console.log(Column() != 'a', 'text ' + Column(), typeof ('' + Plain()), \`\${python.ref([1])}\`);`;
    const [results, ...warnings] = (await runModule(source)).trim().split('\n');
    assert.equal(results, 'true text c string [1]');
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /Column into text.*py`/);
  });

  it('that need a number name py', () => assert.throws(() => R([1]) > 1, /py`/));

  it('instanceof follows Python, for converted values too', () => {
    const { int, list, ValueError } = python.import('builtins');
    assert.deepEqual(
      [
        5 instanceof int,
        [] instanceof list,
        R([]) instanceof int,
        Symbol('s') instanceof int,
        undefined instanceof ValueError,
      ],
      [true, true, false, false, false],
    );
  });
});

describe('reflection', () => {
  it('tells unequal objects apart in a deep comparison', () => {
    const module = X(`
      import dataclasses, pathlib, types
      @dataclasses.dataclass
      class Point: x: int
      class Opaque: pass
      class Secret:
          def __init__(self, n): self._n = n
          def __eq__(self, other): return self._n == other._n
      def samples():
          return [[1], [2, 3], [], {}, (1,), {"0": 1}, {1: 1}, {1: 2}, {(1,): 1}, {1}, {2}, 1, 2.5, "a", "b", [[1]], [[2]],
              Point(1), Point(2), pathlib.PurePath("a"), pathlib.PurePath("b"), types.SimpleNamespace(_a=1),
              types.SimpleNamespace(_a=2), Secret(1), Secret(2), bytearray(b"a"), bytearray(b"b")]
    `);
    const [left, right] = [0, 1].map(() => Array.from(R(module).samples(), R));
    for (const [i, one] of left.entries()) {
      for (const [j, other] of right.entries())
        assert.equal(isDeepStrictEqual(one, other), i === j, `${one} and ${other}`);
    }
    assert.equal(isDeepStrictEqual(module.Opaque(), module.Opaque()), false);
  });

  it("lists a mapping's keys, a sequence's items and an object's fields", () => {
    assert.deepEqual({ ...R({ a: 1, b: 2 }) }, { a: 1, b: 2 });
    const awkward = E('{"items": 1, "then": 2}');
    assert.deepEqual(Object.entries(R(awkward)), Object.entries(awkward));
    assert.equal(isDeepStrictEqual(R(awkward), R(E('{"items": 1, "then": 3}'))), false);
    assert.deepEqual(
      Array.prototype.map.call(R([1, 2]), (x) => 2 * x),
      [2, 4],
    );
    assert.deepEqual(Object.entries(R(['a'])), [['0', 'a']]);
    const point = X('class P:\n  def __init__(self): self.x, self._y = 1, 2\n  @property\n  def bad(self): 1 / 0').P();
    assert.deepEqual({ ...point }, { x: 1 });
    assert.ok(Object.getOwnPropertyNames(point).includes('bad') && Object.hasOwn(point, 'bad'));
    assert.equal(Object.hasOwn(point, 'absent'), false);
  });

  it("completes attributes in Node's REPL", async () => {
    const repl = startRepl({ input: new PassThrough(), output: new PassThrough() });
    const completions = async (math) => {
      repl.context.math = math;
      const [names] = await new Promise((resolve) => repl.complete('math.sq', (_, found) => resolve(found)));
      return names.filter(Boolean);
    };
    // The REPL of Node 24 and later completes no proxy.
    const expected = await completions(new Proxy({ sqrt() {} }, {}));
    const found = await completions(python.import('math'));
    delete repl.context.math;
    repl.close();
    assert.deepEqual(found, expected);
    if (process.versions.node.startsWith('20.')) assert.deepEqual(found, ['math.sqrt']);
  });

  it('claims only the protocols that the object has', () => {
    const claims = (source) => {
      const handle = R(X(`value = ${source}`)).value;
      const symbols = ['iterator', 'asyncIterator'].filter((name) => Symbol[name] in handle && handle[Symbol[name]]);
      return [...symbols, ...['next', 'length'].filter((name) => handle[name] !== undefined), typeof handle].join();
    };
    assert.equal(claims('object()'), 'object');
    assert.equal(claims('len'), 'function');
    assert.equal(claims('list'), 'function');
    assert.equal(claims('[]'), 'iterator,asyncIterator,length,object');
    assert.equal(claims('iter([])'), 'iterator,asyncIterator,next,object');
    assert.equal(claims('type("A", (), {"__getitem__": abs, "__iter__": None})()'), 'object');
  });
});

describe('generators', () => {
  const talkers = () =>
    X(`
      log = []
      def talk():
          try:
              heard = yield 1
              try: yield heard * 2
              except Exception as error: yield f"caught {error}"
              return "bye"
          finally: log.append("closed")
      async def atalk():
          try:
              heard = yield 1
              try: yield heard * 2
              except Exception as error: yield f"caught {error}"
          finally: log.append("closed")
    `);
  const step = (value, done = false) => ({ value, done });

  it('take next, throw and return, sync, async and off the event loop', async () => {
    const module = talkers();
    for (const [make, last] of [
      [module.talk, 'bye'],
      [module.atalk, undefined],
      [() => python.async(module.talk()), 'bye'],
    ]) {
      const generator = make();
      const steps = [
        await generator.next('dropped'),
        await generator.next(3),
        await generator.throw(new Error('x')),
        await generator.next(),
      ];
      assert.deepEqual(steps, [step(1), step(6), step('caught x'), step(last, true)]);
      const second = make();
      await second.next();
      assert.deepEqual([await second.return(9), await second.next()], [step(9, true), step(undefined, true)]);
      const mine = new Error('mine');
      await assert.rejects(
        async () => make().throw(mine),
        (error) => error === mine,
      );
    }
    assert.equal(module.log.length, 6);
  });

  it('work under yield*', () => {
    const { talk } = talkers();
    const outer = (function* () {
      return yield* talk();
    })();
    assert.deepEqual([outer.next(0), outer.next(4), outer.next()], [step(1), step(8), step('bye', true)]);
  });

  it("keep Python's own throw for a Python exception", () => {
    const generator = talkers().talk();
    generator.next();
    generator.send(1);
    assert.equal(generator.throw(E('ValueError("v")')), 'caught v');
  });
});

describe('await', () => {
  const waiters = () =>
    X(`
      import asyncio
      async def twice(x): return 2 * x
      async def start(): return asyncio.ensure_future(twice(4))
      class Connection:
          opened = 0
          def __await__(self):
              self.opened += 1
              yield from asyncio.sleep(0).__await__()
              return self
      class Both:
          def __enter__(self): return "sync"
          def __exit__(self, *error): ...
          async def __aenter__(self): return "async"
          async def __aexit__(self, *error): ...
      cancelled = []
      async def forever():
          try: await asyncio.Event().wait()
          finally: cancelled.append(True)
    `);

  it('waits for a future', async () => {
    const asyncio = python.import('asyncio');
    const { twice } = waiters();
    assert.deepEqual(await asyncio.gather(twice(1), twice(2), Promise.resolve(5)), [2, 4, 5]);
    assert.deepEqual(await python.async(asyncio).gather(twice(1)), [2]);
    assert.equal(await asyncio.create_task(twice(3)), 6);
    await assert.rejects(async () => asyncio.gather(twice(null)), { type: 'TypeError' });
  });

  it('awaits once, as Python does', async () => {
    const module = waiters();
    for (const make of [module.Connection, python.async(module).Connection, () => py.async`${module}.Connection()`]) {
      const connection = await (async () => await make())();
      assert.equal((await connection).opened, 1);
    }
    const task = await module.start();
    assert.equal(typeof task.done, 'function');
    assert.deepEqual([await task, await task], [8, 8]);
  });

  it('leaves a ref alone', async () => assert.equal((await R(waiters()).Connection()).opened, 0));

  it('lets a timeout cancel the coroutine', async () => {
    const module = waiters();
    await assert.rejects(python.import('asyncio').wait_for(module.forever(), 0.01), { type: 'TimeoutError' });
    while (module.cancelled.length === 0) await new Promise(setImmediate);
  });

  it('in a block chooses __aenter__', async () => {
    const { Both } = waiters();
    assert.deepEqual(
      [python.with(Both(), String), await python.with(Both(), async (value) => value)],
      ['sync', 'async'],
    );
  });

  it('is named by the error of a call that needs the loop', () => {
    assert.throws(() => python.import('asyncio').get_running_loop(), /py\.async`/);
  });
});

describe('an async function as a listener', () => {
  it('is called by emit, and can be removed', async () => {
    const emitter = new EventEmitter();
    const module = X('def f(x, done): done(x + 1)');
    const finished = once(emitter, 'done');
    emitter.on('x', python.async(module).f).emit('x', 1, (sum) => emitter.emit('done', sum));
    assert.deepEqual(await finished, [2]);
    assert.equal(emitter.off('x', python.async(module).f).listenerCount('x'), 0);
    assert.equal(await python.async(module).f.call(null, 1, () => {}), null);
  });
});

describe('exceptions', () => {
  const thrownBy = (action) => {
    try {
      action();
    } catch (error) {
      return error;
    }
  };

  it('are reached through their PythonError', async () => {
    const { LookupError, ValueError } = python.import('builtins');
    const module = X(
      'def f():\n  error = KeyError("k")\n  error.response = {"code": 4}\n  raise error from OSError(2, "x")',
    );
    for (const error of [
      thrownBy(module.f),
      await python
        .async(module)
        .f()
        .catch((error) => error),
    ]) {
      assert.deepEqual([error.exception.response, error.cause.exception.errno], [{ code: 4 }, 2]);
      assert.ok(error instanceof LookupError && error instanceof PythonError && !(error instanceof ValueError));
    }
  });

  it('print their notes, and the members of a group', () => {
    const error = thrownBy(() =>
      X('g = ExceptionGroup("two", [KeyError("first"), OSError("second")])\ng.add_note("a note")\nraise g'),
    );
    assert.deepEqual(
      error.errors.map(({ type }) => type),
      ['KeyError', 'OSError'],
    );
    assert.match(inspect(error), /a note[\s\S]*first[\s\S]*second/);
  });

  it('are raised when a callback throws their handle or class', () => {
    const { guard, call } = X('def guard(f):\n  try: f()\n  except KeyError: return "caught"\ndef call(f): f()');
    const exception = E('KeyError("k")');
    const thrower = (value) => () => {
      throw value;
    };
    assert.deepEqual([guard(thrower(exception)), guard(thrower(E('KeyError')))], ['caught', 'caught']);
    assert.equal(
      thrownBy(() => call(thrower(exception))),
      exception,
    );
  });

  it("hold none of the failed call's variables, and close no generator", () => {
    const module = X(`
      import weakref
      class Big: pass
      def fail():
          global alive
          big = Big()
          alive = weakref.ref(big)
          1 / 0
      def catching():
          try: 1 / 0
          except Exception as error: yield error
          yield "still open"
      generator = catching()
      def reraise(): raise next(generator)
    `);
    const errors = [thrownBy(module.fail), thrownBy(module.reraise)];
    assert.deepEqual([module.alive(), module.generator.next().value, errors.length], [null, 'still open', 2]);
  });
});

describe('py', () => {
  it('binds each value as a variable', () => {
    const text = '"); import os #';
    assert.deepEqual(py`[${text} for _ in range(${2})]`, [text, text]);
    assert.deepEqual(py`${R([1, 2, 3])}[::-1]`, [3, 2, 1]);
    assert.equal(py`f"{${3}:03}" + r"\d" + "\n\`"`, '003\\d\n`');
    assert.equal(
      py`
        ${1}
          + 2  # a comment
      `,
      3,
    );
  });

  it('assigns and deletes', () => {
    const list = R([1, 2, 3]);
    py`${list}[1:] = ${[7]}`;
    py`
      ${list}[0] += 1
      del ${list}[1]
    `;
    assert.deepEqual([...list], [2]);
  });

  it('assigns into a JavaScript collection', () => {
    const [list, table] = [[1, 2], { a: 1, b: 2 }];
    py`${list}[0] = 9; del ${table}['a']`;
    py`${list} += [3]`;
    assert.deepEqual([list, table], [[9, 2, 3], { b: 2 }]);
  });

  it('lets C code import', async () => {
    const source = `import { py } from 'pmc-bridge'; console.log(py\`\${new Date(0)}.strftime('%Y')\`)`;
    assert.equal(await runModule(source), '1970\n');
  });

  it('says what is wrong', async () => {
    assert.throws(() => py`"${1}"`, /in a string.*no quotes/);
    assert.throws(() => py`${R([])}.${'append'}`, /after a dot/);
    assert.throws(() => py`${1} +`, /SyntaxError.*py`\$\{\.\.\.} \+`/);
    assert.throws(() => py`np.pi`, /NameError.*write \$\{np}/);
    assert.throws(() => py`await ${1}`, /py\.async/);
    assert.throws(() => py`${1} + ${[Symbol('s')]}`, /at values\[1]\[0]/);
    assert.throws(() => py('1 + 1'), /python\.eval/);
    await assert.rejects(py.async`1 / 0`, { type: 'ZeroDivisionError' });
  });

  it('awaits on the loop', async () => {
    const asyncio = python.import('asyncio');
    assert.equal(await py.async`(await ${asyncio}.sleep(0, 2)) + (await ${Promise.resolve(3)})`, 5);
    assert.equal(await py.async`${asyncio}.get_running_loop().is_running()`, true);
  });
});

describe('whole floats', () => {
  it('are marked at any depth, and in the results of a function', async () => {
    const value = { a: [1, tuple(2n, 'x')], m: new Map([[1, new Set([2])]]), t: true };
    value.self = value;
    assert.equal(repr(float(value)), "{'a': [1.0, (2.0, 'x')], 'm': {1: {2.0}}, 't': True, 'self': {...}}");
    assert.equal(E('repr(f(4))', { f: float((x) => [x / 2]) }), '[2.0]');
    assert.equal(await py.async`repr(await ${float(async (x) => x)}(4))`, '4.0');
    assert.deepEqual([...python.import('numpy').vectorize(float((x) => x / 2))([2, 3])], [1, 1.5]);
    assert.throws(() => float({ a: [2n ** 70n + 1n] }), /at \.a\[0]/);
  });

  it('stay in Python when keywords come from a mapping', async () => {
    const module = X('options = {"rate": 1.0}\ndef f(x, rate): return repr((x, rate))');
    assert.equal(module.f(1, kw(R(module).options)), '(1, 1.0)');
    assert.equal(await python.async(module).f(1, kw(R(module).options)), '(1, 1.0)');
    assert.throws(() => module.f(1, kw(R([1]))), /must be a mapping/);
  });
});

describe('a named tuple', () => {
  it('has its further members too', () => {
    const parts = python.import('urllib.parse').urlparse('http://Host:80/a');
    assert.deepEqual([parts.path, parts.hostname, parts.port, parts.geturl()], ['/a', 'host', 80, 'http://Host:80/a']);
    assert.deepEqual(parts, tuple('http', 'Host:80', '/a', '', '', ''));
  });
});

describe('python.toJS and JSON', () => {
  const ref = (source) => R(X(`import array, numpy as np\nvalue = ${source}`)).value;

  it('give every element of an array of dates or records', () => {
    const json = (source) => JSON.stringify(ref(source));
    assert.equal(json('np.array(["2024-01-02", "NaT"], "M8[D]")'), '["2024-01-02",null]');
    assert.equal(
      json('np.array([1000, 1001], "M8[ns]")'),
      '["1970-01-01T00:00:00.000Z","1970-01-01T00:00:00.000001001"]',
    );
    assert.equal(json('np.array([(1, [2.5, 3])], [("a", "i8"), ("b", "f4", 2)])'), '[{"a":1,"b":[2.5,3]}]');
    assert.equal(json('np.array([0.5], np.longdouble)'), '[0.5]');
    assert.equal(JSON.parse(json('np.arange(5000).astype("M8[s]").reshape(2, -1)'))[1].length, 2500);
  });

  it('give JSON the content of arrays, sets and maps', () => {
    const value = ref('[np.arange(2), np.eye(2), {3}, {1: 2 ** 70}]');
    assert.equal(JSON.stringify(value), '[[0,1],[[1,0],[0,1]],[3],{"1":"1180591620717411303424"}]');
    assert.throws(() => JSON.stringify(ref('{1: 1, "1": 2}')), /"?1"? twice/);
  });

  it("keep the order of a dict's views", () => {
    const table = R({ z: [1], a: 2, m: 3 });
    assert.deepEqual([...python.toJS(table.keys())], ['z', 'a', 'm']);
    assert.deepEqual([...python.toJS(table.items())], [tuple('z', [1]), tuple('a', 2), tuple('m', 3)]);
  });

  it('view an empty array', () => assert.deepEqual(python.view(ref('array.array("d")')).shape, [0]));
});
