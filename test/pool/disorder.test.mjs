// Real workers under every kind of call, abort and crash at once. test/scheduler tries many more orders, without Python.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { pool, sharedArray, WorkerExitError } from 'pmc-bridge/pool';
import { until } from './behaviour.mjs';

const SERVER = fileURLToPath(new URL('server.py', import.meta.url));
const CALLS = 600;

async function firstOf(items) {
  for await (const item of items) return item;
}

describe('a pool in disorder', () => {
  it('gives each call its own result or its own failure, and comes to rest', async () => {
    const exits = [];
    const onEvent = (event) => event.reason === 'exit' && exits.push(event.error.exitCode);
    const workers = pool({ size: 2, init: [SERVER, 'numpy'], onEvent });
    const server = workers.import(SERVER);
    const kinds = [
      (args, options) => workers.call(server.double, args, options),
      (args, options) => workers.call(server.double, [...args, (doubled) => doubled], options),
      (args, options) => firstOf(workers.iterate(server.doubles, args, options)),
      (args, options) => firstOf(workers.iterate(server.doubles_async, args, options)),
      ...Array(4).fill((args, options) => workers.call(server.double_async, args, options)),
      async ([array], options) => {
        const held = await workers.create('numpy:array', [array], options);
        return workers.call(held.__mul__, [2], options).finally(held[Symbol.asyncDispose]);
      },
    ];
    const step = fc.tuple(fc.nat(kinds.length - 1), fc.nat(3), fc.nat(60), fc.boolean());
    const script = fc.sample(fc.noBias(step), { seed: 1, numRuns: CALLS }).entries();
    let succeeded = 0;
    const client = async () => {
      for (const [number, [kind, ms, patience, isShared]] of script) {
        if (number % 200 === 100) await assert.rejects(workers.call('os:_exit', [9]), WorkerExitError);
        const array = (isShared ? sharedArray('float64', 4) : new Float64Array(4)).fill(number);
        const signal = patience < 10 ? AbortSignal.timeout(patience) : undefined;
        try {
          assert.deepEqual(await kinds[kind]([array, ms / 1000], { signal }), new Float64Array(4).fill(2 * number));
          succeeded++;
        } catch (error) {
          if (error !== signal?.reason && !(error instanceof WorkerExitError && error.exitCode === 9)) throw error;
        }
      }
    };
    try {
      await workers.ready();
      await Promise.all(Array.from({ length: 6 }, client));
      await workers.ready();
      await until(() => workers.stats().busy + workers.stats().queued === 0);
      assert.deepEqual([workers.stats().workers, new Set(exits), succeeded > CALLS / 2], [2, new Set([9]), true]);
    } finally {
      await workers.close({ force: true });
    }
  });
});
