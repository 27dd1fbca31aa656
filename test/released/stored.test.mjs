import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { python } from 'pmc-bridge';
import { params } from 'pmc-bridge/params';
import { fromXml } from 'pmc-bridge/xml';
import { fields, Survey, survey, values } from './released-model.mjs';

const golden = (name) => fileURLToPath(new URL(`golden/${name}`, import.meta.url));
const parse = (name) => params(fields).parse([`@${golden(name)}`]);

describe('what release 0.1.0 stored', () => {
  for (const name of [
    'python.params.txt',
    'node.params.txt',
    'node.params.cbor',
    'node.params.text',
    'node.params.xml',
  ]) {
    it(`opens as parameters: ${name}`, () => assert.deepEqual(parse(name), values));
  }

  it('opens as parameters after editing', () => {
    const shape = Object.assign(new values.shape.constructor(), { label: 'ring', radius: 2 });
    const edits = { title: 'first probe', active: false, count: 31, taps: new Float32Array([0.25, 0.5]), shape };
    assert.deepEqual(parse('edited.params.txt'), { ...values, ...edits });
  });

  for (const name of ['python.xml', 'python.indented.xml', 'node.xml', 'node.indented.xml']) {
    it(`opens as mapped XML: ${name}`, () => assert.deepEqual(fromXml(readFileSync(golden(name)), Survey), survey));
  }

  it('is unpickled by the Python inside Node', () => {
    const stream = readFileSync(golden('pickles/arrays.5.pickle'));
    const { vector, interned } = python.eval("__import__('pickle').loads(stream)", { stream });
    assert.deepEqual(vector.value(), new Float32Array([0.5, -2]));
    assert.deepEqual([interned.isInterned, interned.value()], [true, new Int32Array([1, 2])]);
  });
});
