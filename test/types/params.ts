import { t } from 'pmc-bridge';
import { params } from 'pmc-bridge/params';

abstract class Shape {
  abstract area(): number;
}

const cli = params({
  label: 'string',
  count: { type: 'int32', default: 1, description: 'How many' },
  taps: { type: 'float32[]' },
  mode: t.optional(t.enum('Mode', ['fast', 'exact']), 'fast'),
  shape: t.optional(Shape),
});
const values = cli.parse([]);

export const typed: { label: string; count: number; taps: Float32Array; mode: 'fast' | 'exact' } = values;
export const area: number | undefined = values.shape?.area();
// @ts-expect-error it may be missing
values.shape.area();
// @ts-expect-error no such parameter
values.lable;
// @ts-expect-error a count is a number
cli.toArgv({ count: '1' });
// @ts-expect-error no such type
params({ count: 'integer' });
