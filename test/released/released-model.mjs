// The types and the survey of released_model.py. Golden files hold them, so add to this but change nothing.
import { Complex, Decimal, NDArray, PlainDate, register, Tuple, t } from 'pmc-bridge';

class Limit {}
class Shape {}
class Circle extends Shape {}
export class Survey {}

export const fields = {
  title: 'string',
  count: 'uint8',
  serial: 'int',
  gain: 'float64',
  active: 'bool',
  colour: t.enum('Colour', ['RED', 'GREEN']),
  blob: 'bytes',
  phase: 'complex128',
  taps: 'float32[]',
  grid: 'ndarray',
  day: PlainDate,
  price: Decimal,
  tags: t.list('string'),
  owners: t.list('string'),
  sizes: t.set('int'),
  pair: t.tuple('int', 'string'),
  weights: t.dict('string', 'float64'),
  limit: Limit,
  shape: Shape,
  either: t.union('int', 'string'),
  extra: 'any',
  readings: t.list(t.optional('float64')),
  note: t.optional('string'),
};

register(Limit, {
  name: 'released.Limit',
  fields: { value: 'float64', unit: t.attribute('string') },
  xml: { text: 'value' },
});
register(Shape, { name: 'released.Shape', fields: { label: 'string' } });
register(Circle, { name: 'released.Circle', extends: Shape, fields: { radius: 'float64' } });
register(Survey, {
  name: 'released.Survey',
  fields,
  xml: {
    name: 'survey',
    namespace: 'urn:released',
    attributes: ['title'],
    fields: { tags: 'tag', owners: { item: 'owner' } },
  },
});

export const values = {
  title: 'Größe <"1"> & 😀',
  count: 200,
  serial: 2n ** 70n,
  gain: -Infinity,
  active: true,
  colour: 'GREEN',
  blob: Buffer.from([0, 0xfe]),
  phase: new Complex(1, -2),
  taps: new Float32Array([0.1, -2]),
  grid: new NDArray(new Int8Array([1, 2, 3, 4]), [2, 2]),
  day: new PlainDate(2024, 2, 29),
  price: new Decimal('12.50'),
  tags: [' two words ', 'a=b # c\n'],
  owners: ['north', 'south'],
  sizes: new Set([1, 2]),
  pair: Tuple.of(7, 'x'),
  weights: { top: 0.5 },
  limit: Object.assign(new Limit(), { value: 250, unit: 'kPa' }),
  shape: Object.assign(new Circle(), { label: 'disc', radius: 1.5 }),
  either: '17',
  extra: [1, 'one', { deep: true }],
  readings: [0.25, null],
  note: null,
};

export const survey = Object.assign(new Survey(), values);
