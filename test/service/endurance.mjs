// 50,000 requests to `pmc serve --workers 2`, while its workers are killed and clients hang up or time out. It reads
// Linux's /proc and takes a while, so `npm run test:service` runs it and `npm test` does not.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { serve } from '../support/command.mjs';
import { eventually } from './shop.mjs';

const [CALM_BEFORE, WITH_FAULTS, CALM_AFTER] = [5000, 40_000, 5000];
const CLIENTS = 32;
const KILL_EVERY = 2000;
const STUCK_EVERY = 10_000;
const TIMEOUT_SECONDS = 5;
// Wide enough for a busy machine. A leak of one descriptor for each fault, or of 1 KB for each request, exceeds them.
const [MOST_RECOVERY_SECONDS, MOST_RISE_MB, MOST_WORKER_RISE_MB, MOST_MORE_DESCRIPTORS] = [20, 25, 10, 4];

const CLEAR_ERROR = /worker.*SIGKILL|at most \d+ ms/;
const LINES = { Accept: 'application/x-ndjson' };

const statusOf = (pid) => readFileSync(`/proc/${pid}/status`, 'utf8');
const residentMb = (pid) => (Number(/VmRSS:\s*(\d+)/.exec(statusOf(pid))[1]) * 1024) / 1e6;
const descriptors = (pid) => readdirSync(`/proc/${pid}/fd`).length;

/** Each with the one reply that is right, which depends on its number. */
function callFor(number) {
  const json = (name, params, expected, headers) => ({ name, body: JSON.stringify(params), expected, headers });
  if (number % 20 === 1) return json('negate', { number }, `-${number}`);
  if (number % 40 === 2) return json('count', { start: number, length: 2 }, `[${number},${number + 1}]`);
  if (number % 40 === 3) return json('count', { start: number, length: 2 }, `${number}\n${number + 1}\n`, LINES);
  if (number % 100 !== 4) return json('add', { a: number, b: 1 }, String(number + 1));
  const body = Buffer.alloc(100_000 + number, 1);
  return {
    name: 'checksum',
    body,
    expected: String((1 + body.length) % 65_521),
    headers: { 'Content-Type': 'image/png' },
  };
}

describe('pmc serve --workers 2 under faults', function () {
  this.timeout(15 * 60_000);
  const agent = new Agent({ keepAlive: true, timeout: 2000 });
  const counts = { right: 0, clearErrors: 0, hangUps: 0, stuck: 0, kills: 0 };
  let api;
  let sent = 0;
  before(async () => {
    api = await serve(new URL('enduring.py', import.meta.url), [
      '--workers',
      '2',
      '--timeout',
      String(TIMEOUT_SECONDS),
    ]);
  });
  after(() => {
    agent.destroy();
    api.server.kill('SIGKILL');
  });

  const open = (name, headers) =>
    request(`${api.url}rest/${name}`, {
      method: 'POST',
      agent,
      headers: { 'Content-Type': 'application/json', ...headers },
    });

  function send({ name, body, headers }) {
    return new Promise((resolve, reject) => {
      const outgoing = open(name, headers).on('error', reject).end(body);
      outgoing.on('response', (response) => {
        let text = '';
        response.on('data', (chunk) => (text += chunk)).on('error', () => {});
        response.on('close', () => resolve({ status: response.statusCode, text, isWhole: response.complete }));
      });
    });
  }

  /** Whether it got its answer. Anything but that or a clear error fails the test. */
  async function ask(call) {
    const { status, text, isWhole } = await send(call);
    if (status === 200 && isWhole) {
      assert.equal(text, call.expected);
      return true;
    }
    assert.ok(status >= 500 || (call.headers === LINES && !isWhole), `${status} ${text}`);
    const lastLine = text.lastIndexOf('{');
    assert.ok(call.expected.startsWith(text.slice(0, lastLine)), text);
    assert.match(JSON.parse(text.slice(lastLine)).error, CLEAR_ERROR);
    return false;
  }

  const HANG_UPS = [
    // Halfway through its body.
    () =>
      new Promise((resolve) => {
        const outgoing = open('add', { 'Content-Length': 100 }).on('error', () => {});
        outgoing.write('{"a": 1', () => resolve(outgoing.destroy()));
      }),
    // Just after it.
    () => giveUp(open('negate').end('{"number": 1}'), (outgoing) => once(outgoing, 'finish')),
    // At its own time limit.
    () => giveUp(open('sleep').end('{"seconds": 0.01}'), () => once(AbortSignal.timeout(8), 'abort')),
    // In the middle of a stream.
    () =>
      giveUp(open('count', LINES).end('{"start": 0, "length": 1000000000}'), (outgoing) => once(outgoing, 'response')),
  ];

  async function giveUp(outgoing, until) {
    await until(outgoing.on('error', () => {}));
    outgoing.destroy();
  }

  /** The server's own children, and no other process. */
  function workers() {
    const { pid } = api.server;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.map(Number).filter((child) => {
      try {
        return readFileSync(`/proc/${child}/cmdline`, 'utf8').includes('_pool.worker');
      } catch {
        return false;
      }
    });
  }

  function kill(most) {
    for (const pid of workers().slice(0, most)) {
      try {
        process.kill(pid, 'SIGKILL');
        counts.kills++;
      } catch (error) {
        if (error.code !== 'ESRCH') throw error;
      }
    }
  }

  async function load(amount, hasFaults) {
    const end = sent + amount;
    const client = async () => {
      while (sent < end) {
        const number = ++sent;
        if (hasFaults && number % KILL_EVERY === 0) kill(number % (2 * KILL_EVERY) === 0 ? 2 : 1);
        if (hasFaults && number % STUCK_EVERY === 5) {
          assert.equal(await ask({ name: 'sleep', body: '{"seconds": 1000}', expected: '' }), false);
          counts.stuck++;
        } else if (hasFaults && number % 25 === 0) {
          await HANG_UPS[counts.hangUps++ % HANG_UPS.length]();
        } else {
          const isRight = await ask(callFor(number));
          assert.ok(isRight || hasFaults, `request ${number} failed with no fault`);
          counts[isRight ? 'right' : 'clearErrors']++;
        }
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
  }

  /** Until two calls at once are answered by two workers. */
  const bothServe = () =>
    eventually(async () => {
      const replies = await Promise.all([1, 2].map(() => send({ name: 'sleep', body: '{"seconds": 0.05}' })));
      return replies.every(({ status }) => status === 200) && replies[0].text !== replies[1].text;
    });

  /** With no connection open. */
  async function measure() {
    agent.destroy();
    const { pid } = api.server;
    const sockets = () => readFileSync(`/proc/${pid}/net/tcp`, 'utf8');
    const port = Number(new URL(api.url).port).toString(16).toUpperCase().padStart(4, '0');
    // Established, or closed by the client only.
    await eventually(() => !new RegExp(`: 0100007F:${port} \\S+ 0[18] `).test(sockets()) && workers().length === 2);
    const most = (of) => Math.max(...workers().map(of));
    return {
      mb: residentMb(pid),
      descriptors: descriptors(pid),
      workerMb: most(residentMb),
      workerDescriptors: most(descriptors),
    };
  }

  it('gives every request its answer or a clear error, recovers, and stays level', async () => {
    const began = performance.now();
    await load(CALM_BEFORE, false);
    const first = await measure();
    // V8's heap takes this long to reach its working size.
    await load(WITH_FAULTS / 4, true);
    const warmMb = residentMb(api.server.pid);
    await load((3 * WITH_FAULTS) / 4, true);
    await bothServe();
    const lastFault = performance.now();
    kill(2);
    await bothServe();
    const recovery = (performance.now() - lastFault) / 1000;
    await load(CALM_AFTER, false);
    const last = await measure();

    const pair = (key) => `${Math.round(first[key])} to ${Math.round(last[key])}`;
    console.table({
      'requests, in seconds': `${sent} in ${Math.round((performance.now() - began) / 1000)}`,
      ...counts,
      'seconds until both workers serve again': recovery.toFixed(2),
      "server's MB, from request 15,000": `${Math.round(warmMb)} to ${Math.round(last.mb)}`,
      "server's descriptors": pair('descriptors'),
      "a worker's MB": pair('workerMb'),
      "a worker's descriptors": pair('workerDescriptors'),
    });
    assert.equal(counts.right + counts.clearErrors + counts.hangUps + counts.stuck, 50_000);
    assert.ok(counts.kills >= 20 && counts.clearErrors < 0.05 * sent);
    assert.ok(recovery < MOST_RECOVERY_SECONDS);
    assert.ok(last.mb - warmMb < MOST_RISE_MB && last.workerMb - first.workerMb < MOST_WORKER_RISE_MB);
    for (const key of ['descriptors', 'workerDescriptors'])
      assert.ok(last[key] - first[key] <= MOST_MORE_DESCRIPTORS, key);
    assert.match(api.output(), /Restarting worker \d+: .*SIGKILL/);
    assert.doesNotMatch(api.output(), /Warning/);
    assert.equal((await fetch(`${api.url}health`)).status, 200);
    api.server.kill('SIGTERM');
    assert.deepEqual(await once(api.server, 'exit'), [0, null]);
  });
});
