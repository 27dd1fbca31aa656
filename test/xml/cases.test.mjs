// test/python/test_xml_cases.py runs the same cases.
import assert from 'node:assert/strict';
import { fromXml, parseXml, toXml, toXsd, XmlError } from 'pmc-bridge/xml';
import { casesIn, read, refusalOf, typeFrom } from '../support/cases.mjs';

function eachCase(section, test) {
  describe(section, () => {
    for (const one of casesIn(new URL('cases.json', import.meta.url), section)) {
      it(JSON.stringify([one.value ?? one.xml, one.type]), () => test(one, typeFrom(one.type)));
    }
  });
}

function assertOutcome(one, act, expected) {
  if (one.refused) assert.throws(act, refusalOf(one, XmlError));
  else assert.deepEqual(act(), expected());
}

describe('cases of XML mapping', () => {
  eachCase('roundTrips', ({ value, xml, namespace }, type) => {
    assert.equal(toXml(read(value), type, 'r', { namespace }), xml);
    assert.deepEqual(fromXml(xml, type), read(value));
    parseXml(xml, { xsd: toXsd(type, 'r', { namespace }) });
  });

  eachCase('read', (one, type) => {
    const act = () => fromXml(one.xml, type, { ignoreUnknown: one.ignoreUnknown });
    assertOutcome(one, act, () => read(one.gives));
  });

  eachCase('written', (one, type) => {
    const act = () => toXml(read(one.value), type, 'r');
    assertOutcome(one, act, () => one.xml);
  });

  eachCase('schemas', (one, type) => {
    const whole = () => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${one.xsd.join('')}</xs:schema>`;
    assertOutcome(one, () => toXsd(type, 'r', { indent: 0 }), whole);
  });
});
