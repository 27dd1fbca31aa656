import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Validator } from '@seriousme/openapi-schema-validator';
import { serve } from '../support/command.mjs';
import { execute, pythonExecutable } from '../support/project.mjs';

for (const flags of [[], ['--workers', '2']]) {
  describe(`pmc serve ${flags.join(' ')}`, () => {
    let server;
    let url;
    const send = (name, params) =>
      fetch(`${url}rest/${name}`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify(params),
      });
    const call = async (...args) => {
      const response = await send(...args);
      return [response.status, await response.json()];
    };

    before(async () => {
      ({ server, url } = await serve(new URL('model.py', import.meta.url), ['--get', 'add', ...flags]));
    });
    after(() => server.kill('SIGKILL'));

    it('types each function by its annotations', async () => {
      assert.deepEqual(await call('add', { a: '9007199254740992' }), [200, '9007199254740993']);
      assert.equal(await (await fetch(`${url}rest/add?a=1&b=2`)).json(), 3);
      assert.deepEqual(await call('scale', { samples: [[1, 2]], factor: 2 }), [200, [[2, 4]]]);
      assert.deepEqual(await call('graft', { tree: { label: 'a' }, on: '2024-01-02' }), [
        200,
        { label: '2024-01-02', colour: 'BLUE', children: [{ label: 'a', colour: 'RED', children: [] }] },
      ]);
      assert.deepEqual(await call('span', { values: [2, 1], options: { name: 'n' } }), [200, { low: 1, high: 2 }]);
      assert.deepEqual(
        [await call('count', { n: 2 }), await call('ticks', {})],
        [
          [200, [0, 1]],
          [200, ['tick']],
        ],
      );
      assert.deepEqual(await call('fetch', { key: 'k' }), [200, { k: 'NaN' }]);
    });

    it("tells a wrong parameter from a failure, and serves only the file's own public, annotated functions", async () => {
      assert.deepEqual(await call('graft', { tree: { label: 1 } }), [
        400,
        {
          error: 'expected string, found 1 at tree.label',
          fields: [{ path: 'tree.label', message: 'expected string, found 1' }],
        },
      ]);
      assert.match((await call('scale', { samples: [1e300], factor: 1 })).join(), /^400/);
      assert.deepEqual(await call('fail', { reason: 'because' }), [500, { error: 'because' }]);
      for (const name of ['_private', 'join', 'twice', 'apply', 'Tree', 'os'])
        assert.equal((await call(name, {}))[0], 404);
    });

    it('describes itself to an OpenAPI validator and to zeep', async () => {
      assert.deepEqual(await new Validator().validate(await (await fetch(`${url}openapi.json`)).json()), {
        valid: true,
      });
      const client =
        'import sys, zeep; s = zeep.Client(sys.argv[1]).service; print(s.add(2, 3), s.graft({"label": "a"}).colour)';
      assert.equal(await execute(pythonExecutable, ['-c', client, `${url}wsdl`]), '5 BLUE\n');
    });

    it('tells a missing parameter from a null, and keeps to the members of a Literal', async () => {
      assert.deepEqual(await call('page', {}), [200, '10 1']);
      assert.deepEqual(await call('page', { limit: null, order: -1 }), [200, 'None -1']);
      const [status, { error }] = await call('page', { order: 2 });
      assert.deepEqual([status, error], [400, 'expected one of (1, -1), found 2 at order']);
      const client =
        'import sys, zeep; s = zeep.Client(sys.argv[1]).service; print(s.page(), s.page(zeep.xsd.Nil, -1))';
      assert.equal(await execute(pythonExecutable, ['-c', client, `${url}wsdl`]), '10 1 None -1\n');
    });

    it('ends cleanly on Ctrl+C', async () => {
      server.kill('SIGINT');
      assert.deepEqual(await once(server, 'exit'), [0, null]);
    });
  });
}
