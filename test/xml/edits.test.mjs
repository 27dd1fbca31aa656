import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseXml, streamXml, XmlComment, XmlElement } from 'pmc-bridge/xml';
import { inPython, refuses } from './support.mjs';

const root = (text, options) => parseXml(text, options).root;

describe('XML edits', () => {
  it('keep every path right', () => {
    const NODES = [() => new XmlElement('a'), () => new XmlElement('b'), () => 'text', () => new XmlComment('c')];
    const EDITS = [
      (node) => node.path,
      (node, added) => node.before(added),
      (node, added) => node.after(added),
      (node, added) => node.replaceWith(added, 'text'),
      (node) => node.parent.children.length > 1 && node.remove(),
      (node) => node.parent.append(node),
      (node) => node.kind === 'element' && Object.assign(node, { name: 'b' }),
    ];
    const edits = fc.array(fc.tuple(fc.constantFrom(...EDITS), fc.constantFrom(...NODES), fc.nat(20), fc.nat(20)), {
      size: 'medium',
    });
    const holds = (steps) => {
      const list = root('<l><a/>t<a/><b/></l>');
      for (const [edit, make, edited, asked] of steps) {
        edit(list.children[edited % list.children.length], make());
        const index = asked % list.children.length;
        assert.equal(list.children[index].path, list.clone().children[index].path);
      }
      for (const child of list.elements()) assert.deepEqual(list.find(child.path), [child]);
    };
    fc.assert(fc.property(edits, holds), { seed: 20, numRuns: 200 });
  });

  it('keep many attributes in order, and a list of them as it was', () => {
    const element = new XmlElement('e', { 'xmlns:p': 'urn:p' });
    for (let n = 0; n < 40; n++) element.setAttr(`k${n}`, n).setAttr(`p:k${n}`, -n);
    const before = element.attributes;
    for (const attribute of before) if (Number(attribute.localName.slice(1)) > 1) attribute.remove();
    element.setAttr('{urn:p}k1', 'x').removeAttr('k0').setAttr('k0', 'y');
    assert.equal(String(element), '<e xmlns:p="urn:p" p:k0="0" k1="1" p:k1="x" k0="y"/>');
    assert.equal(before.length, 80);
  });

  it('refuse to put an element anywhere inside itself', () => {
    const top = root('<a><b><c/></b><d><e><f><g/></f></e></d></a>');
    for (const inner of top.find('descendant-or-self::*')) refuses(() => inner.append(top), /into itself/);
    top.findFirst('//g').append(top.element('b'));
    assert.equal(top.findFirst('//c').path, '/a/d/e/f/g/b/c');
  });

  const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
  for (const [before, uri, prefix, after] of [
    ['<a k="1"><b/></a>', 'new', undefined, '<a xmlns="new" k="1"><b/></a>'],
    ['<a><b/></a>', 'new', 'n', '<n:a xmlns:n="new"><n:b/></n:a>'],
    [
      '<a xmlns="old"><b xmlns="other"><c xmlns="old"/></b></a>',
      'new',
      undefined,
      '<a xmlns="new"><b xmlns="other"><c xmlns="new"/></b></a>',
    ],
    ['<p:a p:k="p:v"><b/></p:a>', 'new', undefined, '<p:a xmlns:p="new" p:k="p:v"><b/></p:a>'],
    ['<p:a p:k="1"><p:b/></p:a>', '', undefined, '<a k="1"><b/></a>'],
    ['<p:a p:k="1"><b/></p:a>', 'new', '', '<a xmlns="new" xmlns:p="new" p:k="1"><b xmlns=""/></a>'],
    ['<a xmlns="old"><b/></a>', 'new', 'n', '<n:a xmlns:n="new"><n:b/></n:a>'],
    [`<a xmlns="old" ${XSI} i:type="T"/>`, 'new', 'n', `<n:a xmlns:n="new" xmlns="new" ${XSI} i:type="T"/>`],
  ]) {
    it(`move ${before} to the namespace "${uri}", with the prefix ${prefix}`, () => {
      const outer = root(`<r xmlns:p="old">${before}<p:stays/></r>`);
      outer.firstChild.moveToNamespace(uri, prefix);
      assert.equal(String(outer), `<r xmlns:p="old">${after}<p:stays/></r>`);
      assert.ok(root(String(outer)).equals(outer));
    });
  }

  it('spell xsi:type anew on the way out of a namespace and into one', () => {
    const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
    const top = root(`<p:a xmlns:p="old" xmlns:q="other" ${xsi}><p:b xsi:type="p:T"/><p:b xsi:type="q:T"/></p:a>`);
    const types = () => top.find('*/@xsi:type').map(({ value }) => value);
    top.moveToNamespace('');
    assert.deepEqual(types(), ['T', 'q:T']);
    top.moveToNamespace('new', 'n');
    assert.deepEqual(types(), ['n:T', 'q:T']);
    assert.equal(root(String(top)).firstChild.lookupNamespace('n'), 'new');
  });

  it('move a built tree to a namespace, or change nothing', () => {
    const built = new XmlElement('a', { xmlns: 'old' }, new XmlElement('b')).moveToNamespace('new');
    assert.deepEqual([built.firstChild.namespace, built.addElement('c').namespace], ['new', 'new']);
    const clash = root('<p:a xmlns:p="old"><b p:k="1" k="2"/></p:a>');
    refuses(() => clash.moveToNamespace(''), /attribute k would appear twice at \/p:a\/b/);
    refuses(() => clash.moveToNamespace('new', 'xml'), /cannot stand for/);
    assert.equal(clash.namespace, 'old');
  });
});

describe('condensed white space', () => {
  const options = { condenseWhitespace: true };
  const CASES = {
    '<a>\n  one \t two\n</a>': '<a>one two</a>',
    '<a> <b> </b>\n <c/> </a>': '<a><b/><c/></a>',
    '<a> one  <b>two</b>\n three </a>': '<a>one <b>two</b> three</a>',
    '<a> <!--c--> one <!--c--> two <!--c--> </a>': '<a><!--c-->one <!--c-->two<!--c--></a>',
    '<a>  <![CDATA[ 1  2 ]]>  3\u00a0 </a>': '<a><![CDATA[ 1  2 ]]> 3\u00a0</a>',
    '<a xml:space="preserve"> <b> 1 </b><c xml:space="default"> 2 </c></a>':
      '<a xml:space="preserve"> <b> 1 </b><c xml:space="default">2</c></a>',
  };

  it('is one space between words, and none at the ends', async () => {
    for (const [before, after] of Object.entries(CASES)) {
      assert.equal(String(root(before, options)), after);
      const streamed = [];
      for await (const record of streamXml([...`<r>${before}</r>`], '/r/a', options)) streamed.push(String(record));
      assert.deepEqual(streamed, [after]);
    }
  });

  it('is the same in Python', () => {
    const pieces = fc.constantFrom(' ', '\n ', 'x', '&#9;', '<b/>', '<!--c-->', '<![CDATA[ ]]>', '<![CDATA[]]>');
    const generated = fc.sample(fc.array(pieces, { maxLength: 6 }), { seed: 20, numRuns: 300 });
    const documents = [...Object.keys(CASES), ...generated.map((parts) => `<a>${parts.join('')}</a>`)];
    const ownText = (xml) =>
      root(xml, options)
        .children.map((node) => (/text|cdata/.test(node.kind) ? node.text : ''))
        .join('');
    assert.deepEqual(inPython('condense.py', documents), documents.map(ownText));
  });
});
