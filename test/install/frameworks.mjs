// The recipes of docs/install.md, each with the packed package: npm run test:frameworks.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { npm } from '../../scripts/lib/run.js';
import { childEnv, execute, root, temporaryFolder, writeFiles } from '../support/project.mjs';
import { SLOW } from './snapshot.mjs';
import { pack, userEnv } from './tarball.mjs';

const TOOLS = join(root, 'test/install/frameworks/node_modules');
const env = { ...userEnv, NEXT_TELEMETRY_DISABLED: '1', YARN_ENABLE_TELEMETRY: '0' };
const node = (cwd, args, more) => execute(process.execPath, args, { cwd, env: { ...env, ...more }, ...SLOW });

/** Needs the addon, the Python files, the extension and a file that is loaded on demand. */
const WORK = `
  import { deserialize, python, serialize } from 'pmc-bridge';
  import { pool } from 'pmc-bridge/pool';
  export async function work() {
    const samples = Float32Array.of(1, 2);
    python.exec('x *= 2', { x: samples });
    const workers = pool({ size: 1 });
    const length = await workers.call('math:hypot', [3, 4]);
    await workers.close();
    return [...samples, length, deserialize(serialize('xml', 'XML'))].join();
  }`;
const MAIN = "import { work } from './work.mjs';\nwork().then(console.log, (error) => console.log(error.message));";
const RESULT = '2,4,5,xml';

/** A project with the package and the tools. */
async function app(files) {
  const cwd = temporaryFolder();
  writeFiles(cwd, { 'package.json': '{ "private": true }', 'work.mjs': WORK, 'main.mjs': MAIN, ...files });
  // Next.js follows no link out of the project.
  await execute('cp', ['-a', TOOLS, cwd], SLOW);
  const installed = join(cwd, 'node_modules/pmc-bridge');
  mkdirSync(installed);
  await execute('tar', ['-xzf', (await pack()).tarball, '--strip-components=1'], { cwd: installed });
  return cwd;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a server, and gives the text of its /work. */
async function served(cwd, args) {
  const port = await freePort();
  const options = { cwd, env: { ...childEnv, ...env, PORT: port, HOSTNAME: '127.0.0.1' }, detached: true };
  const server = spawn(process.execPath, args, { ...options, stdio: ['ignore', 'ignore', 'inherit'] });
  try {
    for (let attempt = 0; attempt < 600 && server.exitCode === null; attempt++) {
      const response = await fetch(`http://127.0.0.1:${port}/work`).catch(() => sleep(200));
      if (response) return await response.text();
    }
    assert.fail('the server did not answer');
  } finally {
    if (server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
  }
}

describe('Next.js', () => {
  const NEXT = 'node_modules/next/dist/bin/next';
  const LOCAL = ['--hostname', '127.0.0.1'];
  let cwd;
  const configure = (settings) => writeFiles(cwd, { 'next.config.mjs': `export default ${JSON.stringify(settings)};` });
  const external = { serverExternalPackages: ['pmc-bridge'] };
  before(async () => {
    cwd = await app({
      'app/work/route.js': `import { work } from '../../work.mjs';
        export const GET = async () => new Response(await work().catch((error) => error.message));`,
    });
  });

  it('names the setting when it is missing', async () => {
    configure({});
    await node(cwd, [NEXT, 'build']);
    assert.match(await served(cwd, [NEXT, 'start', ...LOCAL]), /serverExternalPackages: \['pmc-bridge'\]/);
  });

  it('works in development', async () => {
    configure(external);
    assert.equal(await served(cwd, [NEXT, 'dev', ...LOCAL]), RESULT);
  });

  it('works when built, and from a standalone folder moved elsewhere', async () => {
    const outputFileTracingIncludes = { '/**': ['./node_modules/pmc-bridge/**'] };
    configure({ ...external, output: 'standalone', outputFileTracingIncludes });
    await node(cwd, [NEXT, 'build']);
    assert.equal(await served(cwd, [NEXT, 'start', ...LOCAL]), RESULT);
    const moved = temporaryFolder();
    cpSync(join(cwd, '.next/standalone'), moved, { recursive: true, verbatimSymlinks: true });
    assert.equal(await served(moved, ['server.js']), RESULT);
  });
});

describe('a bundle', () => {
  let cwd;
  before(async () => {
    cwd = await app();
  });

  async function webpack(settings) {
    const config = { mode: 'production', target: 'node', entry: './main.mjs', optimization: { minimize: false } };
    const build = `require('webpack')({ ...${JSON.stringify(config)}, ${settings} }, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
    });`;
    await node(cwd, ['-e', build]);
    return node(cwd, ['dist/main.js']);
  }

  async function vite(ssr) {
    writeFiles(cwd, { 'vite.config.mjs': `export default ${JSON.stringify({ ssr })};` });
    await node(cwd, ['node_modules/vite/bin/vite.js', 'build', '--ssr', 'main.mjs']);
    return node(cwd, ['dist/main.mjs']);
  }

  it('from webpack works with the setting that its error names', async () => {
    assert.match(await webpack(''), /externalsType: 'commonjs', externals: \[\/\^pmc-bridge\/\]/);
    assert.equal(await webpack("externalsType: 'commonjs', externals: [/^pmc-bridge/]"), `${RESULT}\n`);
  });

  it('from Vite works as it is, and names the setting if it takes in every package', async () => {
    assert.equal(await vite({}), `${RESULT}\n`);
    assert.match(await vite({ noExternal: true }), /ssr: \{ external: \['pmc-bridge'\] \}/);
    assert.equal(await vite({ noExternal: true, external: ['pmc-bridge'] }), `${RESULT}\n`);
  });
});

describe('another package manager', () => {
  async function emptyProject() {
    const cwd = temporaryFolder();
    writeFiles(cwd, { 'package.json': '{ "private": true }', 'work.mjs': WORK, 'main.mjs': MAIN });
    return cwd;
  }

  it('pnpm installs it without running scripts', async () => {
    const cwd = await emptyProject();
    await node(cwd, [join(TOOLS, 'pnpm/bin/pnpm.cjs'), 'add', (await pack()).tarball]);
    assert.equal(await node(cwd, ['main.mjs']), `${RESULT}\n`);
  });

  for (const linker of ['pnp', 'node-modules']) {
    it(`Yarn installs it with the ${linker} linker`, async () => {
      const cwd = await emptyProject();
      const registry = (await execute(...npm('config', 'get', 'registry'))).trim();
      const settings = { YARN_NODE_LINKER: linker, YARN_NPM_REGISTRY_SERVER: registry, YARN_ENABLE_SCRIPTS: '0' };
      const yarn = (...args) => node(cwd, [join(TOOLS, '@yarnpkg/cli-dist/bin/yarn.js'), ...args], settings);
      await yarn('add', `pmc-bridge@file:${(await pack()).tarball}`);
      assert.equal(await yarn('node', 'main.mjs'), `${RESULT}\n`);
    });
  }
});
