import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Decimal, register, t } from 'pmc-bridge';
import { fromXml, parseXml, toXml, toXmlElement, toXsd, toXsdFiles, XmlDocument } from 'pmc-bridge/xml';
import { Book, Car, Circle, cases, make, Sensor, Shape, Tree } from './models.mjs';
import { refuses } from './support.mjs';

describe('types as XML', () => {
  for (const [name, [type, value, xml]] of Object.entries(cases)) {
    it(`writes, validates and reads ${name}`, () => {
      if (xml) assert.equal(toXml(value, type), xml);
      for (const indent of [0, 2]) assert.deepEqual(fromXml(toXml(value, type, { indent }), type), value);
      const resources = toXsdFiles(type);
      parseXml(toXml(value, type)).validate({ xsd: resources['schema.xsd'], resources });
    });
  }

  it('reads a file edited by hand, and fills in what is missing', () => {
    const sensor = fromXml(
      `<s id="s1">\r\n<!-- c --><range unit="Pa"><max>\n +2<!-- c --><![CDATA[50]]> </max></range></s>`,
      Sensor,
    );
    assert.deepEqual([{ ...sensor.span.max }, sensor.model], [{ value: 250, exact: false }, null]);
    const shuffled =
      '<car gears="" price=" 1 EUR " fuel=" PETROL"><wheel>1</wheel><parts/><tag>a</tag><wheel>2</wheel><owners/></car>';
    const { wheels, doors, extras, fuel, price } = fromXml(shuffled, Car);
    assert.deepEqual([wheels, doors, extras, fuel, price.cents], [[1, 2], 4, null, 1, 1]);
  });

  it('reads a subclass by its own name as its base', () => {
    const circle = make(Circle, { label: null, radius: 1 });
    assert.equal(toXml(circle), '<circle><radius>1</radius></circle>');
    assert.deepEqual(fromXml(toXml(circle), Shape), circle);
    assert.deepEqual(fromXml(toXml(circle, Shape, 'any'), Shape, 'any'), circle);
  });

  it('maps the subclasses of a class that is not registered', () => {
    class Animal {}
    class Cat extends Animal {
      lives = 9;
    }
    register(Cat, { name: 'xml.Cat', fields: { lives: 'int8' }, replace: true });
    const xml = toXml([new Cat()], t.list(Animal), 'pets');
    assert.deepEqual(fromXml(parseXml(xml, { xsd: toXsd(t.list(Animal), 'pets') }), t.list(Animal)), [new Cat()]);
  });

  it('maps a recursive schema that has no class', () => {
    const Menu = t.struct(
      { title: t.attribute('string'), items: t.list(t.lazy(() => Menu)) },
      { xml: { fields: { items: 'menu' } } },
    );
    const xml = '<menu title="a"><menu title="b"/></menu>';
    assert.deepEqual(fromXml(xml, Menu), { title: 'a', items: [{ title: 'b', items: [] }] });
    parseXml(xml, { xsd: toXsd(Menu, 'menu') });
  });

  it('reads and writes elements of a larger document, under several roots in one namespace', () => {
    const roots = { Count: t.struct({ shapes: t.list(Shape) }), CountResponse: t.struct({ result: 'int64' }) };
    const value = { shapes: [make(Circle, { label: null, radius: 1 })] };
    const document = new XmlDocument('{urn:outer}Body');
    document.root.append(toXmlElement(value, roots.Count, { name: 'Count', namespace: 'urn:search' }));
    const element = parseXml(String(document)).root.element('Count');
    assert.deepEqual(fromXml(element, roots.Count, '{urn:search}Count'), value);
    const xsd = toXsd(roots, { namespace: 'urn:search' });
    parseXml(String(element), { xsd });
    parseXml(toXml({ result: 1 }, roots.CountResponse, '{urn:search}CountResponse'), { xsd });
  });

  it('keeps unrelated registrations from spoiling the schema of any', () => {
    register(class Broken {}, { name: 'xml.Broken', fields: { part: class Unknown {} }, replace: true });
    const value = [make(Circle, { label: null, radius: 1 })];
    assert.deepEqual(fromXml(toXml(value), 'any', { xsd: toXsd('any') }), value);
  });

  it('gives back any value', () => {
    const type = t.struct({
      key: t.attribute('string'),
      number: 'float64',
      single: 'float32',
      whole: 'int64',
      maybe: t.optional(t.list(t.optional('string'))),
      loose: 'any',
    });
    const text = fc.string({ unit: fc.constantFrom(...' \t\r\n<&"a1😀') });
    const value = fc.record(
      {
        key: text,
        number: fc.double(),
        single: fc.float(),
        whole: fc.oneof(fc.integer(), fc.bigInt(2n ** 53n, 2n ** 63n - 1n)),
        maybe: fc.option(fc.array(fc.option(text))),
        loose: fc.jsonValue({ maxDepth: 3 }).map((json) => JSON.parse(JSON.stringify(json))),
      },
      { noNullPrototype: true },
    );
    const holds = (given) => assert.deepEqual(fromXml(toXml(given, type, 'r', { indent: 2 }), type), given);
    fc.assert(fc.property(value, holds), { seed: 8, numRuns: 200 });
  });

  it('spells a decimal without an exponent', () => {
    const spelled = ['1.5E+3', '-12e-5', '.5'].map((text) => toXmlElement(new Decimal(text), Decimal).text);
    assert.deepEqual(spelled, ['1500', '-0.00012', '0.5']);
  });
});

describe('XML that does not fit its type', () => {
  const Order = t.struct({
    id: t.attribute('uint8'),
    line: t.list('float64', { min: 1, max: 2 }),
    paid: t.optional('bool'),
  });
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  const mistakes = [
    ['<o>\n<line>1</line></o>', /expected the attribute id, found none/, 1, '/o'],
    ['<o id="256"/>', /expected uint8.*256/, 1, '/o/@id'],
    ['<o id="1.0"/>', /expected uint8/, 1, '/o/@id'],
    ['<o id="1"/>', /expected at least 1 of <line>, found 0/, 1, '/o'],
    ['<o id="1"><line>1</line><line>1</line>\n<line>1</line></o>', /at most 2 of <line>/, 2, '/o/line[3]'],
    ['<o id="1"><line>1</line>\n<line>1,5</line></o>', /expected float64, found the string "1,5"/, 2, '/o/line[2]'],
    ['<o id="1"><line/></o>', /expected float64/, 1, '/o/line'],
    ['<o id="1"><line>0x10</line></o>', /expected float64/, 1, '/o/line'],
    ['<o id="1"><line>1e999</line></o>', /expected float64/, 1, '/o/line'],
    [`<o id="1" ${xsi}><line xsi:nil="true"/></o>`, /expected a value, found xsi:nil/, 1, '/o/line'],
    ['<o id="1"><paid>0</paid>\n<paid>1</paid></o>', /at most 1 of <paid>/, 2, '/o/paid[2]'],
    ['<o id="1">\n\n<lines/></o>', /expected one of <line>, <paid>, found the unknown element <lines>/, 3, '/o/lines'],
    ['<o id="1" ID="2"/>', /expected id, found the unknown attribute ID/, 1, '/o/@ID'],
    ['<o id="1">stray</o>', /found the text "stray"/, 1, '/o'],
    ['<o id="1"><line><b/></line></o>', /expected text, found <b>/, 1, '/o/line/b'],
  ];
  for (const [xml, message, line, path] of mistakes) {
    it(`is refused: ${message.source}`, () => refuses(() => fromXml(xml, Order), message, { line, path }));
  }

  it('is refused for its names, types and repeats', () => {
    refuses(() => fromXml('<o/>', Order, 'order'), /expected <order>, found <o>/);
    refuses(() => fromXml('<book><title/></book>', Book), /<\{urn:books\}title>.*found the unknown element <title>/);
    refuses(() => fromXml(`<s ${xsi} xsi:type="xml.Car"/>`, Shape), /xsi:type naming one of xml.Shape, xml.Circle/);
    refuses(() => fromXml('<car fuel="COAL"/>', Car), /PETROL, DIESEL/);
    refuses(() => fromXml('<car price="much"/>', Car), /expected xml.Money, found "much" \(not an amount\)/);
    refuses(() => fromXml('<s><item>1</item><item>01</item></s>', t.set('int')), /twice/);
    refuses(() => fromXml('<d><entry key="a">1</entry><entry key="a">2</entry></d>', t.dict('string', 'int')), /twice/);
  });

  it('can have what is unknown ignored', () => {
    const xml = '<o id="1" x="y">t<new><line>9</line></new><line unit="m">1<b>2</b></line></o>';
    assert.deepEqual(fromXml(xml, Order, { ignoreUnknown: true }), { id: 1, line: [1], paid: null });
  });

  it('is not written', () => {
    refuses(() => toXml({ id: 1, line: [1, 'x'] }, Order, 'o'), /expected float64/, { path: '/o/line[2]' });
    refuses(() => toXml({ id: -1, line: [1] }, Order, 'o'), /uint8/, { path: '/o/@id' });
    refuses(() => toXml({ id: 1, line: [] }, Order, 'o'), /at least 1/, { path: '/o/line' });
    refuses(() => toXml({ id: 1, line: [1], extra: 1 }, Order, 'o'), /extra is unknown/);
    refuses(() => toXml('a\0', 'string'), /U\+0000/, { path: '/string' });
    refuses(() => toXml({ k: ['a b'] }, t.struct({ k: t.attribute(t.list('string')) })), /spaces can separate/);
    refuses(() => toXml({ k: '5' }, t.struct({ k: t.attribute(t.union('int', 'string')) })), /read as another/);
    const loop = make(Tree, { name: '', kids: [] });
    loop.kids.push(loop);
    refuses(() => toXml(loop, Tree), /contains itself/);
  });

  it('nests to 1,024 levels and no further', () => {
    const xml = `${'<tree name="">'.repeat(1023)}<tree name=""/>${'</tree>'.repeat(1023)}`;
    const deep = fromXml(xml, Tree);
    assert.equal(toXml(deep, Tree), xml);
    refuses(() => toXml(make(Tree, { name: '', kids: [deep] }), Tree), /at most 1024 levels/);
  });

  it('has its declaration checked', () => {
    const declared = (fields, xml) => () => toXsd(t.struct(fields, { name: 'S', xml }));
    refuses(declared({ a: t.attribute(Car) }), /cannot map S.a to XML: expected a type that is plain text/);
    refuses(declared({ a: 'int', b: 'int' }, { fields: { b: 'a' } }), /two fields are the element a/);
    refuses(declared({ a: 'int' }, { attributes: ['b'] }), /expected one of the fields a, found b/);
    refuses(declared({ a: 'int' }, { attrs: [] }), /found attrs/);
    refuses(declared({ 'a b': 'int' }), /expected an XML name/);
    refuses(() => toXsd(cases.shelf[0]), /call toXsdFiles/);
  });
});
