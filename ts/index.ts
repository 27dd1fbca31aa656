export * from './bridge/index.js';
export * from './containers/index.js';
export * from './formats/index.js';
export * from './registry/index.js';
export * from './types/index.js';
export type { AxisSelection, DType, Float, Scalar, TypedArray } from './values/index.js';
export {
  Complex,
  DateTime,
  Decimal,
  Fraction,
  FrozenSet,
  float,
  NDArray,
  PlainDate,
  PlainTime,
  Range,
  Slice,
  scalar,
  Tagged,
  TimeDelta,
  Tuple,
  tuple,
  UUID,
} from './values/index.js';
