// Each program is compiled under strict and then run, so its types are checked against what really crosses.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pmc } from '../support/command.mjs';
import { project, runFile } from '../support/project.mjs';

const HEAD = `import assert from 'node:assert';
import { kw, python, tuple } from 'pmc-bridge';
import type * as types from './types.mjs';`;

/** Returns the declarations. */
async function compileAndRun(target, files, program) {
  const uses = `${HEAD}\nconst m = python.import<types.Module>('${target}');\n${program}`;
  const cwd = project({ ...files, 'uses.mts': uses });
  assert.equal(pmc(['stubs', target, '-o', 'types.d.mts'], { cwd }).stderr, '');
  await runFile(cwd, 'uses.mts');
  return readFileSync(join(cwd, 'types.d.mts'), 'utf8');
}

const SHOP = {
  'shop/__init__.py': `
from . import tools
from .carts import Cart, Box, Both, Row
from ._fast import *
__all__ = ["Cart", "Box", "Both", "Row", "tools", "total", "scale", "kind", "Meter"]`,
  'shop/carts.py': `
from __future__ import annotations
from typing import TYPE_CHECKING, Generic, Self, TypeVar
if TYPE_CHECKING:
    from .receipts import Receipt
T = TypeVar("T")
class Basket:
    def add(self, name: str, count: int = 1) -> Self:
        self.last = name
        return self
    def copy(self: T) -> T: return self
    def label(self) -> str: return "basket"
    @classmethod
    def empty(cls) -> Self: return cls()
class Cart(Basket):
    def pay(self) -> Receipt:
        from .receipts import Receipt
        return Receipt()
    def show(self) -> str: return self.label()
class Plain(Basket): ...
class Numbered(Basket):
    def label(self) -> float: return 7.5
class Both(Plain, Numbered): ...
class Holder(Generic[T]):
    def __init__(self, item: T): self.item: T = item
    def get(self) -> T: return self.item
class Box(Holder[Cart]): ...
class Row:
    def __getattr__(self, name: str) -> float: return len(name) / 2`,
  'shop/receipts.py': `
from collections.abc import Iterator
class Receipt:
    def then(self) -> str: return "thanks"
    def __len__(self): return 2
    def __iter__(self) -> Iterator[str]: return iter("ab")
    def __getitem__(self, name: str) -> float: return 1.5`,
  'shop/tools.py': `
from .carts import Basket
def name_of(basket: Basket, /, prefix: str = "", *parts: str, upper: bool = False) -> str:
    return prefix + "".join(parts) + type(basket).__name__`,
  'shop/_fast.py': `
def total(*args, **options): return sum(args[0]) if args[0] else None
def kind(value): return "whole" if isinstance(value, int) else [value]
def scale(value, by=2): return value * by
class Meter:
    def read(self): return 2.5`,
  'shop/_fast.pyi': `
import sys
from typing import Protocol, TypeAlias, TypedDict, Unpack, overload
_Prices: TypeAlias = list[float]
class _Options(TypedDict, total=False):
    exact: bool
class _Scaler(Protocol):
    @overload
    def __call__(self, value: str, by: int = ...) -> str: ...
    @overload
    def __call__(self, value: float, by: int = ...) -> float: ...
scale: _Scaler
if sys.version_info >= (3, 0):
    def total(prices: _Prices, **options: Unpack[_Options]) -> float | None: ...
else:
    def total() -> str: ...
@overload
def kind(value: int) -> str: ...
@overload
def kind(value: float) -> list[float]: ...
class Meter:
    def read(self) -> float: ...`,
};

describe('pmc stubs, for a package', () => {
  it('follows classes across modules and into .pyi files', () =>
    compileAndRun(
      'shop',
      SHOP,
      `const cart: types.Cart = m.Cart.empty().add('tea').add(kw({ name: 'jam', count: 2 })).copy();
      const receipt = new m.Box(cart).get().pay();
      const numbers: number[] = [receipt.length, receipt['tea'], m.Row().four, m.Both().label(), m.Meter().read()];
      const texts: string[] = [receipt.then_(), ...receipt, m.scale('a', kw({ by: 3 })), cart.last];
      const total: number | null = m.total([1, 2], kw({ exact: true }));
      const names = [m.tools.name_of(cart), m.tools.name_of(cart, kw({ prefix: '>' })), m.tools.name_of(cart, 'a', 'b', kw({ upper: false }))];
      // A number cannot choose between int and float, so the result must not be called a string.
      const listed: number[] = m.kind(0.5);
      assert.deepStrictEqual(
        [numbers, texts, total, names, listed, m.scale(2).toFixed()],
        [[2, 1.5, 2, 7.5, 2.5], ['thanks', 'a', 'b', 'aaa', 'jam'], 3, ['Cart', '>Cart', 'abCart'], [0.5], '4'],
      );

      class Loud extends m.Cart {
        override add(name: string) {
          this.shouted = name.toUpperCase();
          return super.add(name);
        }
        override label() { return 'LOUD'; }
      }
      const loud = new Loud().add('tea');
      const asCart: types.Cart = loud;
      assert.deepStrictEqual([loud.shouted, asCart.show(), m.tools.name_of(loud)], ['TEA', 'LOUD', 'Loud']);

      const later = await python.async(cart).add('tea', kw({ count: 2 }));
      assert.strictEqual(python.ref(later).add('jam').pay().then_(), 'thanks');
      const refOf = <T,>(value: T) => python.ref(value).anything;
      const refOfRecord = <T extends Record<string, unknown>>(value: T) => python.ref(value).get('a');
      assert.deepStrictEqual([refOf(cart), refOfRecord({ a: 1 }), python.ref({ a: 2 }).get('a')], [undefined, 1, 2]);

      export const wrong = () => [
        // @ts-expect-error
        cart.add('tea').pay().then_().toFixed(),
        // @ts-expect-error
        m.Box(cart).get().pya(),
        // @ts-expect-error
        cart.copy().add('tea', kw({ cuont: 1 })),
        // @ts-expect-error
        m.Row().method(),
        // @ts-expect-error
        m.total([1], kw({ exatc: true })),
        // @ts-expect-error
        m.scale(null),
        // @ts-expect-error
        m.tools.name_of(receipt),
        // @ts-expect-error
        m.tools.name_of(kw({ basket: cart })),
        // @ts-expect-error
        python.ref(cart).add('tea').pya(),
        // @ts-expect-error
        python.async(cart).add(kw({ nmae: 'tea' })),
      ];`,
    ));

  it('prefers a stub package, and falls back on the source where that is partial', async () => {
    const files = {
      'site-packages/maps/__init__.py': 'from .routes import plan\ndef zoom(level): return level * 1.5',
      'site-packages/maps/routes.py': 'def plan(*stops: str) -> str: return "-".join(stops)',
      'site-packages/maps-stubs/__init__.pyi': 'from .routes import plan as plan\ndef zoom(level: float) -> float: ...',
    };
    const cwd = project(files);
    const { stdout } = pmc(['stubs', 'maps'], { cwd, env: { PYTHONPATH: join(cwd, 'site-packages') } });
    assert.match(stdout, /zoom\(level: \$\.Numeric\): number;/);
    assert.match(stdout, /plan\(\.\.\.stops: string\[\]\): string;/);
  });

  it('names a stub that it cannot read, and survives circles in others', () => {
    const cwd = project({
      'odd/__init__.py': 'from .broken import f\nclass A: ...\ndef g(x): ...',
      'odd/__init__.pyi': `
from .broken import f as f
from . import nothing
X = list[X] | Y
Y = Y
class A(B): ...
class B(A):
    def m(self) -> "not a type": ...
def g(x: X, y: nothing.Z) -> B: ...`,
      'odd/broken.py': 'def f(x: str) -> str: ...',
      'odd/broken.pyi': 'def f(',
    });
    const { status, stdout, stderr } = pmc(['stubs', 'odd'], { cwd });
    assert.equal(status, 0, stderr);
    assert.match(stderr, /^cannot read .*broken\.pyi: .*line 1\)\n$/);
    assert.match(stdout, /^\/\/ Written by[\s\S]* f\(x: string\): string;[\s\S]* g\(x: any, y: any\): B;/);
  });

  it('names a member that refuses to be inspected, and declares the rest', () => {
    const source = `
class Unbound:
    def __getattribute__(self, name): raise RuntimeError("no request\\n\\nyet")
request = Unbound()
class Registry(type):
    def __len__(cls): return 0
class Plugin(metaclass=Registry):
    def name(self) -> str: ...`;
    const { stdout, stderr } = pmc(['stubs', 'web.py'], { cwd: project({ 'web.py': source }) });
    assert.equal(stderr, 'cannot read web.request: RuntimeError: no request yet\n');
    assert.match(stdout, / request: any;[\s\S]* name\(\): string;/);
  });

  it('promises no more than crosses: an empty dict, a NamedTuple argument and an Iterator argument', () =>
    compileAndRun(
      './edges.py',
      {
        'edges.py': `
from collections.abc import Iterator
from typing import NamedTuple
class Span(NamedTuple):
    low: float
    high: float
def squares(count: int) -> dict[int, float]: return {n: n * n for n in range(count)}
def size(table: dict[int, float]) -> float: return len(table)
def width(span: Span) -> float: return span.high - span.low
def first(items: Iterator[float]) -> float: return next(items)
def halves() -> Iterator[float]: yield 0.5`,
      },
      `const sizes = [0, 2].map((count) => m.squares(count)).map((table) => (table instanceof Map ? table.size : m.size(table)));
      const firsts = [m.first([3].values()), m.first(m.halves()), m.halves().next().value];
      assert.deepStrictEqual([sizes, firsts, m.width(python.ref(m).Span(1, 3))], [[0, 2], [3, 0.5, 0.5], 2]);
      for (const fails of [
        // @ts-expect-error
        () => m.squares(0).get(1),
        // @ts-expect-error
        () => m.width(m.Span(1, 3)),
        // @ts-expect-error
        () => m.width(tuple(1, 3)),
        // @ts-expect-error
        () => m.first([3]),
      ]) assert.throws(fails);`,
    ));
});
