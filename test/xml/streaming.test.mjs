import assert from 'node:assert/strict';
import { createReadStream, writeFileSync } from 'node:fs';
import { t } from 'pmc-bridge';
import { streamXml } from 'pmc-bridge/xml';
import { runNode, scratchFolder } from './support.mjs';

async function all(records, into = []) {
  for await (const record of records) into.push(record);
  return into;
}

describe('streamed XML', () => {
  const file = scratchFolder();
  const log = `<!DOCTYPE log [<!ENTITY e "é😀">]>\r\n<log xmlns:p="urn:p" xml:lang="fr"><entry n="1">a&e;&amp;😀</entry>\r
<day><entry n="2"><entry n="3"/></entry></day><p:entry n="4"/></log>`;
  const numbers = async (path, options) => (await all(streamXml([log], path, options))).map((node) => node.attr('n'));

  it('yields the outermost elements at a path', async () => {
    assert.deepEqual(await numbers('/log/entry'), ['1', '4']);
    assert.deepEqual(await numbers('//entry'), ['1', '2', '4']);
    assert.deepEqual(await numbers('day/*'), ['2']);
    assert.deepEqual(await numbers('/log//entry/entry'), ['3']);
    assert.deepEqual(await numbers('q:entry', { namespaces: { q: 'urn:p' } }), ['4']);
    assert.deepEqual(await numbers('/entry'), []);
    await assert.rejects(numbers('//entry[1]'), /expected a path of names/);
  });

  it('reads the same wherever the chunks are cut', async () => {
    const bytewise = (bytes) => Array.from(bytes, (byte) => Uint8Array.of(byte));
    for (const chunks of [
      log.split(''),
      bytewise(Buffer.from(log)),
      bytewise(Buffer.from(`\uFEFF${log}`, 'utf16le')),
    ]) {
      const [first, second] = await all(streamXml(chunks, 'entry'));
      assert.deepEqual([first.text, first.lang, second.line, second.path], ['aé😀&😀', 'fr', 3, '/log/day/entry']);
      assert.equal(second.find('//entry').length, 2);
    }
  });

  it('yields typed values, then the first mistake', async () => {
    const Entry = t.struct({ n: t.attribute('int8') });
    for (const [ending, error] of [
      ['<e n="x"/></l>', { line: 2, path: '/l/e/@n' }],
      ['<e n="2"></l>', { line: 2, column: 10 }],
      ['<e n="\xE9"/></l>', { line: 2, column: 7 }],
      ['<e', { line: 2 }],
    ]) {
      writeFileSync(file('bad.xml'), `<l><e n="1"/>\n${ending}`, 'latin1');
      const seen = [];
      await assert.rejects(all(streamXml(file('bad.xml'), '/l/e', Entry), seen), error);
      assert.deepEqual(seen, [{ n: 1 }]);
    }
  });

  it('closes its source when left early or aborted', async () => {
    writeFileSync(file('log.xml'), log);
    const source = createReadStream(file('log.xml'));
    for await (const _ of streamXml(source, 'entry')) break;
    assert.ok(source.destroyed);
    await assert.rejects(all(streamXml(file('log.xml'), 'entry', { signal: AbortSignal.abort() })), {
      name: 'AbortError',
    });
  });

  it('needs less memory than the file, even if a value from each record is kept', () => {
    const source = `const { streamXml } = require('pmc-bridge/xml');
      function* chunks() {
        yield '<l>';
        for (let i = 0; i < 1500; i++) yield Buffer.from('<e id="a-long-identifier-' + i + '">' + 'x'.repeat(40000) + '</e><skip/>');
        yield '</l>';
      }
      (async () => {
        const ids = [];
        for await (const record of streamXml(chunks(), '/l/e')) ids.push(record.attr('id'));
        console.log(ids.length);
      })()`;
    assert.equal(runNode(source, '--max-old-space-size=32'), '1500');
  });
});
