// pmc-bridge/arrow. This file alone is bundled twice, so that `import` and `require` each get their own apache-arrow.

import * as arrow from 'apache-arrow';
import type { AsyncOptions } from '../bridge/async-handle.js';
import type { PyHandle } from '../bridge/types.js';
import { type ColumnTypes, Tables } from './tables.js';

export type { ColumnTypes };

const tables = new Tables(arrow);

/** A Table over the memory of a DataFrame, or of any Python object that has Arrow's PyCapsule interface. */
export function toArrow<T extends arrow.TypeMap = PyHandle>(source: unknown): arrow.Table<T> {
  return tables.toArrow(source);
}

/** A plain object for each row of a Python table, a Table or a RecordBatch, with values by the conversion table. */
export function toRows<Row = Record<string, PyHandle>>(source: unknown): Row[] {
  return tables.toRows(source) as Row[];
}

/** A Table with a column for each key. One whose type is not given gets the type that holds its value in every row. */
export function fromRows<T extends arrow.TypeMap = PyHandle>(
  rows: Iterable<object>,
  types?: ColumnTypes,
): arrow.Table<T> {
  return tables.fromRows(rows, types);
}

/** The batches of a Python table or stream, or of an iterable of them. Each is read on demand, off the event loop. */
export function arrowBatches<T extends arrow.TypeMap = PyHandle>(
  source: unknown,
  options?: AsyncOptions,
): AsyncGenerator<arrow.RecordBatch<T>, void> {
  return tables.arrowBatches(source, options);
}
