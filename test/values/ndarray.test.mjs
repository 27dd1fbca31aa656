import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Complex, NDArray, python, Slice, scalar, tuple } from 'pmc-bridge';

const ramp = (...shape) =>
  new NDArray(
    new Float64Array(shape.reduce((a, b) => a * b)).map((_, i) => i),
    shape,
  );

describe('NDArray', () => {
  it('reads and writes its own TypedArray', () => {
    const array = ramp(2, 3);
    array.transpose().set(2, 1, 50);
    array.set([0, -1], 20);
    assert.deepEqual([...array.data], [0, 1, 20, 3, 4, 50]);
    assert.deepEqual([array.get(1, 0), array.strides, array.dtype], [3, [3, 1], 'float64']);
    assert.equal(array.reshape(-1, 2).data, array.data);
    assert.equal(array.contiguous(), array);
  });

  it('slices, transposes and reshapes as numpy does', () => {
    const bound = fc.option(fc.integer({ min: -6, max: 6 }));
    const axis = fc.oneof(fc.integer({ min: -3, max: 2 }), fc.tuple(bound, bound, fc.constantFrom(null, 1, 2, -1, -3)));
    const expected = python.eval(
      'lambda a, axes, key: [a.transpose(axes)[key].tolist(), a.transpose(axes)[key].ravel()]',
    );
    fc.assert(
      fc.property(fc.shuffledSubarray([0, 1, 2], { minLength: 3 }), fc.array(axis, { maxLength: 2 }), (axes, key) => {
        const array = ramp(3, 4, 5);
        const slices = key.map((part) => (Array.isArray(part) ? new Slice(...part) : part));
        const view = array.transpose(axes).slice(...key);
        assert.deepEqual([view.toArray(), view.reshape(-1).data], expected(array, axes, tuple(...slices)));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('holds bools, 64-bit integers and complex numbers', () => {
    assert.deepEqual(NDArray.from([[true], [false]]).toArray(), [[true], [false]]);
    assert.equal(NDArray.from([2n ** 64n - 1n], 'uint64').get(0), 2n ** 64n - 1n);
    const complex = NDArray.from([[new Complex(1, 2), 3]], 'complex64').transpose();
    assert.deepEqual([...complex.contiguous().data], [1, 2, 3, 0]);
  });

  it('rounds to float16 as numpy does', () => {
    const rounded = python.eval('lambda x: float(__import__("numpy").float16(x))');
    const near = fc.tuple(fc.integer({ min: -4095, max: 4094 }), fc.integer({ min: -27, max: 3 }));
    fc.assert(
      fc.property(near, ([steps, exponent]) => {
        assert.equal(scalar('float16', steps * 2 ** exponent).value, rounded(steps * 2 ** exponent));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('refuses what it would have to wrap, round or guess', () => {
    assert.throws(() => NDArray.from([[1], [256]], 'uint8'), /expected uint8 \(0 to 255\), found 256 at \[1\]\[0\]/);
    assert.throws(() => NDArray.from([1.5], 'int32'), /expected int32, found 1.5/);
    assert.throws(() => NDArray.from([[1, 2], [3]]), /expected 2 items, found 1 at \[1\]/);
    assert.throws(() => new NDArray(new Float32Array(5), [2, 3]), /6 elements/);
    assert.throws(() => new NDArray(new Float32Array(2), [2], { dtype: 'int32' }), /Int32Array/);
    assert.throws(() => ramp(2, 3).get(2, 0), RangeError);
    assert.throws(() => ramp(2, 3).reshape(4, -1), /shape of 6 elements/);
    assert.throws(() => scalar('float32', 1e39), RangeError);
  });

  it('is an error, not a wrong value, once its memory is released', () => {
    const array = python.import('numpy').ones([2, 2]);
    python.release(array);
    assert.throws(() => array.get(0, 0), /released/);
    assert.throws(() => array.toArray(), /released/);
  });
});

describe('NDArray in JavaScript syntax', () => {
  const make = () =>
    NDArray.from([
      [1, 2, 3],
      [4, 5, 6],
    ]);

  it('has rows and elements by index, which share its memory', () => {
    const matrix = make();
    matrix[0][-1] = 30;
    matrix.transpose()[0] = [10, 40];
    assert.deepEqual([matrix.length, matrix[1][0], matrix.toArray()[0]], [2, 40, [10, 2, 30]]);
    matrix[1] = 0;
    assert.deepEqual([...matrix[1]], [0, 0, 0]);
  });

  it('iterates over its rows, and gives JSON every element', () => {
    assert.deepEqual(NDArray.from([...make()]), make());
    assert.equal(JSON.stringify(make().transpose()), '[[1,4],[2,5],[3,6]]');
    assert.equal(JSON.stringify(NDArray.from([1n, 2n ** 60n])), '[1,"1152921504606846976"]');
  });

  it('refuses an index that it cannot follow', () => {
    assert.throws(() => make()[2], /index into 2 elements/);
    assert.throws(() => make()[[0, 1]], /py`/);
    assert.throws(() => Reflect.set(make(), 0, [1]), /row of shape \[3]/);
  });
});
