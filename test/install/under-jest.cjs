// Run by Jest in a project that has installed the package. Jest's realm has its own Array, Error, Promise and so on.
const { NDArray, PythonError, python, tuple } = require('pmc-bridge');

const echo = python.eval('lambda x: x');

test("results are made of this realm's classes", () => {
  const value = { rows: [{ id: 1 }, tuple(2n ** 70n)], members: new Set([1]), table: new Map([[1, 'a']]) };
  expect(echo(value)).toStrictEqual(value);
  expect(python.import('numpy').ones(2)).toStrictEqual(Float64Array.of(1, 1));
  expect(python.import('numpy').eye(2)).toBeInstanceOf(NDArray);
  expect(echo(Buffer.from('ab'))).toStrictEqual(Buffer.from('ab'));
});

test("values made by Node's own realm cross by value", () => {
  const value = structuredClone({ list: [1], members: new Set([2]), vector: new Int8Array(1) });
  expect(python.eval('[type(v).__name__ for v in x.values()]', { x: value })).toEqual(['list', 'set', 'ndarray']);
});

test('memory is shared', () => {
  const samples = Float32Array.of(1, 2);
  python.exec('x *= 2', { x: samples });
  expect([...samples]).toEqual([2, 4]);
});

test('errors have their classes', () => {
  expect(() => python.eval('1 / 0')).toThrow(PythonError);
  expect(() => echo(Symbol())).toThrow(TypeError);
  expect(() => echo(new Set([1, true]))).toThrow(TypeError);
});

test('mocks work as callbacks, from any thread', async () => {
  const double = jest.fn((x) => 2 * x);
  const call = python.eval('lambda f: f(21)');
  expect(call(double)).toBe(42);
  await expect(python.async(call)(double)).resolves.toBe(42);
  expect(double).toHaveBeenCalledTimes(2);
});

test('a second copy of the package works beside the first', async () => {
  jest.resetModules();
  const second = require('pmc-bridge').python;
  expect(second).not.toBe(python);
  const results = [python, second].map((bridge) => bridge.async(bridge.eval('lambda f: f() + 1'))(() => 1));
  expect(await Promise.all(results)).toEqual([2, 2]);
});
