import assert from 'node:assert/strict';
import { Validator } from '@seriousme/openapi-schema-validator';
import { deserialize } from 'pmc-bridge';
import { outcome, post } from '../service/shop.mjs';
import { serve } from '../support/command.mjs';
import { execute, pythonExecutable } from '../support/project.mjs';

const DAY = '2024-01-02';
const CASES = [
  ['swap', { pet: { $type: 'Dog', name: 'a' } }, '200 {"$type":"Cat","name":"a"}'],
  ['count', { pets: [{ name: 'ab' }] }, '200 [[{"$type":"Cat","name":"ab"},2]]'],
  ['same', { shape: {} }, '200 {"$type":"Shape","label":"none"}'],
  ['same', { shape: { $type: 'Square', side: 3 } }, '200 {"$type":"Square","label":"none","side":3,"area":9}'],
  ['promote', { account: { pageSize: 50, password: 'x' } }, '200 {"pageSize":51}'],
  ['promote', { account: { page_size: 50, password: 'x' } }, /^400 .*page_size is unknown/],
  ['promote', { account: {} }, /^400 .*password/],
  [
    'models',
    { loose: { size: 1, more: 2 }, painted: { colour: 'RED', cents: 3 } },
    '200 [{"size":1,"more":2},{"colour":"red","cents":"3 c"}]',
  ],
  ['either', { one: 1, other: [2] }, '200 ["RED"]'],
  ['positive', { number: -1 }, /^400 .*greater than 0/],
  ['tip', { money: 5, path: '/a' }, '200 [6,"/a/tip","red"]'],
  ['doubled', { array: [[1, '9007199254740993']] }, '200 [[2,"18014398509481986"]]'],
  ['doubled', { array: [[1, 2]] }, '200 [[2,4]]'],
  ['doubled', { array: [[1.5]] }, /^400 /],
  ['top', {}, '200 [5,["new"]]'],
  ['top', { k: -1 }, /^400 .*greater than 0 at k/],
  ['review', { review: { mood: 'pos' } }, '200 [{"mood":"pos","rank":1,"votes":[],"only":null},null,"POSITIVE"]'],
  [
    'review',
    { review: { mood: 'NEGATIVE', rank: 'HIGH', votes: [{ mood: 'pos' }], only: 'neg' }, vote: { mood: 'POSITIVE' } },
    '200 [{"mood":"neg","rank":2,"votes":[{"mood":"pos"}],"only":"neg"},{"mood":"POSITIVE"},"NEGATIVE"]',
  ],
  ['tally', { tally: { mood: 'pos', counts: { 1: 5, HIGH: 6 } } }, '200 {"mood":"pos","counts":{"1":5,"2":6}}'],
  ['review', { review: { mood: 'pos', rank: 3 } }, /^400 .*Rank \(1, 2\), found 3 at review.rank/],
  [
    'boxes',
    { day: { item: DAY }, cat: { item: { name: 'a' }, spares: [{ name: 'b' }] }, dated: { item: DAY } },
    '200 [{"item":"RED","spares":[]},["date","Cat","date"]]',
  ],
  ['boxes', { day: { item: 5 }, cat: { item: { name: 'a' } }, dated: { item: DAY } }, /^400 .* at day.item/],
  [
    'attempt',
    { one: { $type: 'Ok', value: DAY }, other: { $type: 'Ok', value: 1 } },
    '200 {"$type":"Ok","value":"(Ok(value=datetime.date(2024, 1, 2)), Ok(value=1))"}',
  ],
  ['attempt', { one: { $type: 'Dog', name: 'a' }, other: { $type: 'Ok', value: 'x' } }, /^400 /],
  ['scaled', { value: { size: 2, factor: 3 } }, '200 {"size":6,"count":1}'],
  ['scaled', { value: { size: 2, factor: 3, offset: 1, count: 2 } }, '200 {"size":7,"count":2}'],
  ['scaled', { value: { size: 2, count: 0 } }, /^400 .*"value.factor".*"value.count"/],
  ['moment', { when: DAY }, `200 ["date","${DAY}"]`],
  ['moment', { when: `${DAY}T00:00:00` }, `200 ["datetime","${DAY}T00:00:00"]`],
  ['twice', { bare: { number: 1 }, held: { inner: { number: 1 } } }, '200 [2,2]'],
];

const CLIENT = `
import sys, zeep
client = zeep.Client(sys.argv[1])
with client.settings(raw_response=True):
    reply = client.service.swap(client.get_type("{urn:records}Cat")(name="a")).text
square = client.service.same(client.get_type("{urn:records}Square")(side=2))
print('type="Dog"' in reply, square.label, square.area)`;

const envelope = (name, content) => `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body><${name} xmlns="urn:records">${content}</${name}></s:Body></s:Envelope>`;

for (const flags of [[], ['--workers', '1']]) {
  describe(`pmc serve with records ${flags.join(' ')}`, () => {
    let server;
    let url;
    before(async () => {
      ({ server, url } = await serve(new URL('records.py', import.meta.url), flags));
    });
    after(() => server.kill('SIGKILL'));
    const soap = (name, content = '') =>
      outcome(post(`${url}soap`, envelope(name, content), { 'Content-Type': 'text/xml' }));

    for (const [name, params, expected] of CASES) {
      it(`${name} ${JSON.stringify(params)}`, async () => {
        const found = await outcome(post(`${url}rest/${name}`, params));
        (expected instanceof RegExp ? assert.match : assert.equal)(found, expected);
      });
    }

    it('lists every wrong field, whichever language finds it', async () => {
      const wrong = async (params) =>
        (await (await post(`${url}rest/enrol`, params)).json()).fields.map(({ path }) => path).sort();
      const person = { name: 'Al', age: 3, share: 0.5, addresses: [{ zip: 'AB123' }, { zip: 'x' }] };
      assert.deepEqual(await wrong({ person, scores: [1, 10, 2] }), [
        'person.addresses[1].zip',
        'person.age',
        'person.name',
        'scores[0]',
        'scores[2]',
      ]);
      assert.deepEqual(await wrong({ person: { name: 5, age: 3, addresses: [] }, extra: 1 }), [
        'extra',
        'person.addresses',
        'person.age',
        'person.name',
        'person.share',
        'scores',
      ]);
    });

    it('keeps defaults, constraints, descriptions and examples in OpenAPI', async () => {
      const document = await (await fetch(`${url}openapi.json`)).json();
      assert.deepEqual(await new Validator().validate(structuredClone(document)), { valid: true });
      const paramsOf = (name) =>
        document.paths[`/rest/${name}`].post.requestBody.content['application/json'].schema.properties;
      const { Person, Address, Review, Scaled } = document.components.schemas;
      const { k } = paramsOf('top');
      assert.deepEqual([k.default, k.exclusiveMinimum, k.description], [5, 0, 'How many']);
      assert.equal(paramsOf('enrol').scores.items.minimum, 10);
      assert.deepEqual(Person.properties.name, { type: 'string', minLength: 6, examples: ['Ada Lovelace'] });
      assert.equal(Person.properties.addresses.minItems, 2);
      assert.equal(Address.properties.zip.pattern, '^[A-Z]{2}\\d{3}$');
      assert.equal(Review.description, 'What a customer said.');
      assert.deepEqual(Review.properties.mood, { type: 'string', enum: ['pos', 'neg'] });
      assert.deepEqual(Review.properties.rank, { type: 'integer', enum: [1, 2], default: 1 });
      assert.equal(Scaled.properties.factor.writeOnly, true);
    });

    it('reads a bare date as a date over SOAP too', async () => {
      assert.match(await soap('moment', `<when>${DAY}</when>`), /^200 .*>date</s);
    });

    it("writes a Literal and a model's Enum over SOAP, and still reads the names", async () => {
      assert.match(await soap('side'), /<result>left<\/result>/);
      assert.match(
        await soap('tally', '<tally><mood>POSITIVE</mood><counts><entry key="HIGH">6</entry></counts></tally>'),
        /<mood>pos<\/mood>\s*<counts>\s*<entry key="2">6</,
      );
    });

    it('gives a Literal as plain text in BINARY', async () => {
      const reply = await post(`${url}rest/side`, {}, { Accept: 'application/cbor' });
      assert.equal(deserialize(await reply.arrayBuffer()), 'left');
    });

    it('keeps the classes over SOAP', async () => {
      assert.equal(await execute(pythonExecutable, ['-c', CLIENT, `${url}wsdl`]), 'True none 4.0\n');
    });
  });
}
