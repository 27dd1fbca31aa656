import { pythonExecutable, runModule } from '../support/project.mjs';
import { WORK } from './behaviour.mjs';

/** pythonia starts its Python when it is imported, so each case is a program of its own. */
function withLink(body) {
  const source = `
    import assert from 'node:assert/strict';
    import { kw, register, tuple } from 'pmc-bridge';
    import { sharedArray } from 'pmc-bridge/pool';
    import { attach } from 'pmc-bridge/pythonia';
    import { python } from 'pythonia';
    const link = await attach(python);
    const [work, builtins] = [await python(${JSON.stringify(WORK)}), await python('builtins')];
    try { ${body} } finally { python.exit(); }`;
  return runModule(source, { env: { PYTHON_BIN: pythonExecutable } });
}

describe('attach', () => {
  it("passes exact values to and from pythonia's own proxies", () =>
    withLink(`
      class Point { constructor(x) { this.x = x; } }
      register(Point, { name: 'p.Point', fields: { x: 'float64' } });
      for (const value of [new Set([tuple(1, 2)]), 2n ** 70n, NaN, 'text', null, new Point(1), new Int8Array(2), Array(1e5).fill(0.5)]) {
        assert.deepEqual(await link.receive(await link.send(value)), value);
        assert.deepEqual(await link.call(work.echo, value), value);
      }
      assert.equal(await builtins.repr(await link.send(2n ** 70n)), '1180591620717411303424');
      assert.deepEqual(await link.receive(await builtins.divmod(7, 2)), tuple(3, 1));
      assert.equal(await link.call(work.describe, await builtins.set(), kw({ a: NaN, b: work.state })), "((set(),), {'a': nan, 'b': []})");
      await assert.rejects(link.call(work.fail), { name: 'PythonError', type: 'KeyError' });`));

  it('sends large arrays through shared memory', () =>
    withLink(`
      const shared = sharedArray('float64', 1e6).fill(1);
      await work.scale(await link.send(shared));
      assert.equal(shared[999999], 2);
      assert.equal((await link.call(work.scale, new Float32Array(1e6).fill(3)))[5], 6);`));
});
