import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parseXml, XmlCData, XmlComment, XmlDocument, XmlElement, XmlInstruction } from 'pmc-bridge/xml';
import { refuses, runNode, scratchFolder } from './support.mjs';

const root = (text) => parseXml(text).root;

describe('XML documents', () => {
  const file = scratchFolder();

  it('load by require, without libxml2 or the addon', () => {
    const printed = runNode(`const { parseXml } = require('pmc-bridge/xml');
      console.log(parseXml('<a>1</a>').root.text, Object.keys(require.cache).filter((path) => /libxml2-wasm|[.]node$/.test(path)))`);
    assert.equal(printed, '1 []');
  });

  it('need no freeing, even in a loop that never yields', () => {
    const source = `const { parseXml } = require('pmc-bridge/xml');
      const text = '<r>' + '<a b="c">text</a>'.repeat(1000) + '</r>';
      let count = 0;
      for (let i = 0; i < 600; i++) count += parseXml(text).root.children.length;
      console.log(count)`;
    assert.equal(runNode(source, '--max-old-space-size=40'), '600000');
  });

  it('keep every kind of node, with its line', () => {
    const text = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<?style href="a.css"?>
<!-- top -->
<!DOCTYPE a SYSTEM "a.dtd">
<a xml:lang="en">
one<![CDATA[<two>]]>
<b
 k="&lt;&#10;"/><!--c--></a>`;
    const document = parseXml(text);
    assert.deepEqual(document.declaration, { version: '1.0', encoding: 'UTF-8', standalone: true });
    assert.deepEqual(
      [...document, ...document.root].map((node) => `${node.kind} ${node.line}`),
      ['instruction 2', 'comment 3', 'element 5', 'text 5', 'cdata 6', 'text 6', 'element 7', 'comment 8'],
    );
    assert.equal(document.root.element('b').lang, 'en');
    assert.equal(document.root.element('b').attr('k'), '<\n');
    assert.equal(document.toString(), text.replace('<b\n', '<b'));
  });

  it('are built from nothing', () => {
    const document = new XmlDocument('shelf', { xmlns: 'urn:s', 'xmlns:x': 'urn:x' });
    document.prepend(new XmlInstruction('style', 'a'), new XmlComment(' c '));
    const book = document.root.addElement('book', { year: 2001, 'x:id': 'a"b', missing: undefined });
    book.addElement('title', 'R&D').lang = 'en';
    book.append(new XmlElement('{urn:y}note', { '{urn:z}k': true }, new XmlCData('a]]>b\r')));
    assert.equal(book.namespace, 'urn:s');
    assert.equal(book.attr('{urn:x}id'), 'a"b');
    assert.equal(
      document.toString({ indent: 2 }),
      `<?xml version="1.0" encoding="UTF-8"?>
<?style a?>
<!-- c -->
<shelf xmlns="urn:s" xmlns:x="urn:x">
  <book year="2001" x:id="a&quot;b">
    <title xml:lang="en">R&amp;D</title>
    <note xmlns="urn:y" xmlns:ns1="urn:z" ns1:k="true"><![CDATA[a]]]]><![CDATA[>b]]>&#13;<![CDATA[]]></note>
  </book>
</shelf>`,
    );
    assert.ok(parseXml(document.toString()).equals(document));
  });

  it('refuse what would not be XML', () => {
    refuses(() => new XmlElement('a b'), /expected an XML name/);
    refuses(() => new XmlElement('a', { '><x': 1 }), /expected an XML name/);
    refuses(() => new XmlElement('a', 'nul\0'), /U\+0000/);
    refuses(() => new XmlElement('a', { k: '\ud800' }), /U\+D800/);
    refuses(() => new XmlComment('a-->b'), /comment/);
    refuses(() => new XmlInstruction('a', '?>'), /instruction/);
    refuses(() => new XmlElement('p:a').toString(), /prefix "p" is not declared/);
    refuses(() => new XmlDocument('a').append(new XmlElement('b')), /one root/);
    refuses(() => new XmlDocument('a').append('text'), /text outside/);
    refuses(() => Object.assign(new XmlDocument('a'), { doctype: 'a><b' }), /DOCTYPE/);
  });

  it('are navigated by name', () => {
    const list = root('<l>t<a n="1"/><b/><a n="2"><c/></a>u</l>');
    const [first, second] = list.elements('a');
    assert.deepEqual([list.firstChild.text, list.lastChild.text, list.parent], ['t', 'u', undefined]);
    assert.equal(first.nextSibling.name, 'b');
    assert.equal(first.nextElement('a'), second);
    assert.equal(second.previousElement('a'), first);
    assert.equal(list.lastElement('a'), second);
    assert.equal(list.descendants('c')[0].path, '/l/a[2]/c');
    const seen = [];
    list.visit({
      enter: (node, depth) => node.kind === 'element' && seen.push(`${depth}${node.name}`) && node !== second,
      leave: (node) => node === list && seen.push('end'),
    });
    assert.deepEqual(seen, ['0l', '1a', '1b', '1a', 'end']);
  });

  it('are edited in place, also during a visit', () => {
    const list = root('<l><a/><b><x/></b><c/></l>');
    const [a, b, c] = list;
    a.before(c).after('t', new XmlElement('n'));
    assert.equal(String(list), '<l><c/><a/>t<n/><b><x/></b></l>');
    b.replaceWith(...b);
    c.append(a);
    c.after(c);
    assert.equal(String(list), '<l><c><a/></c>t<n/><x/></l>');
    refuses(() => a.append(list), /into itself/);
    refuses(() => a.append(c.nextSibling, '\0'), /U\+0000/);
    list.visit((node) => (node.name === 'c' || node.name === 'n' ? node.remove() : undefined));
    assert.equal(String(list), '<l>t<x/></l>');
    list.text = 'a<b';
    list.name = 'm';
    assert.equal(String(list.setAttr('k', 1).setAttr('j', 2).setAttr('k', 3).removeAttr('j')), '<m k="3">a&lt;b</m>');
  });

  it('keep namespaces when a node is moved, cloned or printed alone', () => {
    const source = root('<r xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:q" xmlns:u="urn:u"><a p:k="q:v"><b/></a></r>');
    const alone = '<a xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:q" p:k="q:v"><b/></a>';
    assert.equal(String(source.firstChild), alone);
    assert.equal(String(source.firstChild.clone()), alone);
    const target = root('<t xmlns:p="urn:other"/>').append(source.firstChild);
    assert.equal(String(target), `<t xmlns:p="urn:other">${alone}</t>`);
    assert.equal(String(source.append(root('<n/>')).firstChild), '<n/>');
    assert.match(String(source), /<n xmlns=""\/>/);
  });

  it('are cloned and compared', () => {
    const original = root('<a k="1" j="2">x<b>y</b><!--c--></a>');
    assert.equal(String(original.clone({ deep: false })), '<a k="1" j="2"/>');
    const copy = original.clone();
    assert.ok(copy.equals(original));
    copy.element('b').text = 'z';
    assert.ok(!copy.equals(original));
    assert.ok(original.equals(root('<a j="2" k="1"><![CDATA[x]]><b>&#121;</b><!--c--></a>')));
    assert.ok(root('<p:a xmlns:p="u"/>').equals(root('<a xmlns="u"/>')));
    assert.ok(!root('<a xmlns="v"/>').equals(root('<a xmlns="u"/>')));
    assert.ok(
      root('<a> <b/><!--c--></a>').equals(root('<a><b/></a>'), { ignoreWhitespace: true, ignoreComments: true }),
    );
  });

  it('are indented or compacted without changing mixed content', () => {
    const kept = [
      '<p>a <b><i>c</i></b></p>',
      '<p><b>a</b> <i>c</i></p>',
      '<q> </q>',
      '<s xml:space="preserve">\n<b/></s>',
    ];
    const document = parseXml(`<r>\n\t<l><i/></l>${kept.join('')}\n</r>`);
    assert.equal(document.toString({ indent: 0 }), `<r><l><i/></l>${kept.join('')}</r>`);
    assert.equal(document.toString({ indent: 1 }), `<r>\n <l>\n  <i/>\n </l>\n ${kept.join('\n ')}\n</r>`);
  });

  it('give back any text', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a <>&"\'\t\r\n]é😀\u0085\u2028') });
    const holds = (value, content) => {
      const back = root(new XmlElement('a', { value }, content, new XmlCData(content)).toString({ indent: 2 }));
      assert.deepEqual([back.attr('value'), back.text], [value, content + content]);
    };
    fc.assert(fc.property(text, text, holds), { seed: 8, numRuns: 300 });
  });

  it('handle a tree of any depth that a program builds', () => {
    const top = new XmlElement('a');
    let leaf = top;
    for (let depth = 1; depth < 12_000; depth++) leaf = leaf.addElement('a');
    leaf.text = 'x';
    assert.ok(parseXml(String(top.clone()), { maxDepth: 12_000 }).root.equals(top));
  });

  it('are saved whole or not at all', async () => {
    const document = parseXml('<a><b>é</b></a>');
    await document.save(file('a.xml'), { indent: 2 });
    document.root.addElement('p:undeclared');
    await assert.rejects(document.save(file('a.xml')), /not declared/);
    assert.equal(readFileSync(file('a.xml'), 'utf8'), '<a>\n  <b>é</b>\n</a>\n');
    assert.deepEqual(readdirSync(file()), ['a.xml']);
  });
});
