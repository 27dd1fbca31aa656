// test/python/test_vocabulary.py runs the same cases.
import assert from 'node:assert/strict';
import { deserialize, PMC } from 'pmc-bridge';
import { casesIn, read, refusalOf, typeFrom } from '../support/cases.mjs';

function eachCase(section, act, verify) {
  describe(section, () => {
    for (const one of casesIn(new URL('cases.json', import.meta.url), section)) {
      it(`${one.value} as ${JSON.stringify(one.type)}`, () => {
        const type = typeFrom(one.type);
        if (one.refused) assert.throws(() => act(one.value, type), refusalOf(one));
        else verify(act(one.value, type), one, type);
      });
    }
  });
}

describe('the vocabulary of types', () => {
  const gives = (result, one) => assert.deepEqual(result, read(one.gives));

  eachCase('conform', (text, type) => deserialize(text, 'TEXT', { type }), gives);
  eachCase('safeAs', (text, type) => PMC.deserialize(text).safeAs(type), gives);
  eachCase(
    'make',
    (text, type) => PMC.make(read(text), type),
    (made, { holds }, type) => assert.deepEqual([PMC.serialize(made, 'TEXT').trim(), made.is(type)], [holds, true]),
  );
  eachCase(
    'is',
    (text) => PMC.deserialize(text),
    (container, one, type) => {
      assert.equal(container.is(type), one.is);
      if (one.is) container.as(type);
      else assert.throws(() => container.as(type), /expected a container of/);
    },
  );
});
