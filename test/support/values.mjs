// Arbitrary values that cross by value, in the form in which they come back.
import fc from 'fast-check';
import { Complex, DateTime, Decimal, Fraction, FrozenSet, NDArray, PlainDate, Tagged, tuple, UUID } from 'pmc-bridge';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'"\\<&\r\n\t ]>\0', '\ud800', 'x') }),
);
const number = fc.oneof(fc.double(), fc.integer(), fc.maxSafeInteger());
const big = fc
  .bigInt(2n ** 53n, 2n ** 200n)
  .chain((n) => fc.constantFrom(n, -n, 2n ** 64n, -(2n ** 64n), -(2n ** 63n)));
const key = fc.oneof(text, fc.integer({ min: 2 }), big, fc.constant(null));
const keys = fc.uniqueArray(key, { maxLength: 4 });

const arrays = fc.oneof(
  fc.float32Array(),
  fc.float64Array(),
  fc.int8Array(),
  fc.uint16Array(),
  fc.bigInt64Array(),
  fc.bigUint64Array(),
  fc.array(fc.boolean()).map((items) => NDArray.from(items, 'bool')),
  fc.float32Array({ minLength: 12, maxLength: 12 }).map((data) => new NDArray(data, [3, 2], { dtype: 'complex64' })),
  fc.uint16Array({ max: 0x7c00 }).map((bits) => new NDArray(bits, [1, bits.length], { dtype: 'float16' })),
  fc.constant(NDArray.zeros([0, 3], 'int32')),
);

const builtIns = fc.oneof(
  fc
    .tuple(fc.integer(), fc.nat(999), fc.constantFrom(null, 0, 19800, -3723))
    .map(([seconds, extraMicroseconds, utcOffset]) => new DateTime(seconds * 1001, { extraMicroseconds, utcOffset })),
  fc.integer({ min: 1, max: 9999 }).map((year) => new PlainDate(year, 2, 28)),
  fc
    .constantFrom('0', '-0', '1.50', '0.000001', '1E-7', '-1.2E+30', 'NaN', '9'.repeat(50))
    .map((digits) => new Decimal(digits)),
  fc.tuple(fc.oneof(fc.integer(), big), fc.integer({ min: 1 })).map((parts) => new Fraction(...parts)),
  fc.uuid().map((id) => new UUID(id)),
);

export const { value: anyValue } = fc.letrec((tie) => {
  const items = fc.array(tie('value'), { maxLength: 4 });
  const record = fc.dictionary(fc.oneof(text, fc.constant('__proto__')), tie('value'), {
    maxKeys: 4,
    noNullPrototype: true,
  });
  return {
    value: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      fc.oneof(fc.constant(null), fc.boolean(), number, big, text, arrays, builtIns),
      fc.uint8Array().map((bytes) => Buffer.from(bytes)),
      fc.tuple(fc.double(), fc.double()).map((parts) => new Complex(...parts)),
      items,
      items.map((list) => tuple(...list)),
      record,
      keys.map((members) => new Set([...members, tuple(1, new FrozenSet(members))])),
      keys.map((members) => new FrozenSet(members)),
      fc
        .tuple(keys, tie('value'))
        .map(([list, item]) => new Map([[tuple(...list), 1], ...list.map((one) => [one, item])])),
      fc
        .tuple(fc.constantFrom('Unknown', 'odd name@', 'set', 'nan'), tie('value'))
        .map(([name, item]) => new Tagged(name, [item])),
      tie('value').map((item) => new Tagged('Versioned', { item }, { version: 3 })),
      fc.tuple(items, record).map(([list, object]) => [list, object, list, object]),
    ),
  };
});
