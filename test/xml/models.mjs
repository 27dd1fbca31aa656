// The types and values that models.py also has, with the XML that both must give.
import {
  Complex,
  DateTime,
  Decimal,
  Fraction,
  FrozenSet,
  NDArray,
  PlainDate,
  PlainTime,
  Range,
  register,
  TimeDelta,
  t,
  tuple,
  UUID,
} from 'pmc-bridge';

function define(name, fields, xml, Base) {
  const Type = Base ? class extends Base {} : class {};
  Object.defineProperty(Type, 'name', { value: name });
  return register(Type, { name: `xml.${name}`, fields, xml, extends: Base, replace: true });
}
export const make = (Type, fields) => Object.assign(new Type(), fields);

const Limit = define('Limit', { value: 'int', exact: t.attribute(t.optional('bool', false)) }, { text: 'value' });
const Span = define('Span', { unit: t.attribute('string'), max: Limit });
export const Sensor = define(
  'Sensor',
  { id: 'string', span: Span, model: t.optional('string') },
  { name: 'sensor', attributes: ['id'], fields: { span: 'range' } },
);

export const Shape = define('Shape', { label: t.attribute(t.optional('string')) });
export const Circle = define('Circle', { radius: 'float64' }, { name: 'circle' }, Shape);
const Ring = define('Ring', { hole: 'float64' }, { name: 'ring' }, Circle);
const Drawing = define(
  'Drawing',
  { main: Shape, rest: t.list(Shape) },
  { fields: { rest: { wrapped: true, byType: true } } },
);

class Money {
  constructor(cents, code) {
    Object.assign(this, { cents, code });
  }
}
function parseMoney(text) {
  const [, cents, code] = /^(\d+) ([A-Z]{3})$/.exec(text) ?? [];
  if (!code) throw new Error('not an amount');
  return new Money(Number(cents), code);
}
register(Money, {
  name: 'xml.Money',
  replace: true,
  fields: { cents: 'int', code: 'string' },
  xml: { toText: (money) => `${money.cents} ${money.code}`, fromText: parseMoney },
});

const Fuel = t.enum('xml.Fuel', { PETROL: 1, DIESEL: 2 });
export const Car = define(
  'Car',
  {
    fuel: t.attribute(Fuel),
    price: t.attribute(Money),
    gears: t.attribute(t.list('int')),
    wheels: t.list('float64'),
    owners: t.list('string'),
    tags: t.set('string'),
    parts: t.dict('string', 'int'),
    extras: t.optional(t.list('string')),
    doors: t.optional('int', 4),
  },
  {
    name: 'car',
    fields: { wheels: 'wheel', owners: { item: 'owner' }, tags: 'tag', parts: { item: 'part', key: 'name' } },
  },
);

const Times = define('Times', {
  at: DateTime,
  day: PlainDate,
  clock: PlainTime,
  spans: t.list(TimeDelta),
  sums: t.list(Decimal),
  ratio: Fraction,
  id: UUID,
});
const Nested = define('Nested', {
  grid: t.list(t.list('int')),
  holes: t.list(t.optional('string')),
  byPoint: t.dict(t.tuple('int', 'int'), t.set('int')),
  either: t.list(t.union('int', 'string', Circle)),
});
export const Tree = define(
  'Tree',
  { name: t.attribute('string'), kids: t.list(t.lazy(() => Tree)) },
  { name: 'tree', fields: { kids: 'tree' } },
);
const Title = define('Title', { text: 'string', lang: 'string' }, { fields: { text: '#text', lang: '@xml:lang' } });
export const Book = define('Book', { title: Title, cover: Shape }, { name: 'book', namespace: 'urn:books' });
const Shelf = define(
  'Shelf',
  { link: 'string', book: Book, maker: 'string', note: 'string' },
  {
    name: 'shelf',
    namespace: 'urn:shelves',
    fields: {
      link: { attribute: true, name: 'x:href', namespace: 'urn:links' },
      maker: { name: 'dc:creator', namespace: 'urn:dc' },
      note: { namespace: '' },
    },
  },
);

const circle = make(Circle, { label: null, radius: 2 });
const book = make(Book, { title: make(Title, { text: ' R&D <é😀>\r\n', lang: 'en' }), cover: circle });
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** By name: the type, a value and, where it is short enough to read, its XML. */
export const cases = {
  sensor: [
    Sensor,
    make(Sensor, {
      id: 's1',
      span: make(Span, { unit: 'kPa', max: make(Limit, { value: 250, exact: true }) }),
      model: 'B7',
    }),
    '<sensor id="s1"><range unit="kPa"><max exact="true">250</max></range><model>B7</model></sensor>',
  ],
  drawing: [
    Drawing,
    make(Drawing, {
      main: circle,
      rest: [make(Ring, { label: 'r', radius: 2, hole: 0.5 }), circle, make(Shape, { label: null })],
    }),
    `<xml.Drawing ${XSI}><main xsi:type="xml.Circle"><radius>2</radius></main><rest><ring label="r"><radius>2</radius><hole>0.5</hole></ring><circle><radius>2</radius></circle><xml.Shape/></rest></xml.Drawing>`,
  ],
  car: [
    Car,
    make(Car, {
      fuel: 2,
      price: new Money(995, 'EUR'),
      gears: [1, 2],
      wheels: [16, 16.5],
      owners: ['A', ''],
      tags: new Set(['red', 'old']),
      parts: { nut: 4, ['__proto__']: 1 },
      extras: [],
      doors: null,
    }),
    `<car ${XSI} fuel="DIESEL" price="995 EUR" gears="1 2"><wheel>16</wheel><wheel>16.5</wheel><owners><owner>A</owner><owner/></owners><tag>old</tag><tag>red</tag><parts><part name="nut">4</part><part name="__proto__">1</part></parts><extras/><doors xsi:nil="true"/></car>`,
  ],
  times: [
    Times,
    make(Times, {
      at: new DateTime('2024-01-31T13:45:00.000123+01:00'),
      day: new PlainDate(2024, 2, 29),
      clock: new PlainTime(7, 5),
      spans: [new TimeDelta(1, 9000, 500_000), new TimeDelta(0, -10), new TimeDelta()],
      sums: [new Decimal('-12.50'), new Decimal('0.0000001')],
      ratio: new Fraction(2, 3),
      id: new UUID('12345678-1234-5678-1234-567812345678'),
    }),
    '<xml.Times><at>2024-01-31T13:45:00.000123+01:00</at><day>2024-02-29</day><clock>07:05:00</clock><spans>P1DT2H30M0.5S</spans><spans>-PT10S</spans><spans>PT0S</spans><sums>-12.50</sums><sums>0.0000001</sums><ratio>2/3</ratio><id>12345678-1234-5678-1234-567812345678</id></xml.Times>',
  ],
  nested: [
    Nested,
    make(Nested, {
      grid: [[1, 2], []],
      holes: ['a', null, ''],
      byPoint: new Map([[tuple(1, 2), new Set([10, 9])]]),
      either: [5, '5', 'five', circle],
    }),
  ],
  tree: [
    Tree,
    make(Tree, { name: 'a\t"', kids: [make(Tree, { name: 'b', kids: [] })] }),
    '<tree name="a&#9;&quot;"><tree name="b"/></tree>',
  ],
  book: [
    Book,
    book,
    `<book xmlns="urn:books" ${XSI}><title xml:lang="en"> R&amp;D &lt;é😀&gt;&#13;\n</title><cover xsi:type="xml.Circle"><radius>2</radius></cover></book>`,
  ],
  shelf: [Shelf, make(Shelf, { link: 'l', book, maker: 'm', note: 'n' })],
  floats: [t.list('float64'), [0.1, -0, 1e21, 1e20, 1e-7, 0.000001, 5e-324, Number.NaN, -Infinity]],
  single: ['float32[]', Float32Array.of(0.1, 16777216, 2.5), '<float32Array>0.1 16777216 2.5</float32Array>'],
  matrix: [
    'ndarray',
    NDArray.from(
      [
        [1, 2],
        [3, 4],
      ],
      'int8',
    ),
    '<ndarray dtype="int8" shape="2 2">1 2 3 4</ndarray>',
  ],
  anything: [
    'any',
    {
      plain: [null, true, 2n ** 64n, 1.5, ' s ', Buffer.from('hi'), new Complex(1, -2), tuple(1, tuple())],
      sets: [new Set(['b', 1]), new FrozenSet([2]), new Map([[1, 'one']])],
      named: [circle, new Money(1, 'USD'), new PlainDate(2024, 1, 1), new Range(0, 5), Int16Array.of(1, 2)],
    },
  ],
};
