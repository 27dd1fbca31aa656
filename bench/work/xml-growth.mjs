// Work on XML whose time must grow as its size does. Each `prepare(xml, size)` gives a contender.
import { expectSame } from '../harness/index.mjs';

const numbers = (size) => Array.from({ length: size }, (_, index) => index);
const records = (size) =>
  `<r xmlns:p="urn:p">${numbers(size)
    .map((n) => `<a n="${n}"><b>x</b></a>\n`)
    .join('')}</r>`;
const giving = (expected, run) => ({ run, check: (found) => expectSame(found, expected) });

/** `counts(size)` gives the number of nodes that each expression selects. */
const querying = (work, counts) => ({
  work,
  prepare({ parseXml }, size) {
    const [document, expected] = [parseXml(records(size)), counts(size)];
    return giving(Object.values(expected), () => Object.keys(expected).map((path) => document.find(path).length));
  },
});

const sideways = (axis) =>
  querying(`XPath's ${axis} axis: whole, with a position, and as a predicate`, (size) => ({
    [`//a/${axis}::a`]: size - 1,
    [`//a/${axis}::a[1]`]: size - 1,
    [`//a/${axis}::a[last()]`]: 1,
    [`//a/${axis}::a[position() > 1]`]: size - 2,
    [`//a[not(@n = ${axis}::a/@n)]`]: size,
    [`//a[${axis}::a]`]: size - 1,
    [`//a[${axis}::absent]`]: 0,
    [`//a[count(${axis}::a) = 5]`]: 1,
  }));

const INTEGERS = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="r"><xs:complexType><xs:sequence>
<xs:element name="a" type="xs:int" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element></xs:schema>`;

export const LINEAR_WORK = {
  ...Object.fromEntries(
    ['following-sibling', 'preceding-sibling', 'following', 'preceding'].map((axis) => [axis, sideways(axis)]),
  ),
  upwards: querying("XPath's parent and ancestor axes", (size) => ({
    '//a[../absent]': 0,
    '//a[count(../a) > 1]': size,
    '//a[@n = ../a/@n]': size,
    '//b/ancestor::*[1]': size,
    '//b/ancestor-or-self::*[last()]': 1,
    '//b[ancestor::*/absent]': 0,
  })),
  downwards: querying("XPath's other axes", (size) => ({
    '//a/b[1]': size,
    '//*/descendant::b[last()]': size,
    '//*[descendant-or-self::b]': 2 * size + 1,
    '//a/@*[1]': size,
    '//a[self::a][namespace::p]': size,
    '//a[@n = //a/@n]': size,
  })),
  paths: {
    work: 'The path of every sibling, while every other one is removed',
    prepare({ parseXml }, size) {
      const { root } = parseXml(records(size));
      return giving(`/r/a[${size / 2 + 1}]`, () => {
        let last;
        for (const [index, record] of root.clone().elements().entries()) {
          last = record.path;
          if (index % 2) record.remove();
        }
        return last;
      });
    },
  },
  attributes: {
    work: 'Setting, reading and removing the attributes of one element',
    prepare({ XmlElement }, size) {
      const names = numbers(size).map((n) => `k${n}`);
      return giving(0, () => {
        const element = new XmlElement('e');
        for (const name of names) element.setAttr(name, name);
        for (const name of names) element.removeAttr(element.attr(name));
        return element.attributes.length;
      });
    },
  },
  moves: {
    work: 'Wrapping each record, then moving the whole list to and fro as often',
    prepare({ parseXml, XmlElement }, size) {
      const { root: original } = parseXml(records(size));
      return giving(size, () => {
        const root = original.clone();
        const [list, ...ends] = [root.addElement('list'), root.addElement('left'), root.addElement('right')];
        for (const record of root.elements('a')) list.append(new XmlElement('wrapper', record));
        for (let move = 0; move < size; move++) ends[move % 2].append(list);
        return list.moveToNamespace('urn:new').elements('{urn:new}wrapper').length;
      });
    },
  },
  deep: {
    work: 'Building, cloning, comparing and searching a tree that is as deep as it is large',
    prepare({ XmlElement }, size) {
      return giving([true, size], () => {
        const top = new XmlElement('a', { 'xmlns:p': 'urn:p' });
        for (let [depth, leaf] = [0, top]; depth < size; depth++, leaf = leaf.lastChild)
          leaf.append(new XmlElement('a', { 'p:k': depth }, 'text'));
        return [top.equals(top.clone()), top.find('//a//a[ancestor::a]').length];
      });
    },
  },
  nested: {
    work: "XPath's descendant axis from every level of a tree that is as deep as it is large",
    prepare({ parseXml }, size) {
      const document = parseXml(`${'<a>'.repeat(size)}<b/>${'</a>'.repeat(size)}`, { maxDepth: size + 1 });
      const paths = ['//a[.//absent]', '//a[count(.//a) = 5]', '//a/descendant::a[last()]', '//b/ancestor::a[.//b]'];
      return giving([0, 1, 1, size], () => paths.map((path) => document.find(path).length));
    },
  },
  validation: {
    work: 'Validation with an error in every record',
    prepare({ parseXml }, size) {
      const document = parseXml(records(size));
      return giving(100, () => {
        try {
          return document.validate({ xsd: INTEGERS });
        } catch (error) {
          return error.problems.length;
        }
      });
    },
  },
};
