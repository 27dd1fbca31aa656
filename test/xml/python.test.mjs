import assert from 'node:assert/strict';
import fc from 'fast-check';
import { python, register, t } from 'pmc-bridge';
import { toXml, toXsdFiles } from 'pmc-bridge/xml';
import { cases } from './models.mjs';
import { inPython } from './support.mjs';

const sample = (arbitrary) => fc.sample(arbitrary, { seed: 8, numRuns: 1000 });

describe('XML in both languages', () => {
  const ours = {};
  let rewrite;
  let theirs;

  before(() => {
    for (const [name, [type, value]] of Object.entries(cases)) {
      const indented = toXml(value, type, { indent: 2, declaration: true });
      ours[name] = { xml: toXml(value, type), indented, files: toXsdFiles(type) };
    }
    const decimals = sample(fc.tuple(fc.integer(), fc.integer({ min: -25, max: 25 }))).map((parts) =>
      Number(parts.join('e')),
    );
    rewrite = [
      ['float64[]', Float64Array.from([...sample(fc.double()), ...decimals])],
      ['float32[]', Float32Array.from([...sample(fc.float()), ...decimals, 0.25, 2.5, 1048576.25])],
      ['any', new Set(['😀', '\uFFFD', 'a', '', 10, 9])],
    ].map(([type, value]) => [type, toXml(value, type)]);
    theirs = inPython('models.py', { cases: ours, rewrite });
  });

  for (const name of Object.keys(cases)) {
    it(`is the same for ${name}, and valid to lxml`, () => {
      const { xml, indented, files, complaints } = theirs.reports[name];
      assert.deepEqual([xml, indented, complaints], [ours[name].xml, ours[name].indented, []]);
      // The schema of `any` lists every type that its process has registered.
      if (name !== 'anything') assert.deepEqual(files, ours[name].files);
    });
  }

  it('follows the JavaScript registration of a bound Python class', () => {
    class Pin {
      id = 7;
      label = 'x';
    }
    const fields = { id: t.attribute('int'), label: 'string' };
    const xml = { name: 'pin', fields: { label: 'title' } };
    register(Pin, { name: 'xml.Pin', fields, xml, python: 'xml_pins.Pin', replace: true });
    const module = python.exec(`
import dataclasses, sys, types, pmc
pins = sys.modules["xml_pins"] = types.ModuleType("xml_pins")
pins.Pin = dataclasses.make_dataclass("Pin", [("id", int), ("label", str)])
text = pmc.to_xml(pins.Pin(7, "x"))
`);
    assert.deepEqual([module.text, toXml(new Pin())], Array(2).fill('<pin id="7"><title>x</title></pin>'));
    python.release(module);
  });

  it('spells numbers and orders sets alike', () => {
    for (const [index, [, xml]] of rewrite.entries())
      assert.deepEqual(theirs.rewritten[index].split(' '), xml.split(' '));
  });
});
