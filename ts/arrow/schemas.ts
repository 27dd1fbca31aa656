// apache-arrow's types, to and from the formats of Arrow's C interface.

import type * as A from 'apache-arrow';
import { failure } from '../values/errors.js';
import { type Arrow, checkNames, type Field, Flag, kindOf, parametersOf } from './description.js';

/** By the value of apache-arrow's enum for each. */
const TIME_UNITS = 'smun';
const DATE_UNITS = 'Dm';
const INTERVAL_UNITS = 'MDn';

/** The types that have no parameters. */
const SIMPLE = {
  n: 'Null',
  b: 'Bool',
  c: 'Int8',
  s: 'Int16',
  i: 'Int32',
  l: 'Int64',
  C: 'Uint8',
  S: 'Uint16',
  I: 'Uint32',
  L: 'Uint64',
  e: 'Float16',
  f: 'Float32',
  g: 'Float64',
  z: 'Binary',
  Z: 'LargeBinary',
  vz: 'BinaryView',
  u: 'Utf8',
  U: 'LargeUtf8',
  vu: 'Utf8View',
} as const;

function valueTypeOf(arrow: Arrow, field: Field): A.DataType {
  const { format } = field;
  if (Object.hasOwn(SIMPLE, format)) return new arrow[SIMPLE[format as keyof typeof SIMPLE]]();
  const children = field.children.map((child) => arrowField(arrow, child));
  const unit = TIME_UNITS.indexOf(format[2]);
  switch (kindOf(format)) {
    case 'd': {
      const [precision, scale, bits] = parametersOf(format);
      return new arrow.Decimal(scale, precision, bits);
    }
    case 'w':
      return new arrow.FixedSizeBinary(parametersOf(format)[0]);
    case 'td':
      return new arrow.Date_(DATE_UNITS.indexOf(format[2]));
    case 'tt':
      return new arrow.Time(unit, unit < arrow.TimeUnit.MICROSECOND ? 32 : 64);
    case 'ts':
      return new arrow.Timestamp(unit, format.slice(4) || null);
    case 'tD':
      return new arrow.Duration(unit);
    case 'ti':
      return new arrow.Interval(INTERVAL_UNITS.indexOf(format[2]));
    case '+l':
      return new arrow.List(children[0]);
    case '+L':
      return new arrow.LargeList(children[0]);
    case '+w':
      return new arrow.FixedSizeList(parametersOf(format)[0], children[0]);
    case '+s':
      return new arrow.Struct(children);
    case '+m':
      return new arrow.Map_(children[0], (field.flags & Flag.KeysSorted) !== 0);
    case '+us':
      return new arrow.SparseUnion(parametersOf(format), children);
    case '+ud':
      return new arrow.DenseUnion(parametersOf(format), children);
    default:
      throw failure(`expected one of Arrow's types, found the format ${JSON.stringify(format)} in ${field.name}`);
  }
}

function arrowType(arrow: Arrow, field: Field): A.DataType {
  const type = valueTypeOf(arrow, field);
  if (!field.dictionary) return type;
  const isOrdered = (field.flags & Flag.Ordered) !== 0;
  return new arrow.Dictionary(arrowType(arrow, field.dictionary), type as A.Int32, null, isOrdered);
}

function arrowField(arrow: Arrow, field: Field): A.Field {
  const isNullable = (field.flags & Flag.Nullable) !== 0;
  return new arrow.Field(field.name, arrowType(arrow, field), isNullable, new Map(field.metadata));
}

export function arrowSchema(arrow: Arrow, { children, metadata }: Field): A.Schema {
  checkNames(children);
  return new arrow.Schema(
    children.map((field) => arrowField(arrow, field)),
    new Map(metadata),
  );
}

/** By `typeId`, since the type may come from the other build. */
function formatOf({ DataType, Type, UnionMode }: Arrow, type: A.DataType): string {
  if (DataType.isInt(type)) return (type.isSigned ? 'csil' : 'CSIL')[Math.log2(type.bitWidth / 8)];
  if (DataType.isFloat(type)) return 'efg'[type.precision];
  if (DataType.isDecimal(type)) {
    return `d:${type.precision},${type.scale}${type.bitWidth === 128 ? '' : `,${type.bitWidth}`}`;
  }
  if (DataType.isFixedSizeBinary(type)) return `w:${type.byteWidth}`;
  if (DataType.isDate(type)) return `td${DATE_UNITS[type.unit]}`;
  if (DataType.isTime(type)) return `tt${TIME_UNITS[type.unit]}`;
  if (DataType.isTimestamp(type)) return `ts${TIME_UNITS[type.unit]}:${type.timezone ?? ''}`;
  if (DataType.isDuration(type)) return `tD${TIME_UNITS[type.unit]}`;
  if (DataType.isInterval(type)) return `ti${INTERVAL_UNITS[type.unit]}`;
  if (DataType.isFixedSizeList(type)) return `+w:${type.listSize}`;
  if (DataType.isUnion(type)) return `+u${type.mode === UnionMode.Dense ? 'd' : 's'}:${type.typeIds.join()}`;
  const formats = Object.entries({ ...SIMPLE, '+l': 'List', '+L': 'LargeList', '+s': 'Struct', '+m': 'Map' });
  const found = formats.find(([, name]) => name === Type[type.typeId]);
  if (!found) throw failure(`expected a type that can cross, found ${type}`);
  return found[0];
}

export function fieldOfType(arrow: Arrow, type: A.DataType): Field {
  const field = { name: '', flags: Flag.Nullable, metadata: [], children: [], dictionary: null };
  if (arrow.DataType.isDictionary(type)) {
    const flags = Flag.Nullable | (type.isOrdered ? Flag.Ordered : 0);
    return { ...field, flags, format: formatOf(arrow, type.indices), dictionary: fieldOfType(arrow, type.dictionary) };
  }
  const children = (type.children ?? []).map((child) => fieldOf(arrow, child));
  if (!arrow.DataType.isMap(type)) return { ...field, format: formatOf(arrow, type), children };
  // Other libraries refuse a map whose entries or keys may be null, which apache-arrow allows.
  const [key, value] = children[0].children;
  const entries = { ...children[0], flags: 0, children: [{ ...key, flags: key.flags & ~Flag.Nullable }, value] };
  return {
    ...field,
    flags: Flag.Nullable | (type.keysSorted ? Flag.KeysSorted : 0),
    format: '+m',
    children: [entries],
  };
}

function pairsOf(metadata: Map<string, string>): Field['metadata'] {
  return Array.from(metadata, ([key, value]) => [String(key), String(value)]);
}

function fieldOf(arrow: Arrow, { name, type, nullable, metadata }: A.Field): Field {
  const field = fieldOfType(arrow, type);
  return { ...field, name, flags: nullable ? field.flags : field.flags & ~Flag.Nullable, metadata: pairsOf(metadata) };
}

export function fieldOfSchema(arrow: Arrow, schema: A.Schema): Field {
  const children = schema.fields.map((field) => fieldOf(arrow, field));
  return { format: '+s', name: '', flags: 0, metadata: pairsOf(schema.metadata), children, dictionary: null };
}
