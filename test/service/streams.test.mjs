import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { service } from 'pmc-bridge/service';
import { begin, eventually, linesOf, outcome, post } from './shop.mjs';

const LINES = { Accept: 'application/x-ndjson' };
const EVENTS = { Accept: 'text/event-stream' };

describe('a generator in a service', () => {
  let server;
  let url;
  const start = async (yields, generator, options) => {
    server = await service({ name: 'streams', ...options })
      .action('Items', { yields, get: true }, generator)
      .listen();
    url = `${server.url}/rest/Items`;
  };
  afterEach(() => server.close());

  it('is a list, events or lines, by Accept', async () => {
    await start('string', () => new Set(['a\nb', 'c']));
    for (const Accept of ['*/*', 'application/*', 'application/json, text/event-stream']) {
      assert.equal(await outcome(post(url, {}, { Accept })), '200 ["a\\nb","c"]');
    }
    assert.equal(await outcome(post(url, {}, LINES)), '200 "a\\nb"\n"c"\n');
    const events = await fetch(url, { headers: EVENTS });
    assert.equal(events.headers.get('Content-Type'), 'text/event-stream');
    assert.equal(await events.text(), 'data: "a\\nb"\n\ndata: "c"\n\n');
  });

  it('gives each item before the next is made', async () => {
    let wasRead;
    await start('int', async function* () {
      for (const item of [1, 2]) {
        const reading = new Promise((resolve) => (wasRead = resolve));
        yield item;
        await reading;
      }
    });
    const seen = [];
    for await (const line of linesOf((await once(begin(url, {}, LINES), 'response'))[0])) wasRead(seen.push(line));
    assert.deepEqual(seen, ['1', '2']);
  });

  it('cannot fail midway and seem whole', async () => {
    const errors = [];
    await start('int8', () => [1, 300], { log: ({ error }) => errors.push(error) });
    assert.match(
      await outcome(post(url, {}, EVENTS)),
      /^200 data: 1\n\nevent: error\ndata: {"error":".* at result\[1]"}\n\n$/,
    );
    const [response] = await once(begin(url, {}, LINES), 'response');
    let text = '';
    const [cutOff] = await once(
      response.on('data', (chunk) => (text += chunk)),
      'error',
    );
    assert.match(text, /^1\n{"error":".*int8.*"}\n$/);
    assert.equal(cutOff.code, 'ECONNRESET');
    assert.equal(errors.filter(Boolean).length, 2);
  });

  it('is closed when its client leaves or stops reading, or asked only for the head', async () => {
    let closed = 0;
    const endless = function* () {
      try {
        for (;;) yield 'x';
      } finally {
        closed++;
      }
    };
    await start('string', endless, { limits: { milliseconds: 1000 } });
    const leaving = begin(url, {}, LINES);
    await once(leaving, 'response');
    leaving.destroy();
    await eventually(() => closed === 1);
    assert.equal(await outcome(fetch(url, { method: 'HEAD', headers: LINES })), '200 ');
    await eventually(() => closed === 2);
    const stalled = begin(url, {}, LINES);
    await once(stalled, 'response');
    await eventually(() => closed === 3);
    stalled.destroy();
  });

  it('has the time limit for each item, until the server closes', async () => {
    const ticks = async function* () {
      for (;;) yield sleep(20, 1);
    };
    await start('int', ticks, { limits: { milliseconds: 1000 } });
    const began = performance.now();
    let closing;
    let last;
    for await (const line of linesOf((await once(begin(url, {}, EVENTS), 'response'))[0])) {
      if (line === 'data: 1' && performance.now() - began > 1300) closing ??= server.close();
      last = line || last;
    }
    assert.ok(closing);
    assert.match(last, /each item to take at most 1000 ms/);
  });
});
