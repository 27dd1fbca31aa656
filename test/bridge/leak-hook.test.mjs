import assert from 'node:assert/strict';
import { tool } from '../../scripts/lib/run.js';
import { execute, project } from '../support/project.mjs';

const TESTS = `
import { python } from 'pmc-bridge';
const kept = [];
it('keeps a handle', () => void kept.push(python.eval('object()')));
it('keeps a buffer', () => void kept.push(python.eval('memoryview(bytearray(8))')));
it('keeps a callback', () => void python.exec('import sys; sys.kept = f', { f() {} }));
it('drops them all', () => void python.exec('cycle = [f, x]; cycle.append(cycle)', { f() {}, x: new Int8Array(1) }));
it('drops a cycle through both heaps', () => { const module = python.exec('', { f: () => module }); });
describe('after a hook has left garbage', () => {
  before(() => void python.eval('object()'));
  it('keeps a handle in its place', () => { gc(); kept.push(python.eval('object()')); });
});
`;

describe('the root hook', () => {
  it('fails just the tests that leak', async () => {
    // Through the project's link: Wine resolves none, so another path would load a second copy of the package.
    const hooks = '../node_modules/pmc-bridge/test/hooks.mjs';
    const options = ['--node-option', 'expose-gc', '--timeout', '0', '--require', hooks];
    const command = tool(
      'mocha',
      'mocha',
      '--no-config',
      ...options,
      '--reporter',
      'json',
      '--pass-on-failing-test-suite',
      'leaky.mjs',
    );
    const { failures } = JSON.parse(await execute(...command, { cwd: project({ 'leaky.mjs': TESTS }) }));
    assert.deepEqual(
      failures.map(({ title, err }) => `${title}: ${err.message}`),
      [
        'keeps a handle: The test leaked 1 handles',
        'keeps a buffer: The test leaked 1 buffers',
        'keeps a callback: The test leaked 1 callbacks',
        'keeps a handle in its place: The test leaked 1 handles',
      ],
    );
  });
});
