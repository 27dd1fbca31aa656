import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import express from 'express';
import { serialize, t } from 'pmc-bridge';
import { HttpError, service } from 'pmc-bridge/service';
import { execute, pythonExecutable } from '../support/project.mjs';
import { begin, eventually, outcome, post, shop } from './shop.mjs';

// It sends all of a body before it reads, and asks for the connection to be closed.
const URLLIB = `
import sys, urllib.request as u
for name in ["Echo", "Echo", "Echo", "Nothing"]:
    try: u.urlopen(u.Request(sys.argv[1] + name, bytes(30_000_000), {"Content-Type": "application/json"}))
    except u.HTTPError as error: print(error.code, end=" ")`;

describe('HTTP in a service', () => {
  const open = [];
  const start = async (api) => open[open.push(await api.listen()) - 1];
  const inExpress = async (app) => {
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    open.push({ close: () => server.close().closeAllConnections() });
    return `http://127.0.0.1:${server.address().port}`;
  };
  afterEach(() => Promise.all(open.splice(0).map((server) => server.close())));

  it('does not count a client that left during an earlier middleware', async () => {
    const statuses = [];
    let arrived = 0;
    const api = shop({ limits: { pending: 1 }, log: ({ status }) => statuses.push(status) });
    const slow = (request, response, next) =>
      request.headers.leaves && ++arrived ? response.on('close', () => setImmediate(next)) : next();
    const url = await inExpress(express().use(slow, api.handler));
    const requests = [1, 2, 3].map(() => begin(`${url}/rest/Echo`, { value: 1 }, { leaves: 'yes' }));
    await eventually(() => arrived === 3);
    for (const request of requests) request.destroy();
    await eventually(() => statuses.length === 3);
    assert.deepEqual(statuses, [499, 499, 499]);
    assert.equal(await outcome(post(`${url}/rest/Echo`, { value: 1 })), '200 1');
  });

  it('does not count the pipelined requests of a client that left', async () => {
    const signals = [];
    const api = service({ name: 'slow', limits: { pending: 20 } });
    const server = await start(
      api.action('Wait', { get: true }, (_, { signal }) => new Promise(() => signals.push(signal))),
    );
    const socket = connect(server.port, '127.0.0.1');
    socket.write('GET /rest/Wait HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(20));
    await eventually(() => signals.length === 20);
    assert.equal(await outcome(fetch(`${server.url}/health`)), '503 {"status":"unavailable"}');
    socket.destroy();
    await eventually(() => signals.every((signal) => signal.aborted));
    assert.equal(await outcome(fetch(`${server.url}/health`)), '200 {"status":"ok"}');
  });

  it('gets a refusal to a client that is still sending', async () => {
    const { url } = await start(shop({ limits: { bodyBytes: 1000 } }));
    assert.equal(await execute(pythonExecutable, ['-c', URLLIB, `${url}/rest/`]), '413 413 413 404 ');
    const body = new Blob([Buffer.alloc(5_000_000)]).stream();
    const chunked = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body, duplex: 'half' };
    assert.match(await outcome(fetch(`${url}/rest/Echo`, chunked)), /^413/);
  });

  it('keeps to RFC 9110 and 9112', async () => {
    const { url, port } = await start(shop({ prefix: '/shop' }));
    const raw = (target) => {
      const socket = connect(port, '127.0.0.1');
      socket.write(`GET ${target} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n`);
      return text(socket);
    };
    assert.match(await raw(`${url}/rest/Count?id=1&tags=a`), /^HTTP\/1.1 200.*\r\n2$/s);
    assert.ok((await raw(`${url}/wsdl`)).includes(`location="${url}/soap"`));
    assert.equal((await fetch(`${url}/rest/Count`, { method: 'PUT' })).headers.get('Allow'), 'GET, HEAD, POST');
    assert.equal((await fetch(`${url}/soap?wsdl`, { method: 'HEAD' })).status, 200);
    const challengeOf = async (authenticate) =>
      (await fetch((await start(shop({ authenticate }))).url)).headers.get('WWW-Authenticate');
    assert.equal(await challengeOf(() => false), 'Bearer');
    assert.equal(
      await challengeOf(() => Promise.reject(new HttpError(401, 'who?', { 'www-authenticate': 'Basic' }))),
      'Basic',
    );
  });

  it("answers /health without credentials, and leaves that path to a program's own page or route", async () => {
    const answers = [() => true, () => false, () => Promise.reject(new Error('secret'))];
    const { url } = await start(shop({ token: 'key', authenticate: () => false, health: () => answers.shift()() }));
    for (const expected of [/^200/, /^503/, /^503(?!.*secret)/])
      assert.match(await outcome(fetch(`${url}/health`)), expected);
    assert.equal(await outcome(fetch(`${(await start(shop().page('/health', 'mine'))).url}/health`)), '200 mine');
    const app = express()
      .use(shop().handler)
      .use('/asked', shop({ health: () => true }).handler);
    const root = await inExpress(app.get('/health', (_, response) => response.send('theirs')));
    assert.equal(await outcome(fetch(`${root}/health`)), '200 theirs');
    assert.equal(await outcome(fetch(`${root}/asked/health`)), '200 {"status":"ok"}');
  });

  it('checks a token, and answers the CORS questions of the sites it names', async () => {
    const Origin = 'https://app.example';
    const url = `${(await start(shop({ token: 'key', cors: [`${Origin}/`] }))).url}/rest/Echo`;
    const ask = (from) =>
      fetch(url, {
        method: 'OPTIONS',
        headers: {
          Origin: from,
          'Access-Control-Request-Method': 'POST',
          'Access-Control-Request-Headers': 'authorization',
        },
      });
    const seen = ({ status, headers }, name = 'Access-Control-Allow-Origin') => [status, headers.get(name)];
    assert.deepEqual(seen(await ask(Origin), 'Access-Control-Allow-Headers'), [204, 'authorization']);
    assert.deepEqual(seen(await ask('https://other.example')), [403, null]);
    for (const Authorization of ['', 'key', 'Bearer ke', 'Bearer keys']) {
      assert.deepEqual(seen(await post(url, { value: 1 }, { Origin, Authorization })), [401, Origin]);
    }
    const Authorization = 'bearer key';
    assert.deepEqual(seen(await post(url, { value: 1 }, { Origin, Authorization }), 'Vary'), [200, 'Origin, Accept']);
    assert.deepEqual(seen(await post(url, { value: 1 }, { Origin: 'https://other.example', Authorization })), [
      403,
      null,
    ]);
    for (const token of [undefined, '']) assert.throws(() => shop({ token }), /expected a token/);
  });

  it('lists each wrong field, up to a hundred', async () => {
    const { url } = await start(shop());
    const wrong = async (...request) => (await (await post(`${url}/rest/Order`, ...request)).json()).fields;
    const fields = await wrong({
      items: [
        { name: 1, price: 'low' },
        { $type: 'Book', name: 'a', price: 1 },
      ],
      size: 'HUGE',
      x: 1,
    });
    assert.deepEqual(
      fields.map(({ path }) => path),
      ['items[0].name', 'items[0].price', 'items[1].pages', 'size', 'x'],
    );
    assert.equal(fields[0].message, 'expected string, found 1');
    assert.equal((await wrong(serialize({ items: 1, note: 2 }), { 'Content-Type': 'application/cbor' })).length, 2);
    assert.equal((await wrong({ items: Array(100_000).fill(0) })).length, 100);
  });

  it('takes bytes as the raw body, or as the files of a form', async () => {
    const params = {
      data: 'bytes',
      more: t.optional(t.list('bytes')),
      scale: t.optional('int'),
      box: t.optional(t.struct({ n: 'int' })),
    };
    const api = service({ name: 'files' }).action('Echo', { params, returns: t.struct(params) }, (given) => given);
    const url = `${(await start(api)).url}/rest/Echo`;
    const bytes = Buffer.from([0xff, 13, 10, 45, 45, 0]);
    const base64 = bytes.toString('base64');
    assert.equal(
      await outcome(post(`${url}?scale=2`, bytes, { 'Content-Type': 'image/png' })),
      `200 {"scale":2,"data":"${base64}"}`,
    );
    assert.match(await outcome(post(url, '{"data": "aGk="}', { 'Content-Type': 'text/plain' })), /^415 .*octet-stream/);
    assert.equal(await outcome(post(url, 'hi', { 'Content-Type': 'text/plain' })), '200 {"data":"aGk="}');
    const untyped = (body) => outcome(fetch(url, { method: 'POST', body }));
    assert.equal(await untyped(bytes), `200 {"data":"${base64}"}`);
    for (const body of [undefined, Buffer.from(' {"data": "aGk="}'), '{}', new URLSearchParams({ data: 'aGk=' })])
      assert.match(await untyped(body), /^415 .*octet-stream/);
    const send = (parts, headers) => {
      const body = new FormData();
      for (const part of parts) body.append(...part);
      return outcome(fetch(url, { method: 'POST', body, headers }));
    };
    const file = new Blob([bytes]);
    assert.equal(
      await send([
        ['data', file],
        ['more', file],
        ['more', 'hi'],
        ['scale', '3'],
        ['box', '{"n": 1}'],
      ]),
      `200 {"data":"${base64}","more":["${base64}","aGk="],"scale":3,"box":{"n":1}}`,
    );
    assert.match(
      await send([
        ['data', file],
        ['data', file],
      ]),
      /^400 .*one value/,
    );
    assert.match(
      await send([
        ['data', file],
        ['scale', file],
      ]),
      /^400 .* at scale/,
    );
    assert.match(await send(Array(1001).fill(['more', 'a'])), /^400 .*1000 parts/);
    assert.match(await send([['data', file]], { Origin: 'https://other.example' }), /^403/);
    const whole = '--b\r\nContent-Disposition: form-data; name="data"; filename="a"\r\n\r\nhello\r\n--b--';
    const form = (body, boundary = '; boundary=b') =>
      outcome(post(url, body, { 'Content-Type': `multipart/form-data${boundary}` }));
    assert.equal(await form(whole), '200 {"data":"aGVsbG8="}');
    assert.match(await form(whole, ''), /^400/);
    for (let length = 0; length < whole.length; length++)
      assert.match(await form(whole.slice(0, length)), /^400/, `cut at ${length}`);
  });
});
