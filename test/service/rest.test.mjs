import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { Validator } from '@seriousme/openapi-schema-validator';
import express from 'express';
import { deserialize, Fraction, serialize, t, tuple } from 'pmc-bridge';
import { HttpError, service } from 'pmc-bridge/service';
import { outcome, post, shop } from './shop.mjs';

describe('REST', () => {
  let server;
  const call = (name, ...rest) => outcome(post(`${server.url}/rest/${name}`, ...rest));
  const get = (path) => outcome(fetch(`${server.url}/rest/${path}`));
  before(async () => {
    server = await shop({ limits: { bodyBytes: 100_000 } }).listen();
  });
  after(() => server.close());

  it('binds loopback', () => assert.match(server.url, /^http:\/\/127\.0\.0\.1:/));

  it('never rounds an integer or drops a NaN', async () => {
    assert.equal(await call('Count', '{"id": 9007199254740993, "tags": []}'), '200 "9007199254740993"');
    assert.equal(await call('Count', { id: '5', tags: ['a'] }), '200 6');
    assert.equal(await call('Halve', '{"samples": ["NaN", "-Infinity", -0.0, 1]}'), '200 ["NaN","-Infinity",-0.0,0.5]');
    assert.equal(await call('Echo', '{"value": {"__proto__": [1]}}'), '200 {"__proto__":[1]}');
  });

  it('carries registered types, subclasses, enums and defaults', async () => {
    const items = [
      { name: 'pen', price: 1 },
      { $type: 'Book', name: 'atlas', price: 2, pages: 3 },
    ];
    const reply = await (await post(`${server.url}/rest/Order`, { items })).json();
    assert.deepEqual(reply, { items: [{ $type: 'Item', ...items[0] }, items[1]], size: 'SMALL' });
  });

  it('chooses BINARY by Content-Type and Accept', async () => {
    const value = new Map([[tuple(1), new Float32Array([Number.NaN])]]);
    const exact = await post(`${server.url}/rest/Echo`, serialize({ value }), { 'Content-Type': 'application/cbor' });
    assert.deepEqual(deserialize(await exact.arrayBuffer()), value);
    const asked = await post(
      `${server.url}/rest/Halve`,
      { samples: [1] },
      { Accept: 'application/json;q=0.1, application/cbor' },
    );
    assert.deepEqual(deserialize(await asked.arrayBuffer()), new Float32Array([0.5]));
    assert.match(await call('Echo', { value: 1 }, { Accept: 'text/csv' }), /^406/);
  });

  it('takes GET only where it is allowed', async () => {
    assert.deepEqual(
      [await get('Count?id=1&tags=a&tags=b'), await get('Count/id/1/tags/a%2Fb'), await get('Count?id=1')],
      ['200 3', '200 2', '200 1'],
    );
    assert.match(await get('Count?id=1&id=2'), /^400 .*one value.* at id/);
    assert.match(await get('Count/id/%E0'), /^400/);
    assert.match(await get('Echo?value=1'), /^405/);
  });

  it('names a wrong parameter, and gives a failure no stack', async () => {
    assert.match(
      await call('Order', { items: [{ name: 'pen', price: 'low' }] }),
      /^400 .*expected float64.* at items\[0\]\.price/,
    );
    assert.match(await call('Order', { items: [{ $type: 'Decimal' }] }), /^400 .*Item or Book/);
    assert.match(await call('Count', { tags: [] }), /^400 .*id is missing/);
    assert.match(await call('Count', { id: 1, tags: [], extra: 1 }), /^400 .*extra is unknown/);
    assert.match(await call('Count', '{"id": '), /^400/);
    assert.equal(await call('Fail', ''), '500 {"error":"broken\\u0000"}');
    assert.equal(await call('Fail', { status: 409 }), '409 {"error":"refused"}');
    assert.match(await call('Wrong', {}), /^500 .*int8.* at result/);
    for (const name of ['constructor', '__proto__', 'count', '']) assert.match(await call(name, {}), /^404/);
  });

  it('refuses large, deep, expanding and cyclic bodies', async () => {
    assert.match(await call('Echo', { value: 'x'.repeat(100_000) }), /^413/);
    assert.match(await call('Echo', `{"value": ${'['.repeat(40_000)}${']'.repeat(40_000)}}`), /^400 .*256 levels/);
    let doubled = [1];
    for (let level = 0; level < 60; level++) doubled = [doubled, doubled];
    const cyclic = [];
    cyclic.push(cyclic, cyclic);
    for (const value of [doubled, cyclic])
      assert.match(await call('Echo', serialize({ value }), { 'Content-Type': 'application/cbor' }), /^400/);
  });

  it("cannot be run by another site's page", async () => {
    for (const type of ['text/plain', 'application/x-www-form-urlencoded', ''])
      assert.match(await call('Echo', '{"value":1}', { 'Content-Type': type }), /^415/);
    for (const Origin of ['https://other.example', 'null'])
      assert.match(await call('Echo', { value: 1 }, { Origin }), /^403/);
    assert.equal(await call('Echo', { value: 1 }, { Origin: server.url }), '200 1');
    const rebound = { Host: 'other.example', Origin: 'http://other.example', 'Content-Type': 'application/json' };
    const [response] = await once(
      request(`${server.url}/rest/Echo`, { method: 'POST', headers: rebound }).end('{}'),
      'response',
    );
    assert.equal(response.resume().statusCode, 403);
  });

  it('is described by valid OpenAPI 3.1', async () => {
    const document = await (await fetch(`${server.url}/openapi.json`)).json();
    const validator = new Validator();
    assert.deepEqual([await validator.validate(document), validator.version], [{ valid: true }, '3.1']);
    assert.deepEqual(Object.keys(document.components.schemas), ['Item', 'Book']);
  });
});

describe('a service in a server', () => {
  it('mounts in Express and under a prefix', async () => {
    const app = express()
      .use('/parsed', express.json(), shop().handler)
      .use('/api', shop({ prefix: '/v1' }).handler);
    const server = app.get('/api/other', (_, response) => response.send('theirs')).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const url = `http://127.0.0.1:${server.address().port}`;
    for (const root of [`${url}/parsed`, `${url}/api/v1`]) {
      assert.equal(await outcome(post(`${root}/rest/Echo`, { value: 1 })), '200 1');
      assert.ok((await outcome(fetch(`${root}/wsdl`))).includes(`location="${root}/soap"`));
    }
    assert.match(await outcome(post(`${url}/parsed/rest/Echo`, '{"value": 9007199254740993}')), /^400 .*rounded/);
    assert.equal(await outcome(fetch(`${url}/api/other`)), '200 theirs');
    server.close().closeAllConnections();
  });

  it('reads what it writes, and a recursive union in linear time', async () => {
    const node = (op) => t.struct({ operand: t.lazy(() => Term), op: t.enum(op, [op]) });
    const Term = t.union('int', node('add'), node('neg'));
    const params = { term: t.optional(Term), ratio: t.optional(Fraction), bytes: t.optional('bytes') };
    const echo = await service({ name: 'echo' })
      .action('Echo', { params, returns: t.struct(params) }, (given) => given)
      .listen();
    const send = (body, query = '') => outcome(post(`${echo.url}/rest/Echo${query}`, body));
    const nest = (leaf) => Array.from({ length: 60 }).reduce((operand) => ({ operand, op: 'neg' }), leaf);
    for (const body of [{ term: nest(1) }, { ratio: ['9007199254740993', 2] }, { bytes: 'aGk=' }]) {
      assert.equal(await send(body), `200 ${JSON.stringify(body)}`);
    }
    for (const body of [{ term: nest('x') }, { bytes: 'hello' }]) assert.match(await send(body), /^400/);
    assert.match(await send({}, '?term=1'), /^400 .*in its body/);
    await echo.close();
  });

  it('outlives a failing log hook, a bad header and an error with no text', async () => {
    const thrown = [
      () => new HttpError(429, 'slow', { 'Retry-After': undefined }),
      () => ({ message: Object.create(null) }),
    ];
    const fragile = await service({ name: 'fragile', log: () => Promise.reject(new Error('full')) })
      .action('Fail', {}, () => Promise.reject(thrown.shift()()))
      .listen();
    const warned = once(process, 'warning');
    assert.match(await outcome(post(`${fragile.url}/rest/Fail`, {})), /^500 .*Retry-After/);
    assert.match((await warned)[0].message, /log hook failed.*full/);
    await assert.rejects(post(`${fragile.url}/rest/Fail`, {}));
    await fragile.close();
  });

  it('authenticates and logs', async () => {
    const entries = [];
    const authenticate = (incoming) => incoming.headers.authorization === 'key' && { id: 7 };
    const api = service({ name: 'hooks', authenticate, log: ({ status, action }) => entries.push([status, action]) });
    const server = await api.action('Who', {}, (_, { user }) => user.id).listen();
    assert.match(await outcome(post(`${server.url}/rest/Who`, {})), /^401/);
    assert.match(await outcome(fetch(`${server.url}/wsdl`)), /^401/);
    assert.equal(await outcome(post(`${server.url}/rest/Who`, {}, { Authorization: 'key' })), '200 7');
    await server.close();
    assert.deepEqual(entries, [
      [401, undefined],
      [401, undefined],
      [200, 'Who'],
    ]);
  });

  it('limits time and waiting calls, and closes gracefully', async () => {
    let started;
    const running = () => new Promise((resolve) => (started = resolve));
    const api = service({ name: 'slow', limits: { milliseconds: 1500, pending: 1 } });
    const server = await api
      .action('Wait', {}, (_, { signal }) => new Promise((finish) => started({ signal, finish })))
      .listen();
    const wait = () => outcome(post(`${server.url}/rest/Wait`, {}));
    const [{ signal }, late] = await Promise.all([running(), [wait()]]);
    assert.match(await wait(), /^503/);
    assert.match(await late[0], /^504/);
    assert.ok(signal.aborted);
    const [{ finish }, last] = await Promise.all([running(), [wait()]]);
    const closed = server.close();
    setTimeout(finish, 50, 'done');
    assert.equal(await last[0], '200 "done"');
    await closed;
  });
});
