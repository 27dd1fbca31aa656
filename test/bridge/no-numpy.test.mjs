import assert from 'node:assert/strict';
import { Venv } from '../../scripts/lib/venv.js';
import { execute, pythonExecutable, runModule, temporaryFolder } from '../support/project.mjs';

describe('a Python without numpy', () => {
  let env;
  before(async () => {
    const venv = new Venv(temporaryFolder());
    await execute(pythonExecutable, ['-m', 'venv', '--without-pip', venv.folder]);
    env = { PMC_PYTHON: venv.python };
  });

  const check = (name, body) =>
    it(name, async () => {
      const source = `
        import assert from 'node:assert/strict';
        import { Complex, NDArray, python, scalar, tuple } from 'pmc-bridge';
        assert.throws(() => python.import('numpy'), { type: 'ModuleNotFoundError' });
        const echo = python.eval('lambda x: x');
        ${body}
        console.log('done');`;
      assert.equal(await runModule(source, { env }), 'done\n');
    });

  check(
    'carries plain values, callbacks and async calls',
    `const value = { rows: [tuple(1, 'é'), new Set([2n ** 70n]), new Map([[1, Buffer.from('a')]])], z: new Complex(1, 2) };
    assert.deepEqual(echo(value), value);
    assert.deepEqual(await python.async(echo)(value), value);
    assert.equal(python.eval('f(20) + 1', { f: (x) => 2 * x }), 41);`,
  );

  check(
    'shares every TypedArray as a memoryview',
    `for (const Vector of [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, BigInt64Array,
        BigUint64Array, Float32Array, Float64Array]) {
      const vector = new Vector(4);
      const part = vector.subarray(1, 3);
      python.exec('assert type(x) is memoryview and len(x) == 2\\nx[1] = 7', { x: part });
      assert.deepEqual([...vector].map(Number), [0, 0, 7, 0]);
      assert.deepEqual(echo(part), part);
      assert.deepEqual(echo(new Vector(0)), new Vector(0));
    }`,
  );

  check(
    'shares a matrix with its shape',
    `const matrix = NDArray.from([[1, 2, 3], [4, 5, 6]], 'int32');
    python.exec('assert x.shape == (2, 3)\\nx[1, 0] = 40', { x: matrix });
    assert.deepEqual(echo(matrix).toArray(), [[1, 2, 3], [40, 5, 6]]);
    assert.deepEqual(python.eval('x.tolist()', { x: matrix.transpose() }), [[1, 40], [2, 5], [3, 6]]);`,
  );

  check(
    'returns what a memoryview cannot describe unchanged, or names its path',
    `for (const array of [NDArray.zeros([2], 'bool'), NDArray.zeros([2], 'float16'), NDArray.zeros([2], 'complex64'),
        NDArray.zeros([2, 0], 'int8')]) {
      let back;
      try {
        [back] = echo([array]);
      } catch (error) {
        assert.match(error.message, /numpy.* at args\\[0\\]\\[0\\]/s);
        continue;
      }
      assert.deepEqual([back.dtype, back.shape], [array.dtype, array.shape]);
    }`,
  );

  check(
    "shares Python's buffers",
    `const module = python.exec("import array\\na = array.array('d', [0, 0])\\nb = bytearray(2)");
    module.a[1] = 0.5;
    python.view(python.ref(module).b).set(0, 9);
    assert.deepEqual([module.a, module.b], [Float64Array.of(0, 0.5), Buffer.of(9, 0)]);`,
  );

  check('sends a scalar as a plain number', `assert.equal(python.eval('repr(x)', { x: scalar('uint8', 7) }), '7');`);
});
