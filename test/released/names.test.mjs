// Every name of release 0.1.0 is still there. New names need no change here.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { service } from 'pmc-bridge/service';
import { pmc } from '../support/command.mjs';
import { project, root, runFile } from '../support/project.mjs';

const require = createRequire(import.meta.url);
const released = Object.entries(JSON.parse(readFileSync(new URL('golden/names.json', import.meta.url))));

const words = (text) => text?.split(' ') ?? [];
const isSymbol = (name) => name.startsWith('Symbol.');
const missingFrom = (object, names) =>
  words(names).filter((name) => !((isSymbol(name) ? Symbol[name.slice(7)] : name) in object));

describe('released exports', () => {
  for (const [entry, { values }] of released) {
    for (const [how, load] of Object.entries({ require, import: (name) => import(name) })) {
      it(`${entry} has them, with their members, by ${how}`, async () => {
        const exported = await load(entry);
        const missing = Object.entries(values).flatMap(([name, { members, prototype }]) => {
          if (exported[name] === undefined) return [name];
          return [
            ...missingFrom(exported[name], members).map((member) => `${name}.${member}`),
            ...missingFrom(exported[name].prototype, prototype).map((member) => `${name}.prototype.${member}`),
          ];
        });
        assert.deepEqual(missing, []);
      });
    }
  }

  it('are declared, with the types and their members', async () => {
    const keyOf = (name) => (isSymbol(name) ? `typeof ${name}` : `'${name}'`);
    const picked = (type, members) => `Pick<${type}, ${words(members).map(keyOf).join(' | ') || 'never'}>`;
    const lines = released.flatMap(([entry, { values, types }], index) => [
      `import type * as entry${index} from '${entry}';`,
      ...Object.entries(values).map(
        ([name, { members }]) => `type Value${index}${name} = ${picked(`typeof entry${index}.${name}`, members)};`,
      ),
      ...Object.entries(types).map(([name, { parameters, members }]) => {
        const type = `entry${index}.${name}${parameters ? `<${Array(parameters).fill('any')}>` : ''}`;
        return `type Type${index}${name} = ${picked(type, members)};`;
      }),
    ]);
    await runFile(project({ 'names.ts': lines.join('\n') }), 'names.ts');
  });

  it('include the manifest and the command', () => {
    assert.ok(require('pmc-bridge/package.json').bin.pmc);
  });
});

describe('the released command', () => {
  const FLAGS = {
    inspect: '--depth 1 --items 1 --xpath /a --format XML',
    convert: '--from TEXT --to NPZ --compress',
    stubs: '--output a.d.ts -o a.d.ts --check',
    serve: '--port 0 --host 127.0.0.1 --workers 1 --get a --get b --location /',
    doctor: '',
  };

  for (const [command, flags] of Object.entries(FLAGS)) {
    it(`has ${command} ${flags}`, () => {
      // Too many arguments stop it just after its flags are read. A flag that took no value would add to them.
      const { status, stderr } = pmc([command, ...flags.split(' ').filter(Boolean), 'x', 'y', 'z']);
      assert.equal(status, 2);
      assert.match(stderr, /found x y z\n/);
      for (const help of ['--help', '-h']) assert.ok(pmc([command, help]).stdout.startsWith(`Usage: pmc ${command}`));
    });
  }

  it('has --version and help', () => {
    assert.equal(pmc(['--version']).stdout.trim(), require(`${root}/package.json`).version);
    for (const help of ['help', '--help', '-h']) assert.match(pmc([help]).stdout, /^Usage: pmc/);
  });
});

describe('the released routes', () => {
  const post = (type, body) => ({ method: 'POST', headers: { 'Content-Type': type }, body });
  const envelope = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
    <s:Body><Double xmlns="urn:sums"><n>21</n></Double></s:Body></s:Envelope>`;
  const ROUTES = [
    ['POST of JSON', '/rest/Double', /^42$/, post('application/json', '{"n": 21}')],
    ['POST of BINARY', '/rest/Double', /\*$/, post('application/cbor', Buffer.from('a1616e15', 'hex'))], // 42 is "*"
    ['GET', '/rest/Double?n=21', /^42$/],
    ['GET', '/rest/Double/n/21', /^42$/],
    ['GET', '/openapi.json', /"openapi": ?"3\.1.*\/rest\/Double/s],
    ['POST', '/soap', /DoubleResponse.*>42</s, post('text/xml', envelope)],
    ['GET', '/wsdl', /definitions.*Double/s],
    ['GET', '/soap?wsdl', /definitions.*Double/s],
    ['GET', '/', /<html.*Double/s],
  ];
  let server;

  before(async () => {
    const options = { params: { n: 'int32' }, returns: 'int32', get: true };
    server = await service({ name: 'sums' })
      .action('Double', options, ({ n }) => 2 * n)
      .listen();
  });
  after(() => server.close());

  for (const [what, path, reply, request] of ROUTES) {
    it(`answer a ${what} at ${path}`, async () => {
      const response = await fetch(server.url + path, request);
      assert.match(await response.text(), reply);
      assert.equal(response.status, 200);
    });
  }
});
