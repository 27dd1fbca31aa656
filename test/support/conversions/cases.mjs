// The rows of the conversion table that cross by value, as pairs of a Python expression and a JavaScript value.
import { Complex, FrozenSet, float, NDArray, scalar, tuple } from 'pmc-bridge';

const range = (length) => Array.from({ length }, (_, i) => i);
const numberedKeys = (length) => Object.fromEntries(range(length).map((i) => [`k${i}`, i]));

export const TYPED_ARRAYS = {
  int8: Int8Array.of(-128, 0, 127),
  uint8: Uint8Array.of(0, 1, 255),
  int16: Int16Array.of(-32768, 0, 32767),
  uint16: Uint16Array.of(0, 1, 65535),
  int32: Int32Array.of(-(2 ** 31), 0, 2 ** 31 - 1),
  uint32: Uint32Array.of(0, 1, 2 ** 32 - 1),
  int64: BigInt64Array.of(-(2n ** 63n), 0n, 2n ** 63n - 1n),
  uint64: BigUint64Array.of(0n, 1n, 2n ** 64n - 1n),
  float32: Float32Array.of(-1.5, 2 ** -149, 2 ** 127),
  float64: Float64Array.of(-1.5, Number.MIN_VALUE, Number.MAX_VALUE),
};

const vectors = Object.entries(TYPED_ARRAYS).flatMap(([dtype, values]) => [
  [`np.array([${values}], '${dtype}')`, values],
  [`np.array([], '${dtype}')`, new values.constructor(0)],
  [
    `np.array([${values}] * 2, '${dtype}').reshape(2, 3)`,
    new NDArray(values.constructor.of(...values, ...values), [2, 3]),
  ],
]);

/** Each gives the other. */
export const BOTH_WAYS = {
  'None and bool': [
    ['None', null],
    ['True', true],
    ['False', false],
  ],
  str: [
    ["''", ''],
    ["'plain'", 'plain'],
    [String.raw`'a\0b\0'`, 'a\0b\0'],
    [String.raw`'\x7f\x80\xe9\xff'`, '\x7f\x80\xe9\xff'],
    [String.raw`'\u65e5\u672c \U0001f600 \U0010ffff'`, '日本 😀 \u{10ffff}'],
    [String.raw`'\ufeffmark\ufffd\uffff'`, '\ufeffmark\ufffd\uffff'],
    [String.raw`['\ufeff', '\r\n']`, ['\ufeff', '\r\n']],
    [String.raw`'\ud800'`, '\ud800'],
    [String.raw`'\udc00a\ud800'`, '\udc00a\ud800'],
    [String.raw`['a\ud83d', '\ude00b']`, ['a\ud83d', '\ude00b']],
    [String.raw`['a', '\xe9', 'b', '\u20ac', 'c', '\U0001f600', 'd']`, ['a', 'é', 'b', '€', 'c', '😀', 'd']],
    ["'x' * 300_000", 'x'.repeat(300_000)],
    [String.raw`['a' * 70_000 + '\U0001f600', 'z']`, [`${'a'.repeat(70_000)}😀`, 'z']],
  ],
  int: [
    ['0', 0],
    ['-1', -1],
    ['[2**31 - 1, 2**31, -2**31, -2**31 - 1, 2**32]', [2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 32]],
    ['2**53 - 1', Number.MAX_SAFE_INTEGER],
    ['1 - 2**53', Number.MIN_SAFE_INTEGER],
    ['2**53', 2n ** 53n],
    ['-2**53', -(2n ** 53n)],
    ['[2**63 - 1, 2**63, -2**63, -2**63 - 1]', [2n ** 63n - 1n, 2n ** 63n, -(2n ** 63n), -(2n ** 63n) - 1n]],
    ['2**64', 2n ** 64n],
    ['-7**20_001', -(7n ** 20_001n)],
  ],
  float: [
    ['0.1', 0.1],
    ['-0.0', -0],
    ["float('nan')", Number.NaN],
    ["[float('inf'), float('-inf'), float('nan'), -0.0]", [Infinity, -Infinity, Number.NaN, -0]],
    ['5e-324', Number.MIN_VALUE],
    ['2.0**53', 2 ** 53],
    ['1e300', 1e300],
    ['[i + 0.5 for i in range(2000)]', range(2000).map((i) => i + 0.5)],
    ['[0.5] * 600 + [1, None, -0.0, 2.0**53, 2.5]', [...Array(600).fill(0.5), 1, null, -0, 2 ** 53, 2.5]],
    ['[i if i % 2 else i + 0.5 for i in range(600)]', range(600).map((i) => (i % 2 ? i : i + 0.5))],
  ],
  complex: [
    ['1.5 - 2j', new Complex(1.5, -2)],
    ["complex(-0.0, float('inf'))", new Complex(-0, Infinity)],
  ],
  bytes: [
    ["b''", Buffer.alloc(0)],
    ['bytes(range(256))', Buffer.from(range(256))],
    ["[b'cd', b'x' * 100_000]", [Buffer.from('abcdef').subarray(2, 4), Buffer.alloc(100_000, 'x')]],
  ],
  list: [
    ['[]', []],
    ["[1, 'a', None, True, 0.5, [[], [2]]]", [1, 'a', null, true, 0.5, [[], [2]]]],
    ['list(range(70_000))', range(70_000)],
  ],
  tuple: [
    ...[...range(13), 1000].map((length) => [`tuple(range(${length}))`, tuple(...range(length))]),
    ["(1, 'a', (2.5, [None]), ())", tuple(1, 'a', tuple(2.5, [null]), tuple())],
    ['(0.5, 1.5, 2.5) * 100', tuple(...range(300).map((i) => (i % 3) + 0.5))],
  ],
  set: [
    ['set()', new Set()],
    ['frozenset()', new FrozenSet()],
    ["{1, 'a', None, 2.5, 2**70}", new Set([1, 'a', null, 2.5, 2n ** 70n])],
    ["{(1, (2, 3)), frozenset({4}), b'ab'}", new Set([tuple(1, tuple(2, 3)), new FrozenSet([4]), Buffer.from('ab')])],
  ],
  dict: [
    ['{}', {}],
    ["{'b': 1, 'a': {'c': [{}]}}", { b: 1, a: { c: [{}] } }],
    ["{'__proto__': {'admin': True}}", { ['__proto__']: { admin: true } }],
    ["[{'__proto__': i, 'x': i} for i in range(300)]", range(300).map((i) => ({ ['__proto__']: i, x: i }))],
    ["{'constructor': 1, 'toString': 2, 'length': 3}", { constructor: 1, toString: 2, length: 3 }],
    [
      String.raw`[{'': i, '"});//': 1, '\\': 2, '\n\u2028': 3, '\ud800\0': 4} for i in range(300)]`,
      range(300).map((i) => ({ '': i, '"});//': 1, '\\': 2, '\n\u2028': 3, '\ud800\0': 4 })),
    ],
    ["{'0': 'a', '4294967295': 'b', '-1': 'c'}", { 0: 'a', 4294967295: 'b', '-1': 'c' }],
    [
      "[{'a,b': 1}, {'a': 1, 'b': 2}, {'b': 1, 'a': 2}, {'a': 1}]",
      [{ 'a,b': 1 }, { a: 1, b: 2 }, { b: 1, a: 2 }, { a: 1 }],
    ],
    ["{f'k{i}': i for i in range(5000)}", numberedKeys(5000)],
    ["[{f'k{i}': i} for i in range(20_000)]", range(20_000).map((i) => ({ [`k${i}`]: i }))],
    ["{'k' * 5000: 1}", { ['k'.repeat(5000)]: 1 }],
    ["{1: 'int', '1': 'str'}", new Map().set(1, 'int').set('1', 'str')],
    ["{'a': 1, 'b': 2, None: 3}", new Map().set('a', 1).set('b', 2).set(null, 3)],
    [
      '{(1, 2): [3], 2**64: {}, 0.5: True}',
      new Map()
        .set(tuple(1, 2), [3])
        .set(2n ** 64n, {})
        .set(0.5, true),
    ],
  ],
  ndarray: [
    ...vectors,
    ['np.array([True, False])', new NDArray(Uint8Array.of(1, 0), [2], { dtype: 'bool' })],
    ["np.array([1.5, -2], 'float16')", NDArray.from([1.5, -2], 'float16')],
    ["np.array([1 + 2j], 'complex64')", new NDArray(Float32Array.of(1, 2), [1], { dtype: 'complex64' })],
    ["np.array([[1 + 2j]], 'complex128')", new NDArray(Float64Array.of(1, 2), [1, 1], { dtype: 'complex128' })],
    ["np.zeros((2, 0, 3), 'int16')", NDArray.zeros([2, 0, 3], 'int16')],
    ["{'x': (np.array([0.5]),)}", { x: tuple(Float64Array.of(0.5)) }],
  ],
};

/** The Python value gives the JavaScript one, which has another form on the way back. */
export const TO_JS = [
  ['2.0', 2],
  ['[1.0] * 1000', Array(1000).fill(1)],
  ["bytearray(b'ab')", Buffer.from('ab')],
  ['[np.int8(-3), np.uint32(7), np.float32(0.5), np.float16(1.5), np.float64(0.1)]', [-3, 7, 0.5, 1.5, 0.1]],
  ['[np.int64(5), np.int64(2**62), np.uint64(2**64 - 1)]', [5, 2n ** 62n, 2n ** 64n - 1n]],
  ['np.float32(0.1)', Math.fround(0.1)],
  ["[np.bool_(True), np.str_('a'), np.bytes_(b'a')]", [true, 'a', Buffer.from('a')]],
  ['[np.complex64(1 + 2j), np.complex128(3j)]', [new Complex(1, 2), new Complex(0, 3)]],
  ["[np.array(7), np.array(0.5, '>f4'), np.array(True), np.array('a')]", [7, 0.5, true, 'a']],
  ['[ctypes.c_int8(-3), ctypes.c_double(0.5), ctypes.c_bool(True)]', [-3, 0.5, true]],
  ['ctypes.c_uint64(2**64 - 1)', 2n ** 64n - 1n],
  ['collections.defaultdict(list, a=[1])', { a: [1] }],
  ["collections.Counter('aab')", { a: 2, b: 1 }],
  ['collections.Counter([5, 5])', new Map([[5, 2]])],
  ['d = collections.OrderedDict(a=1, b=2)\nd.move_to_end("a")\nd', { b: 2, a: 1 }],
  ["np.array(['a', 'bc'])", ['a', 'bc']],
  ["np.array([['a'], ['b']]).T", [['a', 'b']]],
  ["np.array([1, 'a', None, (2,)], object)", [1, 'a', null, tuple(2)]],
  ["array.array('h', [1, -2])", Int16Array.of(1, -2)],
  ["array.array('q', [3])", BigInt64Array.of(3n)],
  ["array.array('d')", new Float64Array(0)],
  ["memoryview(b'ab')", Uint8Array.of(97, 98)],
  ["memoryview(array.array('f', [1, 2, 3]))[::-2]", Float32Array.of(3, 1)],
  ["np.arange(6, dtype='int32')[::-2]", Int32Array.of(5, 3, 1)],
  ["np.array([1, 256], '>i2')", Int16Array.of(1, 256)],
  ["np.array([1 + 2j], '>c8')", new NDArray(Float32Array.of(1, 2), [1], { dtype: 'complex64' })],
  ["np.frombuffer(b'.' + np.array([1.5]).tobytes(), offset=1)", Float64Array.of(1.5)],
  ["np.arange(6, dtype='uint8').reshape(2, 3).T", new NDArray(Uint8Array.of(0, 3, 1, 4, 2, 5), [3, 2])],
  ["np.broadcast_to(np.array([1, 2], 'int8'), (2, 2))", new NDArray(Int8Array.of(1, 2, 1, 2), [2, 2])],
];

/** The JavaScript value gives the Python one, which has another form on the way back. */
export const TO_PYTHON = [
  ['None', undefined],
  ["{'a': None}", { a: undefined }],
  ['[None, 1, None]', Object.assign(new Array(3), { 1: 1 })],
  ['[0.5] * 500 + [None]', Object.assign(Array(500).fill(0.5), { length: 501 })],
  ['[0, -5, 2**53 - 1]', [0n, -5n, 2n ** 53n - 1n]],
  ['2.0', float(2)],
  ['[0.0, 0.5]', [float(0), float(0.5)]],
  ['np.uint8(7)', scalar('uint8', 7)],
  ['[np.int64(-2**63), np.float32(0.5)]', [scalar('int64', -(2n ** 63n)), scalar('float32', 0.5)]],
  ['[1, 2]', Object.freeze([1, 2])],
  ["{'a': 1}", Object.assign(Object.create(null), { a: 1 })],
  ["{'a': 1}", new Map([['a', 1]])],
  ["{'shown': 1}", Object.defineProperty({ shown: 1 }, 'hidden', { value: 2 })],
  ['{(1, (2,))}', new Set([[1, [2]]])],
  ['{(1, 2): [3]}', new Map([[[1, 2], [3]]])],
  ['{frozenset({1})}', new Set([new Set([1])])],
  ["np.array([1, 255], 'uint8')", Uint8ClampedArray.of(1, 255)],
  ["memoryview(b'ab')", Uint8Array.of(97, 98).buffer],
  ["memoryview(b'bc')", new DataView(Uint8Array.of(97, 98, 99, 100).buffer, 1, 2)],
  ["np.array([[1, 3], [2, 4]], 'int8')", new NDArray(Int8Array.of(1, 2, 3, 4), [2, 2]).transpose()],
];
