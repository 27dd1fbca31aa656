import assert from 'node:assert/strict';
import { parseXml } from 'pmc-bridge/xml';
import { inPython, refuses } from './support.mjs';

const xml = `<shelf xmlns:m="urn:m" xml:lang="en-GB"><!--first--><?sort by-year?>
<book year="1999" m:id="a"><title>Old</title><price>5.5</price></book>
<book year="2005" xml:id="b"><title xml:lang="fr">It's "new"</title><price>10</price>one<![CDATA[two]]></book>
<m:note>a😀b</m:note><book year="2010" none=""><title>Newer</title><part><part><title>Deep</title></part></part></book>
</shelf>`;
const namespaces = { n: 'urn:m' };
const expressions = `//book[@year>2000]/title
/shelf/book[last()]/preceding-sibling::*[1]
//title[. = 'Deep']/ancestor::*/@year
//price[1]/following::title
//n:note/preceding::price
(//title)[2] | //price | //@n:id
//book[2]/text()
//book/@*
//comment() | //processing-instruction('sort')
//title[lang('en')]
//part//title/../..//title
//book[not(price)][position() = 1]/descendant-or-self::*[last()]
//title[../price > 6 and contains(., "'")]
id('b')/title
count(//node())
count(/shelf/namespace::*)
string(/shelf/namespace::m)
count(//@year/..)
count(//@year/following-sibling::node())
count(//book/@year/preceding::title)
sum(//price) div 2 + 7 mod 4
string-length(//n:note)
substring(//n:note, 2, 1)
substring('12345', 1.5, 2.6)
translate(//n:note, '😀b', 'x')
concat(name(//n:note), '|', local-name(//n:note), '|', namespace-uri(//@n:id), '|', name(//text()), name(/))
normalize-space(/)
boolean(//@none) and //@none = '' and //book/@year != 1999
round(2.5) + floor(-1.5) + ceiling(1.2)
//book/following-sibling::book[1] | //book/preceding-sibling::*[2]
string(1 div 0)`.split('\n');

describe('XPath', () => {
  const document = parseXml(xml);

  it('spells numbers without an exponent', () => {
    const spelt = [-1e-7, -1.5e21].map((number) => document.evaluate('string($number)', { number }));
    assert.deepEqual(spelt, ['-0.0000001', '-1500000000000000000000']);
  });

  it('agrees with lxml', () => {
    const expected = inPython('lxml_xpath.py', { xml, expressions, namespaces });
    for (const [index, expression] of expressions.entries()) {
      const found = document.evaluate(expression, { namespaces });
      const texts = Array.isArray(found) ? found.map((node) => node.evaluate('string(.)')) : found;
      assert.deepEqual(texts, expected[index], expression);
    }
  });

  it('binds variables as values', () => {
    const titled = (title) => document.find('//book[title = $title]', { title }).map((book) => book.attr('year'));
    assert.deepEqual(titled(`It's "new"`), ['2005']);
    assert.deepEqual(titled(`' or '1'='1`), []);
    assert.equal(document.findFirst('//book[$n]/@year', { variables: { n: 3n } }).text, '2010');
    assert.equal(document.evaluate('count($books/title)', { books: document.find('//book') }), 3);
    assert.equal(document.evaluate('concat($a, $b, $c)', { a: '', b: 0, c: false }), '0false');
    refuses(() => document.find('//book[@year = $constructor]'), /\$constructor has no value/);
  });

  it('returns the nodes of the tree, and sees edits', () => {
    const copy = document.clone();
    assert.equal(copy.findFirst('//m:note'), copy.root.element('note'));
    copy.findFirst('//@none').remove();
    copy.root.prepend(copy.findFirst('//book[3]'));
    assert.equal(copy.findFirst('//book').attributes.length, 1);
    assert.equal(copy.findFirst('//missing'), undefined);
  });

  it('works in a tree without a document', () => {
    const book = document.findFirst('//book').clone();
    assert.deepEqual(book.find('/book/title | //book | title'), [book, book.firstChild]);
  });

  it('has a prefix for the default namespace', () => {
    const feed = parseXml('<feed xmlns="urn:f"><entry/></feed>');
    assert.deepEqual([feed.find('//_:entry').length, feed.find('//entry').length], [1, 0]);
  });

  it('gives only elements for a name on the other axes', () => {
    const counts = ['self::*', 'self::year', 'descendant-or-self::*', 'ancestor-or-self::*', 'self::node()'].map(
      (step) => document.evaluate(`count(//book[1]/@year/${step})`),
    );
    assert.deepEqual(counts, [0, 0, 0, 2, 1]);
    assert.equal(document.findFirst('//@year/following::*').text, 'Old');
  });

  it('matches regular expressions', () => {
    assert.deepEqual(
      document.find('//title[matches(., "^(old|deep)$", "i")]').map(({ text }) => text),
      ['Old', 'Deep'],
    );
    const matches = (text, pattern, flags = '') =>
      document.evaluate('matches($text, $pattern, $flags)', { text, pattern, flags });
    assert.ok(matches('😀', '^.$') && matches('a-é', String.raw`a\-\p{L}`) && matches('a\nb', 'a.^b', 'sm'));
    assert.ok(matches('a b', 'a [ ] b', 'x') && matches('1+1', '1+1', 'q') && !matches('11', '1+1', 'q'));
    refuses(() => matches('a', '('), /Invalid regular expression/);
    refuses(() => matches('a', 'a', 'g'), /flags among/);
  });

  it('finds the IDs that a DTD declares, also after an edit', () => {
    const body = '<r><a code=" x " to="y x"/><a code="y"/><b code="z"/></r>';
    const dtd = '<!ATTLIST a code ID #IMPLIED>';
    const paths = (node, ids) => node.find('id($ids)', { ids }).map(({ path }) => path);
    const inner = parseXml(`<!DOCTYPE r [${dtd}]>${body}`);
    const outer = parseXml(`<!DOCTYPE r SYSTEM "r.dtd">${body}`, { resources: { 'r.dtd': dtd } });
    for (const one of [inner, outer, inner.clone()]) assert.deepEqual(paths(one, 'z y x'), ['/r/a[1]', '/r/a[2]']);
    assert.equal(inner.evaluate('count(id(//@to))'), 2);
    inner.findFirst('//@code').value = 'w';
    assert.deepEqual([paths(inner, 'x'), paths(inner, 'w')], [[], ['/r/a[1]']]);
    inner.doctype = 'r [<!ATTLIST b code ID #IMPLIED>]';
    assert.deepEqual(paths(inner, 'w z'), ['/r/b']);
  });

  it('names what is wrong', () => {
    refuses(() => document.find('//book[@year =]'), /expected a name or a value, found "\]" \(character 15\)/);
    refuses(() => document.find('//book[ends-with(., "a")]'), /found ends-with\(\)/);
    refuses(() => document.find('('.repeat(1e5)), /1024 levels/);
    refuses(() => document.find('//book['), /cannot evaluate the XPath "\/\/book\["/);
    refuses(() => document.find('//z:book'), /prefix "z" is not declared/);
    refuses(() => document.find('count(//book)'), /found a number: use evaluate/);
  });

  it('takes the long expressions that programs put together', () => {
    const tests = Array.from({ length: 6000 }, (_, year) => `@year = ${year + 2000}`);
    const count = (path) => document.find(path).length;
    assert.equal(count(`//book[${tests.join(' or ')}]`), 2);
    assert.equal(count(`//book[${tests.map((test) => `not(${test})`).join(' and ')}]`), 1);
    assert.equal(count(tests.map((test) => `/*/book[${test}]`).join(' | ')), 2);
    assert.equal(count(`//book[${tests.slice(0, 500).reduce((all, test) => `(${all} or ${test})`)}]`), 2);
    assert.equal(document.evaluate('1 - 2 - 3 * 4 div 2 = -7 and 1 < 2 = true() or 1 = 0 and 0'), true);
  });

  it('looks below each node of a deep tree', () => {
    const level = (n) =>
      `<a n="${n}">${n % 7 ? '' : '<b/>'}${n < 150 ? level(n + 1) : ''}t${n % 40 ? '' : '<b><b/></b>'}</a>`;
    const deep = parseXml(`<r>${level(1)}${level(90)}<a/></r>`);
    for (const top of [deep, deep.root.clone()]) {
      const all = top.descendants('a');
      for (const step of ['descendant::b', 'descendant-or-self::a']) {
        // One context node at a time, from which nothing is remembered.
        const below = new Map(all.map((node) => [node, node.find(step)]));
        const having = (test) => all.filter((node) => test(below.get(node))).map(({ path }) => path);
        const paths = (query) => top.find(query).map(({ path }) => path);
        for (const from of ['//a', '//a[not(a)]/ancestor-or-self::a']) {
          assert.deepEqual(
            paths(`${from}[${step}[9]]`),
            having((found) => found.length >= 9),
          );
          assert.deepEqual(
            paths(`${from}[count(./${step}) mod 3 = 1]`),
            having((found) => found.length % 3 === 1),
          );
        }
        const lastButOne = new Set([...below.values()].flatMap((found) => found.at(-2)?.path ?? []));
        assert.deepEqual(new Set(paths(`//a/${step}[last() - 1]`)), lastButOne);
      }
    }
    const size = 40_000;
    const chain = parseXml(`${'<a>'.repeat(size)}<b/>${'</a>'.repeat(size)}`, { maxDepth: size + 1 });
    assert.equal(chain.find('//a[not(.//absent)][count(.//b) = 1]').length, size);
    assert.equal(chain.find('//b/ancestor::a[not(.//absent)]').length, size);
  });

  it('selects from a large document', () => {
    const large = parseXml(`<r>${'<a><b/></a>'.repeat(40_000)}</r>`);
    assert.equal(large.find('//a[b]/../a/b').length, 40_000);
    for (const axis of ['following-sibling', 'preceding-sibling', 'following', 'preceding'])
      assert.equal(large.find(`//a[not(${axis}::absent)]/${axis}::a[1]`).length, 39_999);
  });

  it('drops the ends of each axis, and finds distinct values, in a large document', () => {
    const records = Array.from({ length: 40_000 }, (_, index) => `<a n="${index % 30_000}"/>`);
    const large = parseXml(`<r>${records.join('')}</r>`);
    for (const axis of ['following-sibling', 'preceding-sibling', 'following', 'preceding']) {
      assert.equal(large.find(`//a/${axis}::a[position() > 2 and position() != last()]`).length, 39_996);
      assert.equal(large.find(`//a[${axis}::a[position() < last()]]`).length, 39_998);
      assert.equal(large.find(`//a[not(@n = ${axis}::a/@n)]`).length, 30_000);
    }
  });
});
