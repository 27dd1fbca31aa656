// How workers start, wear out and end.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { pool, QueueFullError } from 'pmc-bridge/pool';
import { childEnv, project, runModule, temporaryFolder } from '../support/project.mjs';
import { isRunning, startSpinning, until, WORK } from './behaviour.mjs';

const SERVER = fileURLToPath(new URL('server.py', import.meta.url));

const INIT = `
import os, time
here = os.path.dirname(__file__)
while os.path.exists(here + "/slow"): time.sleep(0.01)
if os.path.exists(here + "/once"):
    os.remove(here + "/once")
    raise OSError("not yet")
if os.path.exists(here + "/broken"): raise OSError("no model")`;

describe("a pool's workers", () => {
  const pools = [];
  afterEach(() => Promise.all(pools.splice(0).map((workers) => workers.close({ force: true }))));

  function open(options) {
    const events = [];
    pools.push(pool({ size: 1, onEvent: (event) => events.push(event), ...options }));
    return { workers: pools.at(-1), events };
  }

  /** With an `init` that the files `slow`, `once` and `broken` upset. */
  async function openFragile() {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'model.py'), INIT);
    const opened = open({ init: join(folder, 'model.py') });
    await opened.workers.ready();
    const set = (name) => writeFileSync(join(folder, name), '');
    const crash = () => assert.rejects(opened.workers.call('os:_exit', [3]), { exitCode: 3 });
    return { ...opened, set, crash, clear: (name) => rmSync(join(folder, name)) };
  }

  it('are not killed by calls that time out while they load', async () => {
    const { workers, set, clear, crash } = await openFragile();
    set('slow');
    await crash();
    for (let call = 0; call < 3; call++) {
      await assert.rejects(workers.call('os:getpid', [], { signal: AbortSignal.timeout(20) }), {
        name: 'TimeoutError',
      });
    }
    assert.equal(workers.state, 'starting');
    clear('slow');
    assert.equal(await workers.call('math.sqrt', [4]), 2);
    assert.deepEqual(workers.stats(), { workers: 1, busy: 0, queued: 0, completed: 1, failed: 4, restarts: 1 });
  });

  it('are started again after a failed init, at no cost to a call', async () => {
    const { workers, events, set, crash } = await openFragile();
    const pid = await workers.call('os:getpid');
    set('once');
    await crash();
    assert.deepEqual(await workers.map('math.sqrt', Array(100).fill(4)), Array(100).fill(2));
    const [restart, failed, ...others] = events;
    assert.deepEqual([restart.type, restart.reason, restart.pid, restart.error.exitCode], ['restart', 'exit', pid, 3]);
    assert.deepEqual([failed.type, failed.error.message, failed.retryMs, others], ['failedStart', 'not yet', 100, []]);
  });

  it('fail calls while none can start, and come back by themselves', async () => {
    const { workers, set, clear, crash } = await openFragile();
    set('broken');
    await crash();
    await assert.rejects(workers.ready(), /no model/);
    await assert.rejects(workers.call('os:getpid'), /no model/);
    assert.equal(workers.state, 'failing');
    clear('broken');
    await until(() => workers.state === 'ready');
    assert.equal(await workers.call('math.sqrt', [4]), 2);
  });

  it('keep a program alive for ready(), and not to try again', async () => {
    const source = `
      import { pool } from 'pmc-bridge/pool';
      await pool({ size: 1 }).ready();
      await pool({ size: 1, init: 'absent' }).ready().catch((error) => console.log(error.type));`;
    assert.equal(await runModule(source), 'ModuleNotFoundError\n');
  });

  it('are replaced after maxCalls, and still serve their objects', async () => {
    const { workers, events } = open({ maxCalls: 2 });
    const model = await workers.create(`${SERVER}:Model`);
    const pids = await Promise.all([1, 2, 3, 4].map(() => workers.call('os:getpid')));
    assert.deepEqual(
      pids.map((pid) => pids.indexOf(pid)),
      [0, 1, 1, 3],
    );
    assert.deepEqual([await model(), events.map(({ reason }) => reason)], [pids[0], ['maxCalls', 'maxCalls']]);
    await model[Symbol.asyncDispose]();
    await until(() => !isRunning(pids[0]));
  });

  it('are replaced past maxMemory', async () => {
    // Well above what a worker starts with, under the sanitizers too.
    const maxMemory = 200e6;
    const { workers, events } = open({ maxMemory });
    const pids = [];
    for (const size of [1, maxMemory, 1]) pids.push(await workers.call(`${SERVER}:grow`, [size]));
    assert.deepEqual([pids.map((pid) => pids.indexOf(pid)), events[0].reason], [[0, 0, 2], 'maxMemory']);
  });

  it('refuse a call past maxQueue, but no item of a map', async () => {
    const { workers } = open({ maxQueue: 2 });
    for (const _when of ['starting', 'ready']) {
      const calls = [1, 4, 9].map((x) => workers.call('math.sqrt', [x]));
      await assert.rejects(workers.call('math.sqrt', [16]), QueueFullError);
      assert.deepEqual(await Promise.all(calls), [1, 2, 3]);
    }
    assert.deepEqual(await workers.map('math.sqrt', Array(9).fill(1), { concurrency: 9 }), Array(9).fill(1));
  });

  it('refuse options that make no sense', () => {
    assert.throws(() => pool({ maxCalls: 0 }), /maxCalls of at least 1, found 0/);
    assert.throws(() => pool({ maxMemory: '1GB' }), /maxMemory.*found the string "1GB"/);
    assert.throws(() => pool({ maxQueued: 1 }), /maxQueue,.*found maxQueued/);
    assert.throws(() => pool({ onEvent: true }), /a function as onEvent/);
  });

  it('end with their calls and subprocesses on a forced close, even after a gentle one', async () => {
    const { workers } = open();
    const { call, pid } = await startSpinning(workers, {}, `${WORK}:run_subprocess`);
    const failures = [call, workers.call('os:getpid')].map((one) => assert.rejects(one, /closed/));
    assert.deepEqual([workers.stats().busy, workers.stats().queued], [1, 1]);
    await Promise.all([workers.close(), workers.close({ force: true }), ...failures]);
    await until(() => !isRunning(pid));
    assert.equal(workers.state, 'closed');
  });

  it('take their subprocesses with them when Node is killed', async () => {
    const source = `
      import { pool } from 'pmc-bridge/pool';
      await pool({ size: 1 }).call('sleeper:run');`;
    const sleeper = `import subprocess, sys
def run(): subprocess.run([sys.executable, "-c", "import os, time; print(os.getpid(), file=open('pid', 'w'), flush=True); time.sleep(300)"])`;
    const cwd = project({ 'main.mjs': source, 'sleeper.py': sleeper });
    const parent = spawn(process.execPath, ['main.mjs'], { cwd, env: childEnv });
    const pid = () => existsSync(join(cwd, 'pid')) && Number(readFileSync(join(cwd, 'pid'), 'utf8'));
    await until(pid);
    parent.kill('SIGKILL');
    await until(() => !isRunning(pid()));
  });

  if (process.platform === 'win32') return;

  for (const ending of ['await workers.close()', 'process.exitCode = 0']) {
    it(`leave what a finished call started, after ${ending}`, async () => {
      const source = `
        import { pool } from 'pmc-bridge/pool';
        const workers = pool({ size: 1 });
        process.stdout.write(String(await workers.call('starter:start')));
        ${ending};`;
      const starter = `import subprocess
def start(): return subprocess.Popen(["sleep", "60"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).pid`;
      const cwd = project({ 'main.mjs': source, 'starter.py': starter });
      // The worker shares this output, which so ends only once it has gone.
      const pid = Number(await text(spawn(process.execPath, ['main.mjs'], { cwd, env: childEnv }).stdout));
      assert.ok(pid > 0 && isRunning(pid));
      process.kill(pid);
    });
  }

  for (const whom of ["Node's process group", 'every process']) {
    it(`finish their calls after SIGTERM to ${whom}`, async () => {
      const source = `
        import { writeFileSync } from 'node:fs';
        import { pool } from 'pmc-bridge/pool';
        const workers = pool({ size: 1 });
        process.on('SIGTERM', () => writeFileSync('go', ''));
        process.stderr.write([await workers.call('slow:finish'), await workers.call('math.sqrt', [4])].join());
        await workers.close();`;
      const slow = `import os, time
def finish():
    print(os.getpid())
    while not os.path.exists("go"): time.sleep(0.01)
    return "finished"`;
      const cwd = project({ 'main.mjs': source, 'slow.py': slow });
      const parent = spawn(process.execPath, ['main.mjs'], { cwd, env: childEnv, detached: true });
      const printed = text(parent.stderr);
      const worker = Number(String(await once(parent.stdout, 'data')));
      if (whom === 'every process') process.kill(worker, 'SIGTERM');
      process.kill(-parent.pid, 'SIGTERM');
      assert.equal(await printed, 'finished,2');
    });
  }

  it('are replaced after SIGTERM, which still ends a process that they fork', async () => {
    const { workers, events } = open();
    assert.equal(await workers.call(`${SERVER}:end_a_fork`), -15);
    const pid = await workers.call('os:getpid');
    process.kill(pid, 'SIGTERM');
    await until(() => !isRunning(pid));
    assert.deepEqual([events.map(({ reason }) => reason), await workers.call('math.sqrt', [4])], [['SIGTERM'], 2]);
  });
});
