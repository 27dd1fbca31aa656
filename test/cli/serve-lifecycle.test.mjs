import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { begin, eventually, linesOf, outcome, post } from '../service/shop.mjs';
import { pmc, serve } from '../support/command.mjs';
import { project, temporaryFolder } from '../support/project.mjs';

const FILE = new URL('lifecycle.py', import.meta.url);
const LINES = { Accept: 'application/x-ndjson' };

const appears = (folder, name) => eventually(() => existsSync(join(folder, name)));

/** A server for the tests of one suite. */
function served(flags, options, file = FILE) {
  const it = {
    call: (name, params = {}, headers = {}) => outcome(post(`${it.url}rest/${name}`, params, headers)),
    begin: (name, params, headers) => begin(`${it.url}rest/${name}`, params, headers),
    prints: (pattern) => eventually(() => pattern.test(it.output())),
  };
  before(async () => Object.assign(it, await serve(file, flags, options)));
  after(() => it.server.kill('SIGKILL'));
  return it;
}

for (const flags of [[], ['--workers', '1']]) {
  describe(`the calls of pmc serve ${flags.join(' ')}`, () => {
    const api = served([...flags, '--access-log', '--timeout', '100'], { detached: true });

    it('takes the status from pmc.HttpError', async () => {
      assert.equal(await api.call('find', { key: 7 }), '404 {"error":"no such id: 7"}');
      const gone = await post(`${api.url}rest/find`, { key: 0 });
      assert.deepEqual(
        [gone.status, gone.headers.get('X-Since'), await gone.json()],
        [410, '2020', { error: 'it has gone' }],
      );
    });

    it('has /health beside a function of that name', async () => {
      assert.equal(await outcome(fetch(`${api.url}health`)), '200 {"status":"ok"}');
      assert.equal(await api.call('health'), '200 "mine"');
    });

    it('takes bytes as the body or as a file', async () => {
      assert.equal(
        await api.call('size?label=a', Buffer.alloc(3), { 'Content-Type': 'image/png' }),
        '200 ["bytes",3,"a"]',
      );
      const body = new FormData();
      body.set('data', new Blob([Buffer.alloc(5)]));
      assert.equal(await outcome(fetch(`${api.url}rest/size`, { method: 'POST', body })), '200 ["bytes",5,"none"]');
    });

    it('keeps each generator on one thread, with its own context variables', async () => {
      const expected = (count) => Array.from({ length: count }, (_, index) => [index, `reader of ${count}`]);
      const streamed = async (count) => {
        const text = await (await post(`${api.url}rest/rows`, { count }, LINES)).text();
        assert.deepEqual(
          text
            .trimEnd()
            .split('\n')
            .map((line) => JSON.parse(line)),
          expected(count),
        );
      };
      const listed = async (count) =>
        assert.equal(await api.call('rows', { count }), `200 ${JSON.stringify(expected(count))}`);
      await Promise.all([streamed(20), listed(30), streamed(21), listed(31), listed(0)]);
    });

    it('streams only for a client that names the type', async () => {
      assert.equal(await api.call('rows', { count: 1 }, { Accept: 'text/*, */*;q=0.5' }), '200 [[0,"reader of 1"]]');
    });

    it("gives a generator's error its status until an item has gone", async () => {
      const events = { Accept: 'text/event-stream' };
      assert.equal(await api.call('rows', { count: 0, status: 404 }, events), '404 {"error":"no more"}');
      assert.equal(
        await api.call('rows', { count: 1, status: 404 }, events),
        '200 data: [0,"reader of 1"]\n\nevent: error\ndata: {"error":"no more"}\n\n',
      );
    });

    it('holds a generator back for a client that does not read, and closes it when that leaves', async () => {
      const [folder, worker] = [temporaryFolder(), await api.call('pid')];
      const request = api.begin('endless', { folder, width: 2 ** 18 }, LINES);
      await once(request, 'response');
      let made = -1;
      while (made < statSync(join(folder, 'made')).size && made < 400) {
        made = statSync(join(folder, 'made')).size;
        await sleep(200);
      }
      assert.ok(made < 400, `${made} items were made`);
      request.destroy();
      await appears(folder, 'closed');
      assert.equal(await api.call('pid'), worker);
    });

    it('closes a generator that is being gathered, or that is waiting, and cancels a coroutine', async () => {
      const folders = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
      const gathered = api.begin('endless', { folder: folders[0] });
      await appears(folders[0], 'made');
      gathered.destroy();
      await appears(folders[0], 'closed');
      const waiting = api.begin('quiet', { folder: folders[1] }, LINES);
      assert.deepEqual(await linesOf((await once(waiting, 'response'))[0]).next(), { value: '1', done: false });
      const coroutine = api.begin('wait', { folder: folders[2] });
      await appears(folders[2], 'started');
      waiting.destroy();
      coroutine.destroy();
      await Promise.all([appears(folders[1], 'closed'), appears(folders[2], 'closed')]);
    });

    it('lets a plain function finish when its client hangs up, and logs its failure', async () => {
      const folder = temporaryFolder();
      const request = api.begin('transfer', { folder, fails: true });
      await appears(folder, 'debited');
      request.destroy();
      await api.prints(/POST \/rest\/transfer 499 [\d.]+ ms/);
      await sleep(200);
      writeFileSync(join(folder, 'go'), '');
      await appears(folder, 'credited');
      await api.prints(/transfer: PythonError: RuntimeError: too late to tell/);
    });

    for (const name of ['blocking', 'blocking_items']) {
      it(`cancels ${name} only at an await when its client hangs up, and keeps the worker`, async () => {
        const [folder, worker] = [temporaryFolder(), await api.call('pid')];
        const request = api.begin(name, { folder });
        await appears(folder, 'debited');
        request.destroy();
        await api.prints(new RegExp(`/rest/${name} 499`));
        await sleep(flags.length > 0 ? 1300 : 300);
        writeFileSync(join(folder, 'go'), '');
        await Promise.all([appears(folder, 'credited'), appears(folder, 'closed')]);
        assert.equal(await api.call('pid'), worker);
        assert.doesNotMatch(api.output(), new RegExp(`^${name}:`, 'm'));
      });
    }

    it('lets an async generator await in its clean-up, when its client leaves without reading', async () => {
      const folder = temporaryFolder();
      const request = api.begin('tidy', { folder }, LINES);
      await once(request, 'response');
      await sleep(200);
      request.destroy();
      await appears(folder, 'closed');
    });

    it("keeps a client's text within its entry of the log", async () => {
      for (const status of [0, 502]) {
        await api.call('complain', { text: `%s\x1b[2J\r\nRestarting nothing ${status}`, status });
        await api.prints(new RegExp(String.raw`%s\\u001b\[2J\\u000d\n +Restarting nothing ${status}`));
      }
      assert.doesNotMatch(api.output(), /^Restarting nothing/m);
      assert.ok(!api.output().includes('\x1b'));
    });

    it('finishes running calls on SIGTERM to its process group', async () => {
      const folder = temporaryFolder();
      const reply = api.call('transfer', { folder });
      await appears(folder, 'debited');
      const exit = once(api.server, 'exit');
      process.kill(-api.server.pid, 'SIGTERM');
      await eventually(() =>
        fetch(`${api.url}health`).then(
          ({ ok }) => !ok,
          () => true,
        ),
      );
      writeFileSync(join(folder, 'go'), '');
      assert.equal(await reply, '200 "done"');
      assert.deepEqual(await exit, [0, null]);
    });
  });

  describe(`the time limit of pmc serve ${flags.join(' ')}`, () => {
    const api = served([...flags, '--timeout', '1', '--concurrency', '1']);
    const recovers = () => eventually(async () => (await api.call('health')) === '200 "mine"');

    it('stops a call, also one whose client has left', async () => {
      assert.match(await api.call('spin', { folder: temporaryFolder() }), /^504 .*1000 ms/);
      await api.prints(/spin: 504/);
      if (flags.length > 0) await api.prints(/Restarting worker \d+: its call had to be stopped/);
      await recovers();
      const folder = temporaryFolder();
      const request = api.begin('spin', { folder });
      await appears(folder, 'started');
      request.destroy();
      await api.prints(/spin: stopped at the time limit, after its client had left/);
      await recovers();
    });
  });
}

describe('the workers of pmc serve', () => {
  const hold = join(temporaryFolder(), 'hold');
  const api = served(['--workers', '1', '--access-log'], { env: { HOLD_LOADING: hold } });
  const health = async () => (await fetch(`${api.url}health`)).status;

  it('are replaced when they die, and /health says while there is none', async () => {
    const pid = await (await post(`${api.url}rest/pid`, {})).json();
    const folder = temporaryFolder();
    const reply = api.call('spin', { folder });
    await appears(folder, 'started');
    writeFileSync(hold, '');
    process.kill(pid, 'SIGKILL');
    assert.match(await reply, /^500 .*SIGKILL/);
    await api.prints(new RegExp(`Restarting worker ${pid}: .*SIGKILL`));
    assert.equal(await health(), 503);
    const unwanted = temporaryFolder();
    const request = api.begin('transfer', { folder: unwanted });
    await once(request, 'finish');
    await health();
    request.destroy();
    await api.prints(/transfer 499/);
    writeFileSync(join(unwanted, 'go'), '');
    await health();
    rmSync(hold);
    assert.equal(await api.call('health'), '200 "mine"');
    assert.ok(!existsSync(join(unwanted, 'debited')), 'a call was begun after its client had left');
    assert.equal(await health(), 200);
  });

  it('keep a plain function from stalling a coroutine', async () => {
    const [waiting, plain] = [temporaryFolder(), temporaryFolder()];
    const coroutine = api.begin('wait', { folder: waiting });
    await appears(waiting, 'started');
    const reply = api.call('transfer', { folder: plain });
    await sleep(200);
    coroutine.destroy();
    await appears(waiting, 'closed');
    writeFileSync(join(plain, 'go'), '');
    assert.equal(await reply, '200 "done"');
  });

  it('end the subprocess of a coroutine whose client has left', async () => {
    const folder = temporaryFolder();
    const request = api.begin('launch', { folder });
    await eventually(() => readdirSync(folder).length > 0);
    request.destroy();
    await eventually(() => {
      try {
        return !process.kill(Number(readdirSync(folder)[0]), 0);
      } catch {
        return true;
      }
    });
  });

  it('end the command with the traceback if the file cannot load', () => {
    const cwd = project({ 'broken.py': 'raise ValueError("no weights")' });
    const { status, stderr } = pmc(['serve', 'broken.py', '--port', '0', '--workers', '2'], { cwd, timeout: 100_000 });
    assert.equal(status, 1);
    assert.match(stderr, /^pmc serve: Traceback.*broken\.py.*ValueError: no weights\n$/s);
  });
});

describe('the flags of pmc serve', () => {
  const SITE = 'https://app.example';
  const flags = `--concurrency 1 --max-body 1K --token-env SECRET --cors ${SITE} --hide-errors --access-log`;
  const api = served(flags.split(' '), { env: { SECRET: 'sesame' } });
  const token = { Authorization: 'Bearer sesame' };

  it('ask for a token, limit the body and allow a site', async () => {
    assert.match(await api.call('health'), /^401/);
    assert.match(await api.call('size', { data: 'a'.repeat(1024) }, token), /^413 .*1024 bytes/);
    const reply = await post(`${api.url}rest/health`, {}, { ...token, Origin: SITE });
    assert.deepEqual([reply.status, reply.headers.get('Access-Control-Allow-Origin')], [200, SITE]);
  });

  it('hide an unexpected error from the client, and not from the log', async () => {
    assert.equal(await api.call('fail', {}, token), '500 {"error":"internal error"}');
    assert.match(await api.call('find', { key: 1 }, token), /^404 .*no such id/);
    await api.prints(/swordfish\n\s+at fail \(.*lifecycle\.py/);
  });

  it('keep every call on the thread that loaded the file, each with its own context variables', async () => {
    const replies = await Promise.all(['a', 'b', 'c', 'd'].map((name) => api.call('visit', { name }, token)));
    assert.deepEqual(replies, Array(4).fill('200 [true,"nobody"]'));
  });

  it('never start a waiting call whose client has left', async () => {
    const [first, second] = [temporaryFolder(), temporaryFolder()];
    const reply = api.call('transfer', { folder: first }, token);
    await appears(first, 'debited');
    const request = api.begin('spin', { folder: second }, token);
    await once(request, 'finish');
    await fetch(`${api.url}health`);
    request.destroy();
    await api.prints(/spin 499/);
    writeFileSync(join(first, 'go'), '');
    assert.deepEqual([await reply, await api.call('health', {}, token)], ['200 "done"', '200 "mine"']);
    assert.ok(!existsSync(join(second, 'started')));
  });

  it('are refused when they are wrong', () => {
    for (const flag of [
      '--timeout 0',
      '--max-body 3x',
      '--concurrency 0',
      '--cors app.example',
      '--token-env NOT_SET',
    ]) {
      const { status, stderr } = pmc(['serve', fileURLToPath(FILE), '--port', '0', ...flag.split(' ')], {
        timeout: 60_000,
      });
      assert.equal(status, 2);
      assert.match(stderr, new RegExp(`expected .*${flag.split(' ')[0]}`));
    }
  });
});

describe('pmc serve with pandas', () => {
  const api = served([], {}, new URL('frames.py', import.meta.url));

  it('reads and writes tables and times', async () => {
    assert.equal(await api.call('stamp'), '200 "2024-01-02T03:04:05+00:00"');
    assert.match(await api.call('fine'), /^500 .*05\.000000001.* at result/);
    assert.equal(await api.call('later', { when: '2024-01-02' }), '200 "2024-01-02T00:00:00.000000001"');
    assert.match(await api.call('later', { when: 'soon' }), /^400 .* at when/);
    const table = [1, 2].map((units) => ({ city: 'Oslo', units }));
    assert.equal(await api.call('totals', { table }), '200 [{"city":"Oslo","units":3}]');
    assert.equal(await api.call('listed'), '200 [{"at":"2024-01-02T00:00:00"},{"at":null}]');
    assert.equal(
      await api.call('loose'),
      '200 {"series":{"a":1},"days":["2024-01-02T00:00:00"],"masked":[1,null],"gap":null}',
    );
  });
});
