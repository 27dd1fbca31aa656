// fromRows: columns from values. A nested column is built from all the values of each level at once.

import { types } from 'node:util';
import { slotOf } from '../tape/slot.js';
import { isoOf } from '../values/datetime.js';
import { isTypedArray } from '../values/dtype.js';
import { atField, atIndex, atKey, atStep, failure, mismatch } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import { checkDepth, eachValue, inChild, Misfit } from './cells.js';
import {
  type Bytes,
  bitsWhere,
  type Column,
  type Description,
  extensionOf,
  type Field,
  Flag,
  kindOf,
  parametersOf,
} from './description.js';
import { completeFormat, leafBuffers, Offsets } from './leaves.js';
import { inferred, isNull, type Wanted } from './wanted.js';

type Values = readonly unknown[];

export interface Built {
  readonly field: Field;
  readonly column: Column;
}

interface Parts {
  readonly buffers: Bytes[];
  readonly children?: Built[];
  readonly dictionary?: Built;
}

/** Objects whose keys are data would make a column of each. These bound the names, by those of the widest object. */
const FEW_NAMES = 1024;
const NAMES_FOR_EACH_KEY = 100;

const { hasOwnProperty: hasOwn } = Object.prototype;

/** The values of each field, by its name. */
function splitRecords(records: Values, wanted: Wanted, isRecord: (value: unknown) => boolean): Map<string, unknown[]> {
  const names: string[] = [];
  const columns: unknown[][] = [];
  const positions = new Map<string, number>();
  const add = (name: string): number => {
    positions.set(name, names.length);
    names.push(name);
    return columns.push(new Array(records.length)) - 1;
  };
  if (!wanted.isOpen) for (const { name = '' } of wanted.children ?? []) add(name);
  let widest = 0;
  const addNew = (name: string, record: object): number => {
    if (!wanted.isOpen) throw failure(`expected only the fields (${names.join(', ')}), found ${name}`);
    if (names.length >= FEW_NAMES + NAMES_FOR_EACH_KEY * widest) widest = Math.max(widest, Object.keys(record).length);
    if (names.length < FEW_NAMES + NAMES_FOR_EACH_KEY * widest) return add(name);
    const advice = 'For keys that are data, use a Map or declare a dict';
    throw failure(`expected objects with much the same keys, found over ${names.length} different ones. ${advice}`);
  };
  eachValue(records, (value, row) => {
    if (!isRecord(value)) throw mismatch('a plain object', value);
    const record = value as Record<string, unknown>;
    let next = 0;
    // V8 reads properties fastest in a for-in loop, where it also drops the check. Most rows repeat the last one's order.
    for (const name in record) {
      if (!hasOwn.call(record, name)) continue;
      if (names[next] !== name) next = positions.get(name) ?? addNew(name, record);
      columns[next++][row] = record[name];
    }
  });
  for (const { name = '' } of wanted.children ?? []) if (!positions.has(name)) add(name);
  return new Map(names.map((name, position) => [name, columns[position]]));
}

function buildFields(fields: Map<string, unknown[]>, wanted: Wanted, build = buildColumn): Built[] {
  const declared = new Map(wanted.children?.map((child) => [child.name, child]));
  return Array.from(fields, ([name, values]) =>
    inChild(
      () => build(values, declared.get(name) ?? { name }),
      (row, error) => new Misfit(row, atField(error, name)),
    ),
  );
}

function listParts(format: string, values: Values, wanted: Wanted): Parts {
  const size = kindOf(format) === '+w' ? parametersOf(format)[0] : undefined;
  const offsets = new Offsets(format, values.length);
  const items: unknown[] = size ? new Array(size * values.length) : [];
  eachValue(values, (list, row) => {
    if (!Array.isArray(list) && !isTypedArray(list)) throw mismatch('an Array', list);
    if (size !== undefined && list.length !== size) throw failure(`expected ${size} items, found ${list.length}`);
    const start = size ? size * row : items.length;
    for (let index = 0; index < list.length; index++) items[start + index] = list[index];
    offsets.end(row, size ? 0 : items.length);
  });
  const buffers = size === undefined ? [offsets.finish()] : [];
  const child = inChild(
    () => buildColumn(items, { name: 'item', ...wanted.children?.[0] }),
    (item, error) => {
      const [row, index] = size ? [Math.floor(item / size), item % size] : offsets.find(item);
      return new Misfit(row, atIndex(error, index));
    },
  );
  return { buffers, children: [child] };
}

function mapParts(values: Values, wanted: Wanted): Parts {
  const offsets = new Offsets('+m', values.length);
  const [keys, items]: unknown[][] = [[], []];
  eachValue(values, (map, row) => {
    if (!types.isMap(map) && !isPlainObject(map)) throw mismatch('a Map or a plain object', map);
    for (const [key, item] of types.isMap(map) ? map : Object.entries(map)) {
      if (isNull(key)) throw mismatch('a key other than null', key);
      keys.push(key);
      items.push(item);
    }
    offsets.end(row, keys.length);
  });
  const buffers = [offsets.finish()];
  const [wantedKey, wantedValue] = wanted.children?.[0].children ?? [];
  const locate = (isKey: boolean) => (item: number, error: unknown) => {
    const [row, index] = offsets.find(item);
    return new Misfit(row, isKey ? atStep(error, `[key ${index}]`) : atKey(error, keys[item], index));
  };
  // Keys cannot be of the type null, which is what no values suggest.
  const keyType = { flags: 0, ...(keys.length === 0 && { format: 'u' }), ...wantedKey, name: 'key' };
  const children = [
    inChild(() => buildColumn(keys, keyType), locate(true)),
    inChild(() => buildColumn(items, { ...wantedValue, name: 'value' }), locate(false)),
  ];
  return { buffers, children: [joined({ name: 'entries', flags: 0 }, '+s', keys, { buffers: [], children })] };
}

/** The same for equal values of one class. */
function identityOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : value;
  if (types.isDate(value)) return isoOf(value);
  if (types.isUint8Array(value)) return Buffer.from(value).toString('latin1');
  return Array.isArray(value) || isPlainObject(value) || types.isMap(value) ? value : String(value);
}

function dictionaryParts(format: string, values: Values, wanted: Wanted): Parts {
  // Apart, so that no object passes for the string that it prints as.
  const [primitives, objects] = [new Map<unknown, number>(), new Map<unknown, number>()];
  const [distinct, firstRows, indices]: [unknown[], number[], number[]] = [[], [], new Array(values.length)];
  eachValue(values, (value, row) => {
    const [known, identity] = [typeof value === 'object' ? objects : primitives, identityOf(value)];
    if (!known.has(identity)) {
      known.set(identity, distinct.push(value) - 1);
      firstRows.push(row);
    }
    indices[row] = known.get(identity) as number;
  });
  const dictionary = inChild(
    () => buildColumn(distinct, wanted),
    (index, error) => new Misfit(firstRows[index], error),
  );
  return { buffers: leafBuffers(format, indices), dictionary };
}

function partsOf(format: string, values: Values, wanted: Wanted): Parts {
  if (wanted.dictionary) return dictionaryParts(format, values, wanted.dictionary);
  switch (kindOf(format)) {
    case '+l':
    case '+L':
    case '+w':
      return listParts(format, values, wanted);
    case '+m':
      return mapParts(values, wanted);
    case '+s':
      return { buffers: [], children: buildFields(splitRecords(values, wanted, isPlainObject), wanted) };
    default: {
      const isBool = extensionOf(wanted) === 'arrow.bool8';
      const stored = isBool ? values.map((value) => (typeof value === 'boolean' ? Number(value) : value)) : values;
      return { buffers: leafBuffers(format, stored) };
    }
  }
}

function joined(wanted: Wanted, format: string, values: Values, { buffers, children = [], dictionary }: Parts): Built {
  let nullCount = 0;
  for (let row = 0; row < values.length; row++) if (isNull(values[row])) nullCount++;
  const hasValidity = nullCount > 0 && format !== 'n';
  const { name = '', flags = Flag.Nullable, metadata = [] } = wanted;
  return {
    field: {
      format,
      name,
      flags: nullCount > 0 ? flags | Flag.Nullable : flags,
      metadata,
      children: children.map(({ field }) => field),
      dictionary: dictionary?.field ?? null,
    },
    column: {
      length: values.length,
      nullCount,
      validity: hasValidity ? bitsWhere(values.length, (row) => !isNull(values[row])) : null,
      buffers,
      children: children.map(({ column }) => column),
      dictionary: dictionary?.column ?? null,
    },
  };
}

function prepared(values: Values, prepare: Wanted['prepare']): Values {
  if (!prepare) return values;
  return Array.from(values, (value, position) => {
    try {
      return prepare(value);
    } catch (error) {
      throw new Misfit(position, error);
    }
  });
}

function withFormat(values: Values, wanted: Wanted): Wanted {
  if (wanted.format) return wanted;
  const position = values.findIndex((value) => !isNull(value));
  const found = position < 0 ? { format: 'n' } : inferred(values[position], values);
  if (!found) throw new Misfit(position, mismatch('a value that a column can hold', values[position]));
  return { ...wanted, ...found };
}

/** Throws a Misfit for a value that does not fit. */
export function buildColumn(given: Values, declared: Wanted): Built {
  const values = prepared(given, declared.prepare);
  const wanted = withFormat(values, declared);
  const format = completeFormat(wanted.format as string, values);
  return joined(wanted, format, values, partsOf(format, values, wanted));
}

function buildTableColumn(values: Values, wanted: Wanted): Built {
  const first = values.find((value) => !isNull(value));
  const isNested = wanted.format
    ? wanted.format[0] === '+'
    : Array.isArray(first) || isPlainObject(first) || types.isMap(first);
  if (isNested) eachValue(values, (value) => checkDepth(value));
  const built = buildColumn(values, wanted);
  if (built.column.nullCount === 0 || (wanted.flags ?? Flag.Nullable) & Flag.Nullable) return built;
  throw new Misfit(values.findIndex(isNull), failure('expected a value, as the field is not nullable, found none'));
}

/** A row may also be an instance of the program's own class. */
function isRow(value: unknown): boolean {
  return isPlainObject(value) || (Object.prototype.toString.call(value) === '[object Object]' && !slotOf(value));
}

/** `wanted` is the struct of the columns. */
export function buildTable(rows: Values, wanted: Wanted): Description {
  try {
    const missing = rows.findIndex(isNull);
    if (missing >= 0) throw new Misfit(missing, mismatch('a plain object', rows[missing]));
    const children = buildFields(splitRecords(rows, wanted, isRow), wanted, buildTableColumn);
    const { field, column } = joined({ ...wanted, flags: 0 }, '+s', rows, { buffers: [], children });
    return { schema: field, batches: [column] };
  } catch (thrown) {
    throw thrown instanceof Misfit ? atStep(thrown.error, `rows[${thrown.position}]`) : thrown;
  }
}
