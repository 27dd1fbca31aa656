import assert from 'node:assert/strict';
import { kw, PythonError, py, python, tuple } from 'pmc-bridge';

describe('a JavaScript class that extends a Python one', () => {
  // A class and Python's twin of it hold each other, so these last for the whole file.
  let module;
  let classes;

  before(() => {
    module = python.exec(`
      import abc, copy, inspect
      class Shape(abc.ABC):
          kind = "shape"
          def __init__(self, name="?", *, scale=1): self.name, self.scale = name, scale
          @abc.abstractmethod
          def area(self): ...
          def describe(self): return f"{self.name} {self.area()} {self.scale!r}"
          @property
          def title(self): return self._title
          @title.setter
          def title(self, value): self._title = value.upper()
          @classmethod
          def unit(cls): return cls()
      class Mixin:
          def mixed(self): return "mixed"
      def refine(base):
          class Refined(base):
              def area(self): return super().area() + 100
          return Refined
    `);
    const builtins = python.import('builtins');
    class Square extends module.Shape {
      static kind = 'square';
      scale;
      log = [];
      constructor(side = 1, { scale = 1 } = {}) {
        super('square', kw({ scale }));
        this.side = side;
      }
      static sides() {
        return 4;
      }
      area() {
        this.log.push('area');
        return this.side ** 2;
      }
      describe() {
        return `<${super.describe()}>`;
      }
      grow(by, times = 1, { label } = {}) {
        return [by * times, label];
      }
      get perimeter() {
        return 4 * this.side;
      }
      set perimeter(length) {
        this.side = length / 4;
      }
      async later() {
        return this.side;
      }
      *[Symbol.iterator]() {
        yield this.side;
      }
      toString() {
        return `square ${this.side}`;
      }
      __len__() {
        return 4;
      }
    }
    class Tile extends Square {
      async *[Symbol.asyncIterator]() {
        yield 'tile';
      }
      area() {
        return super.area() + 1;
      }
    }
    class Plain extends python.bases(module.Mixin, module.Shape) {
      static unit() {
        // biome-ignore lint/complexity/noThisInStatic: the call of super is what is tested
        return super.unit().name;
      }
      area() {
        return 0;
      }
    }
    class Loud extends module.Mixin {
      mixed() {
        return `loud ${super.mixed()}`;
      }
    }
    class Slow extends module.Mixin {
      mixed() {
        return `slow ${super.mixed()}`;
      }
    }
    class Diamond extends python.bases(Loud, Slow) {}
    class Incomplete extends module.Shape {}
    class Refusal extends builtins.ValueError {
      constructor(code) {
        super(`code ${code}`);
        this.code = code;
      }
    }
    class Pair extends builtins.tuple {}
    class Table extends builtins.dict {
      label = 'mine';
    }
    class Counter extends builtins.object {
      #count = 0;
      add() {
        return ++this.#count;
      }
    }
    classes = { Square, Tile, Plain, Diamond, Incomplete, Refusal, Pair, Table, Counter };
    for (const each of Object.values(classes)) python.release(python.ref(each));
  });

  it('has its overrides called by Python, and calls super', () => {
    const { Square, Tile } = classes;
    const tile = new Tile(3, { scale: 2 });
    assert.deepEqual([tile.describe(), py`${tile}.describe()`], ['<square 10 2>', '<square 10 2>']);
    assert.ok(tile instanceof Tile && tile instanceof Square && tile instanceof module.Shape);
    assert.ok(!(new Square() instanceof Tile) && tile.constructor === Tile);
    assert.deepEqual(py`[c.__name__ for c in type(${tile}).__mro__[:3]]`, ['Tile', 'Square', 'Shape']);
  });

  it('shares its fields, and keeps a collection by reference', () => {
    const square = new classes.Square(2);
    square.area();
    py`${square}.log.append(${square}.side)`;
    py`${square}.perimeter = 20`;
    square.title = 'big';
    assert.deepEqual([square.log, square.side, square.title, py`${square}.perimeter`], [['area', 2], 5, 'BIG', 20]);
  });

  it('is made by Python too, with the very objects that it passes', () => {
    const { Square, Plain } = classes;
    const made = py`type(${new Square()})(side=2.0, scale=3.0)`;
    assert.ok(made instanceof Square);
    assert.deepEqual([made.describe(), py`repr(${made}.side)`, made.log], ['<square 4 3.0>', '2.0', ['area']]);
    assert.equal(py`${Plain}("p", scale=2.0).describe()`, 'p 0 2.0');
    const copy = py`${module}.copy.deepcopy(${made})`;
    assert.deepEqual([copy.area(), copy.log, made.log], [4, ['area', 'area'], ['area']]);
  });

  it('shows Python its signatures, and takes keywords by name', () => {
    const { Square, Plain } = classes;
    const signature = (target) => String(module.inspect.signature(target));
    assert.deepEqual([Square, Plain].map(signature), ['(side=1, *, scale=1)', "(name='?', *, scale=1)"]);
    assert.deepEqual(py`${Square}().grow(times=3, by=2, label="x")`, [6, 'x']);
    assert.deepEqual(py`${Square}().grow(2, label="x")`, [2, 'x']);
    assert.throws(() => py`${Square}().grow(2, by=2)`, /by once/);
  });

  it('has static members from both sides', () => {
    const { Square, Tile, Plain } = classes;
    assert.deepEqual(py`${Tile}.kind, ${Tile}.sides(), ${Plain}.kind`, tuple('square', 4, 'shape'));
    assert.ok(Square.unit() instanceof Square);
    assert.equal(Plain.unit(), '?');
  });

  it("follows Python's order of bases", () => {
    assert.deepEqual([new classes.Plain().mixed(), new classes.Diamond().mixed()], ['mixed', 'loud slow mixed']);
  });

  it('gives Python its protocols and async methods', async () => {
    const square = new classes.Square(3);
    assert.deepEqual(py`list(${square}), str(${square}), len(${square})`, tuple([3], 'square 3', 4));
    assert.deepEqual([await py.async`await ${square}.later()`, await python.async(square).area()], [3, 9]);
    assert.deepEqual(await py.async`[x async for x in ${new classes.Tile()}]`, ['tile']);
  });

  it('is held to abstract methods', () => assert.throws(() => new classes.Incomplete(), /abstract.*area/));

  it('is an exception that either language throws and catches', () => {
    const { Refusal } = classes;
    const { guard, fail } = python.exec(`
      def guard(f):
          try: f()
          except ValueError as error: return error.code, str(error)
      def fail(cls): raise cls(5)
    `);
    const thrower = () => {
      throw new Refusal(4);
    };
    assert.deepEqual(guard(thrower), tuple(4, 'code 4'));
    assert.throws(
      () => fail(Refusal),
      (error) => error instanceof PythonError && error instanceof Refusal && error.exception.code === 5,
    );
  });

  it('extends built-in containers', () => {
    const table = new classes.Table({ a: 1 });
    assert.deepEqual(
      [[...new classes.Pair([1, 2])], python.toJS(table), table.label, table.a],
      [[1, 2], { a: 1 }, 'mine', 1],
    );
  });

  it('keeps its private fields while only Python holds it', async () => {
    const held = python.ref([]);
    held.append(new classes.Counter());
    for (const expected of [1, 2]) {
      await new Promise(setImmediate);
      globalThis.gc();
      python.stats();
      assert.equal(py`${held}[0].add()`, expected);
    }
  });

  it('can be extended again in Python', () => {
    assert.equal(module.refine(classes.Square)(2).describe(), '<square 104 1>');
  });
});
