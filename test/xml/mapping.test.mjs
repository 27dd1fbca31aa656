import assert from 'node:assert/strict';
import fc from 'fast-check';
import { register, t } from 'pmc-bridge';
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
});

describe('XML that does not fit its type', () => {
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

  it('is refused for its names and types', () => {
    refuses(() => fromXml('<o/>', Car, 'order'), /expected <order>, found <o>/);
    refuses(() => fromXml('<book><title/></book>', Book), /<\{urn:books\}title>.*found the unknown element <title>/);
    refuses(() => fromXml(`<s ${xsi} xsi:type="xml.Car"/>`, Shape), /xsi:type naming one of xml.Shape, xml.Circle/);
    refuses(() => fromXml('<car fuel="COAL"/>', Car), /PETROL, DIESEL/);
    refuses(() => fromXml('<car price="much"/>', Car), /expected xml.Money, found "much" \(not an amount\)/);
  });

  it('is not written with a cycle', () => {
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

  it('has no single schema for several namespaces', () => {
    refuses(() => toXsd(cases.shelf[0]), /call toXsdFiles/);
  });
});
