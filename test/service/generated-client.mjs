// Installs a client generator in an environment of its own, so `npm run test:service` runs it and `npm test` does not.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Venv } from '../../scripts/lib/venv.js';
import { serve } from '../support/command.mjs';
import { execute, root, temporaryFolder } from '../support/project.mjs';
import { shop } from './shop.mjs';

const CALLS = `
import datetime, io, sys
from made import AuthenticatedClient
from made.api.default import forecast, scan, weeksget
from made.models import ForecastBody, Sale
from made.types import File

client = AuthenticatedClient(sys.argv[1], token="sesame")
sale = Sale(product="tea", units=10, price="2.50", at=datetime.datetime(2024, 1, 2))
print(forecast.sync(client=client, body=ForecastBody([sale])))
print(forecast.sync(client=client, body=ForecastBody([sale], horizon=0)).fields[0].path)
print(scan.sync(client=client, body=File(io.BytesIO(b"abc"))))
print(weeksget.sync(client=client, count=2)[1].unit)`;

describe('openapi-python-client', function () {
  this.timeout(600_000);
  const venv = new Venv(join(root, '.cache/client-generator'));
  before(() => venv.create().install(['openapi-python-client==0.29.*']));

  /** Gives the folder that holds the package `made`. A warning fails it. */
  async function generate(url) {
    const cwd = temporaryFolder();
    const document = await fetch(`${url}openapi.json`, { headers: { Authorization: 'Bearer sesame' } });
    writeFileSync(join(cwd, 'openapi.json'), await document.text());
    const args = 'generate --path openapi.json --output-path made --meta none --fail-on-warning'.split(' ');
    await execute(join(venv.bin, 'openapi-python-client'), args, { cwd, env: venv.env });
    await execute(venv.python, ['-c', 'import made.models'], { cwd });
    return cwd;
  }

  async function withServer(file, flags, use) {
    const { server, url } = await serve(new URL(`../cli/${file}`, import.meta.url), flags, {
      env: { TOKEN: 'sesame' },
    });
    await use(url).finally(() => server.kill('SIGKILL'));
  }

  it('reads a service in TypeScript', async () => {
    const server = await shop().listen();
    await generate(`${server.url}/`).finally(server.close);
  });

  it('reads records of every kind', () => withServer('records.py', [], generate));
  it('reads parameters in a query', () =>
    withServer('model.py', '--get add --get graft --get span --get page'.split(' '), generate));

  it('makes a client that works', () =>
    withServer('defaults.py', '--token-env TOKEN --get weeks --get tune'.split(' '), async (url) => {
      const printed = await execute(venv.python, ['-c', CALLS, url], { cwd: await generate(url) });
      assert.equal(printed, '[5, 5, 5]\nhorizon\n3\nWEEKS\n');
    }));
});
