import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseXml, streamXml } from 'pmc-bridge/xml';
import { projectRoot, refuses, runNode, scratchFolder } from './support.mjs';

const declaring = (encoding, body) => `<?xml version="1.0" encoding="${encoding}"?>\n${body}`;
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

describe('XML as people save it', () => {
  const body = '<a k="é">\ncafé\n</a>';
  const saved = {
    'a byte-order mark': Buffer.from(`\uFEFF${body}`),
    'a byte-order mark in a string': `\uFEFF${body}`,
    'UTF-16': Buffer.from(`\uFEFF${declaring('UTF-16', body)}`, 'utf16le'),
    'big-endian UTF-16': utf16be(`\uFEFF${body}`),
    'UTF-16 without a mark': utf16be(declaring('UTF-16', body)),
    'UTF-16 that still declares UTF-8': Buffer.from(`\uFEFF${declaring('UTF-8', body)}`, 'utf16le'),
    'UTF-8 that still declares UTF-16': Buffer.from(declaring('utf-16', body)),
    'a string that declares Latin-1': declaring('ISO-8859-1', body),
    'Latin-1': Buffer.from(declaring('ISO-8859-1', body), 'latin1'),
    CRLF: body.replaceAll('\n', '\r\n'),
    CR: body.replaceAll('\n', '\r'),
    'an ArrayBuffer': new TextEncoder().encode(body).buffer,
  };
  for (const [name, source] of Object.entries(saved)) {
    it(`reads ${name}`, () => assert.equal(String(parseXml(source).root), body));
  }

  it('reads windows-1252, declared or chosen', () => {
    assert.equal(parseXml(Buffer.from(declaring('windows-1252', '<a>\x80\x93</a>'), 'latin1')).text, '€“');
    const undeclared = Buffer.from('<a>\n 5\x80</a>', 'latin1');
    assert.equal(parseXml(undeclared, { encoding: 'windows-1252' }).text, '\n 5€');
    refuses(() => parseXml(undeclared), /not UTF-8.*windows-1252/, { line: 2, column: 3 });
  });

  it('names the resource that is in a legacy code page, and takes the fix', () => {
    const withDtd = (text) =>
      parseXml('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>', { resources: { 'a.dtd': Buffer.from(text, 'latin1') } });
    refuses(() => withDtd('\n<!ENTITY e "é">'), /in the resource "a.dtd", .*not UTF-8.*start it with/, { line: 2 });
    assert.equal(withDtd(declaring('windows-1252', '<!ENTITY e "é">')).text, 'é');
  });

  it('may be UTF-32, in chunks of any size', async () => {
    const bytes = Buffer.from(Uint32Array.from('\uFEFF<a>\né😀</a>', (one) => one.codePointAt(0)).buffer);
    const texts = [];
    for await (const { text } of streamXml(
      Array.from(bytes, (byte) => Buffer.of(byte)),
      '/a',
    ))
      texts.push(text);
    assert.deepEqual(texts, ['\né😀']);
    refuses(() => parseXml(bytes.fill(0xff, 24, 28)), /not UTF-32LE/, { line: 2, column: 2 });
  });
});

describe('malformed XML', () => {
  const cases = [
    ['<a>\n  <b></a>', /expected <\/b> to close the element from line 2, found <\/a>/, 2, 6],
    ['<a>\n<b>', /expected <\/b>.*found the end/, 2, 3],
    ['<a>\nR & D\n</a>', /write &amp;/, 2, 3],
    ['<a>x&nbsp;</a>', /&nbsp; is not declared/, 1, 5],
    ['<a>&constructor;</a>', /not declared/, 1, 4],
    ['<a>\n<p:b/></a>', /prefix "p" is not declared/, 2, 1],
    ['<a k="1" k="2"/>', /"k" appears twice/, 1, 16],
    ['<a xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>', /appears twice/, 1, 1],
    ['<a k=1/>', /unquoted/, 1, 6],
    ['<a/><b/>', /one root/, 1, 7],
    ['<a>\x01</a>', /disallowed character/, 1, 4],
    ['<a>\ud800x</a>', /surrogate/, 1, 4],
    ['', /root element/, 1, 1],
    [Buffer.from(declaring('klingon', '<a/>')), /"klingon" is not supported/, 1, 1],
  ];
  for (const [text, message, line, column] of cases) {
    it(`places the mistake in ${JSON.stringify(String(text))}`, () =>
      refuses(() => parseXml(text), message, { line, column }));
  }

  it('limits depth', () => {
    const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
    assert.equal(parseXml(nested(1024)).descendants().length, 1024);
    refuses(() => parseXml(nested(1_000_000)), /deeper than 1024/);
  });
});

describe('DTDs', () => {
  const file = scratchFolder();

  it('give entities and default attributes', () => {
    const { root } = parseXml(`<!DOCTYPE a [
      <!ENTITY % more "<!ENTITY who 'R&#38;amp;D'>"> %more;
      <!ENTITY signed "by <b>&who;</b>">
      <!ATTLIST b by CDATA "&who;" tags NMTOKENS #IMPLIED>
    ]><a k="&who;">&signed;!<b by="me" tags=" x  y "/></a>`);
    assert.equal(String(root), '<a k="R&amp;D">by <b by="R&amp;D">R&amp;D</b>!<b by="me" tags="x y"/></a>');
    refuses(() => parseXml('\n<!DOCTYPE a [\n<!ENTITY>]><a/>'), /./, { line: 3 });
    refuses(() => parseXml('<!DOCTYPE a [<!ENTITY e "<b>">]><a>&e;</b></a>'), /expected <\/b>/);
  });

  it('can be refused', () => {
    refuses(() => parseXml('<!DOCTYPE a><a/>', { allowDoctype: false }), /DOCTYPE is not allowed/, { line: 1 });
  });

  it('cannot expand without bound', () => {
    const levels = Array.from(
      { length: 9 },
      (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`,
    ).join('');
    for (const seed of ['lol', '']) {
      for (const body of ['<a>&e9;</a>', '<a k="&e9;"/>']) {
        refuses(() => parseXml(`<!DOCTYPE a [<!ENTITY e0 "${seed}">${levels}]>${body}`), /more than the limit/);
      }
    }
    const long = 'x'.repeat(50_000);
    refuses(
      () => parseXml(`<!DOCTYPE a [<!ENTITY e "${long}">]><a>${'&e;'.repeat(50_000)}</a>`),
      /more than the limit/,
    );
    refuses(
      () => parseXml(`<!DOCTYPE a [<!ATTLIST b k CDATA "${long}">]><a>${'<b/>'.repeat(50_000)}</a>`),
      /the limit/,
    );
    refuses(() => parseXml('<!DOCTYPE a [<!ENTITY e "&f;"><!ENTITY f "&e;">]><a>&e;</a>'), /refers to itself/);
  });

  it('open no file that the caller does not supply', () => {
    writeFileSync(file('note.txt'), 'private');
    writeFileSync(file('note.dtd'), '<!ENTITY e "private">');
    for (const name of [file, (base) => pathToFileURL(file(base)).href]) {
      const entity = `<!DOCTYPE a [<!ENTITY e SYSTEM "${name('note.txt')}">]><a>&e;</a>`;
      refuses(() => parseXml(entity), /not opened/);
      assert.equal(parseXml(entity, { resources: { [name('note.txt')]: '<b>given</b>' } }).text, 'given');
      for (const doctype of [`SYSTEM "${name('note.dtd')}"`, `[<!ENTITY % p SYSTEM "${name('note.dtd')}">%p;]`]) {
        const text = `<!DOCTYPE a ${doctype}><a>&e;</a>`;
        refuses(() => parseXml(text), /&e; is not declared/);
        assert.equal(parseXml(text, { resources: { [name('note.dtd')]: '<!ENTITY e "given">' } }).text, 'given');
      }
    }
  });
});

describe('validation', () => {
  const dtd = '<!ELEMENT l (i*)><!ELEMENT i (#PCDATA)><!ATTLIST i n CDATA #REQUIRED>';
  const schema = (body) =>
    `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:l" targetNamespace="urn:l" elementFormDefault="qualified">${body}</xs:schema>`;
  const xsd = schema(`<xs:element name="l"><xs:complexType><xs:sequence>
    <xs:element name="i" type="xs:int" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>`);
  const bad = '<l><i\n n="1"/>\n\n<i/></l>';

  it("uses a given DTD or the document's own", () => {
    parseXml('<l><i n="1"/></l>', { dtd });
    parseXml(`<!DOCTYPE l [${dtd}]><l/>`, { validate: true });
    const place = { line: 4, path: '/l/i[2]' };
    refuses(() => parseXml(bad).validate({ dtd }), /attribute n/, place);
    refuses(() => parseXml(`<!DOCTYPE l [${dtd}]>${bad}`).validate(), /attribute n/, place);
    const external = `<!DOCTYPE l SYSTEM "l.dtd">${bad}`;
    refuses(() => parseXml(external).validate(), /needs "l.dtd"/);
    refuses(() => parseXml(external, { resources: { 'l.dtd': dtd } }).validate(), /attribute n/, place);
    refuses(() => parseXml('<l/>').validate(), /no DOCTYPE/);
  });

  it('lists every problem that an XSD finds, by the lines of the source', () => {
    const document = parseXml('<l\nxmlns="urn:l"><i>1</i>\n<i>x</i>\n<i>y</i></l>');
    assert.throws(
      () => document.validate({ xsd }),
      ({ problems }) => {
        assert.deepEqual(
          problems.map(({ line, path }) => `${line} ${path}`),
          ['3 /l/i[2]', '4 /l/i[3]'],
        );
        return true;
      },
    );
    for (const item of document.root.elements()) item.text = 2;
    assert.equal(document.validate({ xsd: Buffer.from(`\uFEFF${xsd}`, 'utf16le') }), document);
  });

  it('includes only supplied schemas, and blames a broken one', () => {
    const document = parseXml('<l xmlns="urn:l"><i>1</i></l>');
    const including = schema('<xs:include schemaLocation="part.xsd"/>');
    refuses(() => document.validate({ xsd: including }), /needs "part.xsd"/);
    document.validate({ xsd: including, resources: { 'part.xsd': xsd } });
    refuses(() => document.validate({ xsd: schema('<xs:element name="l" type="nothing"/>') }), /in the XSD/);
  });

  it('recovers from a time-out, and lets the process exit', () => {
    const printed = runNode(`const document = require('pmc-bridge/xml').parseXml('<l/>');
      const dtd = '<!ELEMENT l EMPTY>';
      try { document.validate({ dtd, timeout: 0 }); } catch (error) { console.log(error.message); }
      console.log(String(document.validate({ dtd })));`);
    assert.match(printed, /no answer within 0 ms\n<l\/>$/);
  });
});

// The sanitizers need more address space than any limit leaves.
if (process.platform === 'linux' && !process.env.ASAN_OPTIONS) {
  describe('a DOCTYPE under a limit of address space', () => {
    it('names the cause, and a fix that works', () => {
      const source = `try { console.log(require('pmc-bridge/xml').parseXml('<!DOCTYPE a [<!ENTITY b "read">]><a>&b;</a>').text) }
        catch (error) { console.log(error.message) }`;
      const limited = (...flags) =>
        execFileSync('sh', ['-c', 'ulimit -v 6000000 && exec "$@"', 'sh', process.execPath, ...flags, '-e', source], {
          cwd: projectRoot,
          encoding: 'utf8',
          stdio: 'pipe',
        });
      assert.match(limited(), /address space.*--disable-wasm-trap-handler/);
      assert.equal(limited('--disable-wasm-trap-handler'), 'read\n');
    });
  });
}
