import assert from 'node:assert/strict';
import { join } from 'node:path';
import { python, register, Tagged, t, tuple } from 'pmc-bridge';
import { temporaryFolder, writeFiles } from '../support/project.mjs';

const record = (...names) =>
  class {
    constructor(...values) {
      for (const [index, name] of names.entries()) this[name] = values[index];
    }
  };

class Point extends record('x', 'y') {}
class Shape extends record('label') {}
class Circle extends Shape {
  radius = 0;
}
class Drawing extends record('shapes', 'colour', 'weights', 'gain', 'note') {}
class Link extends record('next', 'siblings') {}
// The registry keeps a class for good, and a class keeps the variables that any closure of its scope uses.
class Pair extends record('a', 'b') {}
class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

const SOURCE = `
import enum, typing, pmc
from dataclasses import dataclass, field
@pmc.register("r.Point", replace=True)
@dataclass(frozen=True)
class Point:
    x: float
    y: float
@pmc.register("r.Shape", replace=True)
@dataclass
class Shape:
    label: str
@pmc.register("r.Circle", replace=True)
@dataclass
class Circle(Shape):
    radius: float
@pmc.register("r.Colour", replace=True)
class Colour(enum.Enum):
    RED = 1
    BLUE = 2
@pmc.register("r.Drawing", replace=True)
class Drawing(typing.NamedTuple):
    shapes: list[Shape]
    colour: Colour
    weights: dict[int, float]
    gain: typing.Annotated[int, "uint8"]
    note: str | None = None
@pmc.register("r.Link", replace=True)
@dataclass(eq=False)
class Link:
    next: "Link | None"
    siblings: "list[Link]" = field(default_factory=list)
class Money:
    def __init__(self, cents): self.cents = cents
pmc.register("r.Money", Money, encode=lambda m: (m.cents,), decode=lambda v: Money(*v), replace=True)
def echo(x): return x
`;

describe('the registry', () => {
  before(() => {
    register(Point, { name: 'r.Point', fields: { x: 'float64', y: 'float64' } });
    register(Shape, { name: 'r.Shape', fields: { label: 'string' } });
    register(Circle, { name: 'r.Circle', extends: Shape, fields: { radius: 'float64' } });
    register(Drawing, {
      name: 'r.Drawing',
      fields: {
        shapes: t.list(Shape, { min: 1 }),
        colour: t.enum('r.Colour', ['RED', 'BLUE']),
        weights: t.dict('int', 'float64'),
        gain: 'int32',
        note: t.optional('string'),
      },
    });
    register(Link, { name: 'r.Link', fields: { next: t.optional(Link), siblings: t.list(Link) } });
    register(Money, { name: 'r.Money', encode: (m) => tuple(m.cents), decode: ([cents]) => new Money(cents) });
    python.exec(SOURCE);
  });

  const circle = () => Object.assign(new Circle('c'), { radius: 2 });
  const drawing = (changes) => Object.assign(new Drawing([circle()], 'RED', new Map([[1, 2]]), 7, null), changes);
  const echo = (value) => python.eval('x', { x: value });

  it('carries nested instances with their concrete classes, enums and typed fields', () => {
    assert.equal(
      python.eval('repr(x)', { x: drawing() }),
      "Drawing(shapes=[Circle(label='c', radius=2.0)], colour=<Colour.RED: 1>, weights={1: 2.0}, gain=7, note=None)",
    );
    assert.deepEqual(echo(drawing()), drawing());
    assert.equal(python.eval('x.colour', { x: drawing() }), 'RED');
  });

  it('carries instances as set members and keys, and by encode and decode', () => {
    const value = new Map([[new Point(1, 2), new Set([new Point(3, 4)])]]);
    assert.deepEqual(echo(value), value);
    assert.equal(echo(new Money(2n ** 70n)).cents, 2n ** 70n);
    assert.throws(() => echo(new Set([new Point(1, 2), new Point(1, 2)])), /tells apart/);
  });

  it('sends an unregistered subclass as its nearest base', () => {
    assert.deepEqual(echo(new (class extends Point {})(1, 2)), new Point(1, 2));
  });

  it('keeps cycles and sharing through instances', () => {
    const ring = [];
    ring.push(new Link(null, ring), new Link(null, ring));
    ring[0].next = ring[1];
    ring[1].next = ring[0];
    assert.equal(python.eval('x[0].next.next is x[0] and x[1].siblings is x', { x: ring }), true);
    const back = echo(ring);
    assert.ok(back[0] instanceof Link && back[0].next.next === back[0] && back[1].siblings === back);
  });

  it('names the path of a wrong field, on whichever side finds it', () => {
    const wrong = drawing({ shapes: [circle(), Object.assign(circle(), { radius: 'big' })] });
    assert.throws(() => echo(wrong), /expected float64, found the string "big" at vars\.x\.shapes\[1\]\.radius/);
    assert.throws(() => echo(drawing({ colour: 'GREEN' })), /RED, BLUE.* at vars\.x\.colour/);
    assert.throws(() => echo(drawing({ shapes: [] })), /at least 1 items/);
    assert.throws(() => echo(drawing({ gain: 300 })), /expected uint8 \(0 to 255\), found 300 at .*\.gain/);
    assert.throws(() => python.eval('[type(x)("a", 2)]', { x: new Point(1, 2) }), /float64.* at result\[0\]\.x/);
  });

  it('names both lists when the two sides disagree on the fields', () => {
    register(Pair, { name: 'r.Pair', fields: { a: 'int', b: 'int' } });
    const module = python.exec(
      'import pmc, collections\nP = collections.namedtuple("P", "a c")\npmc.register("r.Pair", P)',
    );
    assert.throws(() => echo(new Pair(1, 2)), /fields \(a, c\), found \(a, b\): b is unknown/);
    assert.throws(() => module.P(1, 2), /fields \(a, b\), found \(a, c\): c is unknown at result\.c/);
  });

  it('passes a name that the receiver does not know as Tagged, and back unchanged', () => {
    class Local extends record('n') {}
    register(Local, { name: 'r.Local', version: 2, fields: { n: 'float64' } });
    assert.equal(python.eval('repr(x)', { x: new Local(1) }), "Tagged('r.Local', {'n': 1.0})");
    assert.deepEqual(echo(new Local(1)), new Local(1));
    const module = python.exec(
      'import pmc, enum\n@pmc.register("r.Far")\nclass Far(enum.Flag):\n  A = 1\n  B = 2\nx = Far(3)',
    );
    assert.deepEqual(module.x, new Tagged('r.Far', 'A|B'));
    assert.equal(python.eval('x.value', { x: module.x }), 3);
  });

  it('binds a Python class that knows nothing of pmc', () => {
    const folder = temporaryFolder();
    writeFiles(folder, { 'bound_geometry.py': 'class Vec:\n  def __init__(self, first): self.x = first' });
    python.configure({ path: folder });
    class Vec extends record('x') {}
    register(Vec, { name: 'r.Vec', fields: { x: 'float64' }, python: 'bound_geometry.Vec' });
    assert.equal(python.eval('f"{type(v).__name__} {v.x}"', { v: new Vec(1) }), 'Vec 1.0');
    assert.deepEqual(python.import(join(folder, 'bound_geometry.py')).Vec(2), new Vec(2));
  });

  it('assigns, creates, fills in optional fields and migrates', () => {
    class Settings {
      size = 1;
    }
    const from = (fields, version) =>
      python.eval('__import__("pmc").Tagged("r.Settings", fields, version=version)', { fields, version });
    const fields = { size: 'int', tags: t.optional(t.set('string'), new Set()) };
    const migrate = ({ length }) => ({ size: length });
    register(Settings, { name: 'r.Settings', fields, version: 2, migrate });
    assert.deepEqual({ ...from({ length: 5 }, 1) }, { size: 5, tags: new Set() });
    assert.throws(() => from({ size: 5 }, 3), /version 2 or older, found version 3/);
    register(Settings, { name: 'r.Settings', fields, replace: true, create: ({ size }) => ({ made: size }) });
    assert.deepEqual(from({ size: 4 }, 0), { made: 4 });
  });

  it('refuses a constructor that does not take the fields in order', () => {
    class Sized {
      constructor({ size }) {
        this.size = size;
      }
    }
    register(Sized, { name: 'r.Sized', fields: { size: 'int' } });
    assert.throws(() => python.eval('x', { x: new Sized({ size: 1 }) }), /or a create function at result\.size/);
  });

  it('refuses a time whose zone has no offset', () => {
    const source = `import datetime
class Zone(datetime.tzinfo):
    def utcoffset(self, moment): return None
noon = datetime.time(12, tzinfo=Zone())`;
    assert.throws(() => python.exec(source).noon, /expected a fixed offset or none/);
  });

  it('refuses a second registration, a built-in name and a bad option', () => {
    assert.throws(() => register(class {}, { name: 'r.Point', fields: {} }), /already registered/);
    assert.throws(() => register(class {}, { name: 'Decimal', fields: {} }), /built-in/);
    assert.throws(
      () => register(class {}, { name: 'r.New', fields: { a: 'float' } }),
      /found the string "float" at \.a/,
    );
    assert.throws(() => register(class {}, { name: 'r.New', feilds: {} }), /found feilds/);
    assert.throws(() => python.exec(SOURCE.replaceAll(', replace=True', '')), /already registered/);
  });
});
