// Random orders of call, reply, abort, crash and collection, on real workers: node --expose-gc ownership.mjs SEED CALLS.
// A program of its own, so that every mapping and descriptor of the process is one that it made.

import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { PMC, PMCPool } from 'pmc-bridge';
import { pool, sharedArray, WorkerExitError } from 'pmc-bridge/pool';

const WORK = fileURLToPath(new URL('lending.py', import.meta.url));
const [SEED, CALLS] = process.argv.slice(2).map(Number);
const MEMBERS = 6;
const [REPLY, CRASH] = [1, 2];

let state = SEED;
function below(limit) {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}
const oneOf = (items) => items[below(items.length)];

function linkOf(path) {
  try {
    return readlinkSync(path);
  } catch {
    return '';
  }
}

/** Mappings and descriptors, where the system lists them. */
function segmentsHere() {
  if (!existsSync('/proc/self/maps')) return 0;
  const links = readdirSync('/proc/self/fd').map((descriptor) => linkOf(`/proc/self/fd/${descriptor}`));
  return `${readFileSync('/proc/self/maps')}${links}`.split('memfd:pmc-bridge').length - 1;
}

async function until(done, what) {
  for (const start = Date.now(); !done(); await sleep(10)) {
    assert.ok(Date.now() - start < 60_000, what);
    globalThis.gc?.();
  }
}

async function run(workers) {
  const frames = new PMCPool();
  while (frames.length < MEMBERS) frames.append(PMC.vector('int32', 64, { shared: true }));
  const gates = sharedArray('int32', CALLS + 1);
  const open = new Map();
  const settled = [];
  const results = [];
  let checked = 0;

  function call(number) {
    const member = below(3) ? frames.get() : undefined;
    const samples = member ? member.as('int32[]') : sharedArray('int32', 2 + below(70_000));
    samples.set([number, 0]);
    const ending = oneOf(['nothing', 'frame', 'copy', 'fresh', 'raise', 'keep']);
    const copied = new Int32Array(oneOf([1, 70_000])).fill(number);
    const controller = new AbortController();
    const args = [below(2) && member ? member : samples, copied, gates, number, ending];
    const outcome = workers.call(`${WORK}:${below(4) ? 'use' : 'use_blocking'}`, args, { signal: controller.signal });
    member?.[Symbol.dispose]();
    open.set(number, controller);
    const check = (result) => {
      assert.equal(result[0], number);
      checked++;
      results.push([result, number]);
    };
    const excuse = (error) => {
      // A worker that ends takes its other calls with it, and a result that Node had yet to open.
      const isLost = error instanceof WorkerExitError || /found it gone/.test(error.message);
      if (!isLost && error.name !== 'AbortError' && !(ending === 'raise' && error.type === 'KeyError')) throw error;
    };
    settled.push(outcome.then(check, excuse).finally(() => open.delete(number)));
  }

  while (settled.length < CALLS) {
    const waiting = [...open.keys()].filter((number) => gates[number] === 0);
    const roll = below(100);
    if (roll < 45 && open.size < 12) call(settled.length + 1);
    else if (roll < 90 && waiting.length > 0) gates[oneOf(waiting)] = REPLY;
    else if (roll < 90) await sleep(5);
    else if (roll < 92) open.get(oneOf(waiting))?.abort();
    else if (roll < 93 && waiting.length > 0) gates[oneOf(waiting)] = CRASH;
    else if (roll < 96 && waiting.length > 0) globalThis.gc?.();
    else results.splice(0, below(results.length + 1));
    if (below(2)) await sleep(1);
    for (const [result, number] of results) assert.equal(result[0], number, 'a result changed while Node held it');
  }
  for (const number of open.keys()) gates[number] ||= REPLY;
  await Promise.all(settled);
  results.length = 0;

  // Each worker may still keep the one frame that it was told to.
  const taken = [];
  const takeAll = () => {
    for (let member = frames.get(); member; member = frames.get()) taken.push(member);
    return taken.length;
  };
  await until(() => takeAll() >= MEMBERS - 2, 'members that no worker uses did not come back');
  await workers.close();
  await until(() => takeAll() === MEMBERS, 'members did not come back from workers that ended');
  return checked;
}

const checked = await run(pool({ size: 2, init: WORK }));
await until(() => segmentsHere() === 0, 'shared memory is left');
console.log(checked > CALLS / 4 ? 'ok' : `only ${checked} results`);
