import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { best, expectSame, faster, under, workFile } from '../harness/index.mjs';

export const title = 'Services';
export const order = 10;

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const REQUEST = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"a": 40, "b": 2}' };

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** Starts a server on loopback. The harness ends it with the contender. */
async function start(commandFor, path) {
  const port = await freePort();
  const [command, ...args] = commandFor(port);
  const { pid } = spawn(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  const url = `http://127.0.0.1:${port}${path}`;
  while (!(await fetch(url, REQUEST).catch(() => undefined))) await sleep(50);
  return { url, pid };
}

const ours = () =>
  start((port) => [process.execPath, COMMAND, 'serve', workFile('served.py'), '--port', port], '/rest/add');

const UVICORN = ['-m', 'uvicorn', 'served_by_fastapi:app', '--app-dir', workFile(''), '--log-level', 'warning'];
const fastApi = (path) => () => start((port) => ['python', ...UVICORN, '--port', port], path);

/** Sends exactly `amount` requests over 64 connections, checks every reply, and gives the rate. */
async function load(url, amount) {
  const { default: autocannon } = await import('autocannon');
  const begun = performance.now();
  let ended;
  const running = autocannon({ ...REQUEST, url, amount, connections: 64, expectBody: '42', sampleInt: 50 });
  running.on('response', () => {
    ended = performance.now();
  });
  const { errors, mismatches, '2xx': answered } = await running;
  expectSame({ errors, mismatches, answered }, { errors: 0, mismatches: 0, answered: amount });
  return (1000 * amount) / (ended - begun);
}

const rateOf = (open) => async () => {
  const { url } = await open();
  return {
    async measure() {
      const amount = Math.round(await load(url, 10_000));
      return [await load(url, amount), await load(url, amount), await load(url, amount)];
    },
  };
};

const residentMb = (pid) =>
  (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6;

export const rows = [
  {
    name: 'requests',
    work: 'A small JSON call to a Python function, over 64 connections',
    unit: 'requests/s',
    higherIsBetter: true,
    limitSeconds: 60,
    contenders: {
      'pmc serve': rateOf(ours),
      'FastAPI, def': rateOf(fastApi('/add')),
      'FastAPI, async def': rateOf(fastApi('/add-on-the-loop')),
    },
    targets: [faster(1.5, best('FastAPI, def', 'FastAPI, async def'))],
  },
  {
    name: 'endurance',
    work: "Rise in the server's memory over 100,000 requests, after 50,000 to warm up; a lost one fails the row",
    unit: 'MB',
    limitSeconds: 120,
    contenders: {
      async 'pmc serve'() {
        const { url, pid } = await ours();
        return {
          async measure() {
            await load(url, 50_000);
            const before = residentMb(pid);
            await load(url, 100_000);
            return Math.max(0, residentMb(pid) - before);
          },
        };
      },
    },
    targets: [under(20)],
  },
];
