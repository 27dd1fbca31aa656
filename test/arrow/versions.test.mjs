import assert from 'node:assert/strict';
import { deserialize } from 'pmc-bridge';
import { toRows } from 'pmc-bridge/arrow';
import { runModule } from '../support/project.mjs';

describe('tables and versions', () => {
  it('opens a table that was stored as version 1', () => {
    const stored =
      '2BuCa3BtYy50YWJsZUAx2dn3omZzY2hlbWGmZmZvcm1hdGIrc2RuYW1lYGVmbGFncwBobWV0YWRhdGGAaGNoaWxkcmVugqZkbmFt' +
      'ZWFuZWZsYWdzAmhtZXRhZGF0YYBoY2hpbGRyZW6AamRpY3Rpb25hcnn2ZmZvcm1hdGFspmRuYW1lYXNlZmxhZ3MCaG1ldGFkYXRh' +
      'gGhjaGlsZHJlboBqZGljdGlvbmFyefZmZm9ybWF0YXVqZGljdGlvbmFyefZnYmF0Y2hlc4GmZmxlbmd0aAJpbnVsbENvdW50AGh2' +
      'YWxpZGl0efZnYnVmZmVyc4BoY2hpbGRyZW6CpmZsZW5ndGgCaW51bGxDb3VudAFodmFsaWRpdHnYQEEBZ2J1ZmZlcnOB2EBQAQAA' +
      'AAAAAAAAAAAAAAAAAGhjaGlsZHJlboBqZGljdGlvbmFyefamZmxlbmd0aAJpbnVsbENvdW50AGh2YWxpZGl0efZnYnVmZmVyc4LY' +
      'QEwAAAAAAQAAAAIAAADYQEJhYmhjaGlsZHJlboBqZGljdGlvbmFyefZqZGljdGlvbmFyefY=';
    assert.deepEqual(toRows(deserialize(Buffer.from(stored, 'base64'))), [
      { n: 1, s: 'a' },
      { n: null, s: 'b' },
    ]);
  });

  it('says which apache-arrow it needs', async () => {
    const source = `
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.resolve('pmc-bridge'));
      const { Utf8View, ...older } = require('apache-arrow');
      require.cache[require.resolve('apache-arrow')].exports = older;
      try {
        require('pmc-bridge/arrow');
      } catch (error) {
        console.log(error.message);
      }`;
    assert.match(await runModule(source), /expected apache-arrow 21\.2 or later/);
  });
});
