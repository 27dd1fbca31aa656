// The pool's scheduler among imitation workers and clocks, which do only what a test tells them to.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { rolldown } from 'rolldown';
import { root } from '../support/project.mjs';

// The package's bundle does not export it.
const entries = ['scheduler', 'worker', 'errors'].map((name) => join(root, `ts/pool/${name}.ts`));
const bundle = await rolldown({
  input: 'entry',
  plugins: [
    {
      name: 'entry',
      resolveId: (id) => (id === 'entry' ? id : null),
      load: (id) => (id === 'entry' ? entries.map((file) => `export * from ${JSON.stringify(file)};`).join('') : null),
    },
  ],
});
const { output } = await bundle.generate({ format: 'esm' });
await bundle.close();
const { Scheduler, Resident, WorkerExitError, QueueFullError } = await import(
  `data:text/javascript;base64,${Buffer.from(output[0].code).toString('base64')}`
);

const NONE = Number.POSITIVE_INFINITY;

/** Fails if the scheduler asks of it what a real worker could not do. */
class Process {
  /** `starting`, `up`, `broken`, `exited` or `gone`. */
  phase = 'starting';
  /** `close` or `kill`. */
  told;
  isKeptAlive = false;
  jobs = new Map();
  residents = new Set();
  taken = 0;

  constructor(world, events) {
    this.world = world;
    this.events = events;
    this.pid = world.processes.length;
  }

  get isAlive() {
    return this.phase !== 'exited' && this.phase !== 'gone';
  }

  send(id, message) {
    const { limits } = this.world;
    const others = [...this.jobs.values()];
    assert.deepEqual([this.phase, this.told], ['up', undefined], 'only a ready worker gets a job');
    assert.ok(!message.call?.outcome, 'a settled call is not sent');
    assert.ok(!message.process, 'a job is sent once');
    if (!limits.isGateway) {
      assert.ok(
        others.every((other) => other.isAwaiting && !other.isCancelled) && others.length < limits.maxCoroutines,
      );
      if (message.kind === 'plain') assert.ok(!others.some((other) => other.kind === 'coroutine'));
    }
    if (message.uses) assert.ok(this.residents.has(message.uses), "a resident's job goes to its worker");
    else if (message.kind !== 'probe') assert.ok(++this.taken <= limits.maxCalls);
    if (message.opens) this.residents.add(message.opens);
    message.process = this;
    this.jobs.set(id, message);
  }

  cancel(id) {
    this.jobs.get(id).isCancelled = true;
  }

  keepAlive(wanted) {
    this.isKeptAlive = wanted;
  }

  close() {
    this.told ??= 'close';
    if (!this.world.isClosing && this.isAlive) assert.equal(this.residents.size + this.wanted().length, 0);
  }

  kill() {
    this.told = 'kill';
    assert.deepEqual(this.wanted(), [], "no other call's result is lost");
  }

  wanted() {
    return [...this.jobs.values()].filter(({ call }) => call && !call.outcome);
  }

  start() {
    this.phase = 'up';
    this.events.ready();
  }

  failToStart() {
    this.phase = 'broken';
    this.events.failedToStart(() => new Error('init failed'));
  }

  /** The job begins to wait if it can, or else ends. */
  advance(id, fails = false) {
    const job = this.jobs.get(id);
    if (job.awaits && !job.isAwaiting) {
      job.isAwaiting = true;
      return this.events.awaiting(id);
    }
    this.jobs.delete(id);
    if (job.kind === 'free') this.residents.delete(job.uses);
    if (job.call) job.call.reply ??= { isError: fails, value: job.call.number };
    this.events.settled(id, fails, job.call ? job.call.number : job.answer);
  }

  exit() {
    this.phase = 'exited';
    this.jobs.clear();
    this.events.exited((lost) => Object.assign(new WorkerExitError(1, null, { lost }), { process: this }));
  }

  vanish() {
    this.phase = 'gone';
    this.events.gone();
  }
}

export class World {
  processes = [];
  calls = [];
  residents = [];
  events = [];
  timers = new Set();
  now = 0;
  isClosing = false;
  isClosed = false;

  constructor(limits) {
    this.limits = { size: 1, maxCalls: NONE, maxQueue: NONE, maxCoroutines: 256, isGateway: false, ...limits };
    this.scheduler = new Scheduler(this.limits, {
      connect: (events) => {
        this.processes.push(new Process(this, events));
        return this.processes.at(-1);
      },
      nameOf: ({ name }) => name,
      probeFor: ({ awaits }) => ({ kind: 'probe', answer: awaits }),
      report: (event) => this.events.push(event),
      later: (ms, action) => {
        const timer = { at: this.now + ms, action, isKeptAlive: false };
        this.timers.add(timer);
        return { cancel: () => this.timers.delete(timer), keepAlive: (wanted) => (timer.isKeptAlive = wanted) };
      },
    });
  }

  get pending() {
    return this.calls.filter(({ outcome }) => !outcome);
  }

  /** `kind` is `plain`, `coroutine`, `open`, `use` or `free`. Undefined if the call is refused. */
  call(kind, { uses, isHurried, awaits = kind === 'coroutine', name = kind, controller = new AbortController() } = {}) {
    const call = { number: this.calls.length, controller, isHurried };
    const opens = kind === 'open' ? new Resident('object') : undefined;
    const frees = kind === 'free';
    call.message = { kind, name, awaits, uses, opens, call };
    const settle = (isError, value) => {
      assert.equal(call.outcome, undefined, 'a call settles once');
      call.outcome = { isError, value };
    };
    const { signal } = controller;
    try {
      this.scheduler.submit({ message: call.message, uses, opens, frees, isHurried, isSequel: frees, signal, settle });
    } catch (error) {
      if (error instanceof QueueFullError) assert.ok(this.scheduler.stats().queued >= this.limits.maxQueue);
      else if (!(this.isClosing || uses?.lost || signal?.aborted) || error instanceof assert.AssertionError)
        throw error;
      assert.deepEqual([call.outcome, call.message.process], [undefined, undefined]);
      return undefined;
    }
    if (opens) this.residents.push(opens);
    this.calls.push(call);
    return call;
  }

  close(force) {
    this.isClosing = true;
    this.scheduler.close(force).then(() => (this.isClosed = true));
  }

  /** Runs the next timer. */
  tick() {
    const [timer] = [...this.timers].sort((one, other) => one.at - other.at);
    if (!timer) return false;
    this.timers.delete(timer);
    this.now = timer.at;
    timer.action();
    return true;
  }

  /** One thing that happens by itself when nothing goes wrong. False if there is none. */
  step() {
    for (const process of this.processes) {
      if (process.phase === 'gone') continue;
      if (process.phase === 'exited') process.vanish();
      else if (process.told) process.exit();
      else if (process.phase === 'starting') process.start();
      else if (process.jobs.size > 0) process.advance([...process.jobs.keys()][0]);
      else continue;
      return true;
    }
    return this.tick();
  }

  async settle() {
    await null;
    for (let steps = 0; this.step(); steps++) assert.ok(steps < 10_000, 'it comes to rest');
    for (let turn = 0; turn < 3; turn++) await null;
  }
}
