// test/python/params_model.py declares the same types and parameters.
import { Decimal, PlainDate, register, t } from 'pmc-bridge';
import { params } from 'pmc-bridge/params';

export class Spot {}
export class Shape {}
export class Disc extends Shape {}
export class Stroke extends Shape {}
export class Collage extends Shape {}
class Mount extends Shape {}
class Series {}
class Levels extends Series {}
class Tallies extends Series {}
class Gauge {}

export function declare() {
  const add = (target, fields, options) => register(target, { fields, ...options });
  add(Spot, { x: 'float64', y: 'float64' });
  add(Disc, { center: Spot, radius: 'float64' });
  add(Stroke, { start: Spot, end: Spot });
  add(Collage, { parts: t.list(Shape) });
  add(Mount, { inner: Shape });
  add(Levels, { values: t.list('float64') });
  add(Tallies, { values: t.list('int') });
  add(Gauge, { kelvin: 'float64' }, { version: 2, migrate: (old) => ({ kelvin: old.celsius + 273 }) });
  const types = {
    label: 'string',
    count: 'int32',
    big: 'int',
    gain: 'float64',
    verbose: 'bool',
    colour: t.enum('Tint', ['RED', 'GREEN']),
    tags: t.list('string'),
    pair: t.tuple('int', 'string'),
    ids: t.set('int'),
    taps: 'float32[]',
    day: PlainDate,
    price: Decimal,
    key: t.union('int', 'string'),
    extra: 'any',
    shape: Shape,
    layers: t.dict('string', Shape),
    series: Series,
    reading: Gauge,
  };
  return params(Object.fromEntries(Object.entries(types).map(([name, type]) => [name, t.optional(type)])));
}
