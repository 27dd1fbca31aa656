import assert from 'node:assert/strict';
import { deserialize } from 'pmc-bridge';
import { outcome, post } from '../service/shop.mjs';
import { serve } from '../support/command.mjs';
import { execute, pythonExecutable } from '../support/project.mjs';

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
    '200 [{"size":1,"more":2},{"colour":"RED","cents":"3 c"}]',
  ],
  ['either', { one: 1, other: [2] }, '200 ["RED"]'],
  ['positive', { number: -1 }, /^400 .*greater than 0/],
  ['tip', { money: 5, path: '/a' }, '200 [6,"/a/tip","red"]'],
  ['doubled', { array: [[1, '9007199254740993']] }, '200 [[2,"18014398509481986"]]'],
  ['doubled', { array: [[1, 2]] }, '200 [[2,4]]'],
  ['doubled', { array: [[1.5]] }, /^400 /],
];

const CLIENT = `
import sys, zeep
client = zeep.Client(sys.argv[1])
with client.settings(raw_response=True):
    reply = client.service.swap(client.get_type("{urn:records}Cat")(name="a")).text
square = client.service.same(client.get_type("{urn:records}Square")(side=2))
print('type="Dog"' in reply, square.label, square.area)`;

for (const flags of [[], ['--workers', '1']]) {
  describe(`pmc serve with records ${flags.join(' ')}`, () => {
    let server;
    let url;
    before(async () => {
      ({ server, url } = await serve(new URL('records.py', import.meta.url), flags));
    });
    after(() => server.kill('SIGKILL'));

    for (const [name, params, expected] of CASES) {
      it(`${name} ${JSON.stringify(params)}`, async () => {
        const found = await outcome(post(`${url}rest/${name}`, params));
        (expected instanceof RegExp ? assert.match : assert.equal)(found, expected);
      });
    }

    it('gives a Literal as plain text in BINARY', async () => {
      const reply = await post(`${url}rest/side`, {}, { Accept: 'application/cbor' });
      assert.equal(deserialize(await reply.arrayBuffer()), 'left');
    });

    it('keeps the classes over SOAP', async () => {
      assert.equal(await execute(pythonExecutable, ['-c', CLIENT, `${url}wsdl`]), 'True none 4.0\n');
    });
  });
}
