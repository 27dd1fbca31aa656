import assert from 'node:assert/strict';
import fc from 'fast-check';
import { World } from './world.mjs';

const NONE = Number.POSITIVE_INFINITY;

const pick = (items, n) => items[n % items.length];
const inPhase = (world, ...phases) => world.processes.filter(({ phase }) => phases.includes(phase));
const isMade = (world, resident) => world.calls.find(({ message }) => message.opens === resident).outcome;
const usable = (world) => world.residents.filter((one) => one.worker && !one.isFreed && isMade(world, one));

function free(world, resident, isHurried) {
  resident.isFreed = true;
  world.call('free', { uses: resident, isHurried, awaits: isHurried });
}

/** Each takes a random number, and comes with its weight. */
const MOVES = {
  plain: [6, (world) => world.call('plain')],
  coroutine: [6, (world, n) => world.call('coroutine', { name: `coroutine ${n % 3}` })],
  sharedSignal: [2, (world, n) => world.call('coroutine', { controller: pick(world.pending, n)?.controller })],
  open: [3, (world) => world.limits.isGateway || world.call('open')],
  use: [
    4,
    (world, n) => usable(world).length && world.call('use', { uses: pick(usable(world), n), awaits: n % 3 > 0 }),
  ],
  collect: [2, (world, n) => usable(world).length && free(world, pick(usable(world), n), n % 2 === 0)],
  reply: [
    14,
    (world, n) => {
      const jobs = inPhase(world, 'up').flatMap((process) => [...process.jobs.keys()].map((id) => [process, id]));
      const [process, id] = pick(jobs, n) ?? [];
      process?.advance(id, n % 5 === 0);
    },
  ],
  abort: [5, (world, n) => pick(world.pending, n)?.controller.abort()],
  start: [8, (world, n) => pick(inPhase(world, 'starting'), n)?.start()],
  failedStart: [3, (world, n) => pick(inPhase(world, 'starting'), n)?.failToStart()],
  crash: [2, (world, n) => pick(inPhase(world, 'starting', 'up', 'broken'), n)?.exit()],
  obey: [
    3,
    (world, n) =>
      pick(
        world.processes.filter((one) => one.isAlive && one.told),
        n,
      )?.exit(),
  ],
  vanish: [2, (world, n) => pick(inPhase(world, 'exited'), n)?.vanish()],
  wear: [1, (world, n) => pick(inPhase(world, 'up'), n)?.events.worn('maxMemory')],
  tick: [4, (world) => world.tick()],
};

const moves = fc.array(
  fc.tuple(
    fc.oneof(...Object.entries(MOVES).map(([name, [weight]]) => ({ weight, arbitrary: fc.constant(name) }))),
    fc.nat(59),
    // Whether microtasks run before the next.
    fc.boolean(),
  ),
  { maxLength: 120, size: 'max' },
);

const limits = fc.oneof(
  {
    weight: 9,
    arbitrary: fc.record({
      size: fc.integer({ min: 1, max: 3 }),
      maxCalls: fc.constantFrom(NONE, NONE, 1, 3),
      maxQueue: fc.constantFrom(NONE, NONE, 0, 3),
      maxCoroutines: fc.constantFrom(256, 256, 1, 2),
    }),
  },
  { weight: 1, arbitrary: fc.constant({ isGateway: true }) },
);

async function play(world, script) {
  for (const [name, n, pauses] of script) {
    MOVES[name][1](world, n);
    if (!pauses) continue;
    await null;
    const unsent = world.pending.filter(({ message }) => !message.process);
    assert.equal(world.scheduler.stats().queued, unsent.length);
    const isKeptAlive =
      world.processes.some((one) => one.isKeptAlive && one.phase !== 'gone') ||
      [...world.timers].some((timer) => timer.isKeptAlive);
    assert.ok(isKeptAlive || world.pending.length === 0, 'the program stays for a pending call');
  }
}

/** Its own reply, or a failure that had to do with it. */
function assertOwnOutcome(world, { outcome, reply, controller, isHurried, message }) {
  assert.ok(outcome, 'every call settles');
  const { value } = outcome;
  if (typeof value === 'number') assert.deepEqual(outcome, reply);
  else if (value.name === 'AbortError') assert.equal(value, controller.signal.reason);
  else if (/did not stop/.test(value.message)) assert.ok(isHurried || controller.signal.aborted);
  else if (/closed/.test(value.message)) assert.ok(world.isForced || message.process?.told === 'kill');
  else if (message.process) assert.equal(value.process, message.process);
  else if (message.uses) assert.match(value.message, /the object that it held is lost/);
  else assert.ok(world.events.some(({ type, error }) => type === 'failedStart' && error.message === value.message));
}

describe("the pool's scheduler", () => {
  it('settles every call once, with its own result, and recovers', () =>
    fc.assert(
      fc.asyncProperty(limits, moves, async (chosen, script) => {
        const world = new World(chosen);
        await play(world, script);
        await world.settle();
        for (const resident of usable(world)) free(world, resident);
        await world.settle();
        for (const call of world.calls) assertOwnOutcome(world, call);

        const { size } = world.limits;
        const { workers, busy, queued, restarts } = world.scheduler.stats();
        assert.deepEqual([workers, busy, queued, restarts], [size, 0, 0, world.processes.length - size]);
        const alive = world.processes.filter(({ isAlive }) => isAlive);
        assert.deepEqual(
          alive.map(({ isKeptAlive }) => isKeptAlive),
          Array(size).fill(false),
        );
        await world.scheduler.ready();
        const last = world.call('plain');
        await world.settle();
        assert.deepEqual(last.outcome, { isError: false, value: last.number });
      }),
      { seed: 1, numRuns: 1500 },
    ));

  it('leaves no call and no process when it is closed at any moment', () =>
    fc.assert(
      fc.asyncProperty(limits, moves, fc.nat(120), fc.boolean(), async (chosen, script, moment, force) => {
        const world = new World(chosen);
        await play(world, script.slice(0, moment));
        const ready = world.scheduler.ready().catch(() => {});
        world.isForced = force;
        world.close(force);
        if (force) assert.deepEqual(world.pending, []);
        await play(world, script.slice(moment));
        await world.settle();
        for (const call of world.calls) assertOwnOutcome(world, call);
        assert.deepEqual([world.isClosed, inPhase(world, 'gone').length], [true, world.processes.length]);
        await ready;
      }),
      { seed: 2, numRuns: 1000 },
    ));

  it('backs off from failed starts, one worker at a time, and refuses calls only once that has gone on', async () => {
    const world = new World({ size: 2 });
    await world.settle();
    for (const process of [...world.processes]) process.exit();
    const call = world.call('plain');
    const rounds = [];
    for (let round = 0; round < 8; round++) {
      const starting = inPhase(world, 'starting');
      for (const process of starting) process.failToStart();
      rounds.push([starting.length, world.events.at(-1).retryMs, world.scheduler.state, Boolean(call.outcome)]);
      world.tick();
    }
    assert.deepEqual(rounds, [
      [2, 100, 'starting', false],
      [1, 200, 'starting', false],
      ...[400, 800, 1600, 3200, 5000, 5000].map((ms) => [1, ms, 'failing', true]),
    ]);
    await world.settle();
    assert.deepEqual([world.scheduler.state, world.scheduler.stats().workers], ['ready', 2]);
  });

  it('backs off from workers that exit as soon as they have started', () => {
    const world = new World();
    while (world.now < 60_000) {
      world.processes.at(-1).start();
      world.processes.at(-1).exit();
      world.tick();
    }
    assert.ok(world.processes.length < 25);
  });

  it('kills a worker for a stuck coroutine only when the others have ended', async () => {
    const world = new World();
    await world.settle();
    const [process] = world.processes;
    const [stuck, other] = [0, 1].map((id) => [world.call('coroutine'), process.advance(id + 1)][0]);
    stuck.controller.abort();
    world.tick();
    assert.deepEqual([process.told, world.processes.length], [undefined, 2]);
    process.advance(2);
    world.tick();
    assert.deepEqual([process.told, other.outcome], ['kill', other.reply]);
  });

  it('at most doubles its processes while replaced workers finish their coroutines', () => {
    const world = new World({ size: 2, maxCalls: 1 });
    for (let call = 0; call < 10; call++) world.call('coroutine');
    for (const process of world.processes) {
      process.start();
      process.advance([...process.jobs.keys()][0]);
    }
    assert.equal(world.processes.length, 4);
  });
});
