// The functions of pmc-bridge/arrow, for either build of apache-arrow. index.ts documents them.

import { isDeepStrictEqual } from 'node:util';
import type * as A from 'apache-arrow';
import { type AsyncOptions, asyncHandleOf, schedulingFor } from '../bridge/async-handle.js';
import { handleOf } from '../bridge/handle.js';
import { callRuntime, callRuntimeAsync } from '../bridge/invoke.js';
import { iterateAsync } from '../bridge/iteration.js';
import { Mode } from '../protocol/index.js';
import { ARROW_TABLE, addEntry } from '../registry/table.js';
import { slotOf } from '../tape/slot.js';
import type { TypeSpec } from '../types/infer.js';
import { Descriptor, resolved, typeOf } from '../types/model.js';
import { atField, atStep, mismatch } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import { assembleBatches, assembleTable } from './assemble.js';
import { buildTable } from './builders.js';
import { describeTable } from './describe.js';
import type { Arrow, Description, Field } from './description.js';
import { readRows } from './readers.js';
import { arrowSchema, fieldOfSchema, fieldOfType } from './schemas.js';
import { declared, type Wanted } from './wanted.js';

/** The types of some columns by name, or those of all as an apache-arrow Schema or a `t.struct`. */
export type ColumnTypes = Readonly<Record<string, TypeSpec | A.DataType>> | A.Schema | Descriptor;

/** apache-arrow marks its prototypes with these, in every build and every copy. */
const BRANDS = [Symbol.for('apache-arrow/Table'), Symbol.for('apache-arrow/RecordBatch')];

function isPython(value: unknown): boolean {
  return handleOf(value) !== undefined || asyncHandleOf(value) !== undefined;
}

export class Tables {
  /** Tables and batches cross from now on. Those that come by themselves, as from a pool, are of this build. */
  constructor(private readonly arrow: Arrow) {
    // Checked here and not by npm, which would refuse the whole package to a project that has an older one.
    if (!arrow.Utf8View) throw new Error('pmc-bridge/arrow expected apache-arrow 21.2 or later, found an older one');
    addEntry({
      name: ARROW_TABLE,
      class: arrow.Table,
      brands: BRANDS,
      version: 1,
      migrate: undefined,
      python: undefined,
      xml: undefined,
      encode: (table: A.Table) => describeTable(arrow, table),
      decode(description: Description) {
        const table = assembleTable(arrow, description);
        return description.isBatch ? table.batches[0] : table;
      },
    });
  }

  toArrow(source: unknown): A.Table {
    if (isPython(source)) return assembleTable(this.arrow, this.fetch(source));
    const own = this.checked(source);
    return 'batches' in own ? own : assembleTable(this.arrow, describeTable(this.arrow, own));
  }

  toRows(source: unknown): object[] {
    return readRows(isPython(source) ? this.fetch(source) : describeTable(this.arrow, this.checked(source)));
  }

  fromRows(rows: Iterable<object>, types: ColumnTypes = {}): A.Table {
    if (typeof rows !== 'object' || typeof rows?.[Symbol.iterator] !== 'function')
      throw mismatch('an Array of rows', rows);
    return assembleTable(this.arrow, buildTable(Array.isArray(rows) ? rows : [...rows], this.wanted(types)));
  }

  async *arrowBatches(source: unknown, options?: AsyncOptions): AsyncGenerator<A.RecordBatch, void> {
    const scheduling = schedulingFor(options, asyncHandleOf(source)?.scheduling);
    if (!isPython(source)) {
      for (const batch of this.toArrow(source).batches) {
        scheduling.signal?.throwIfAborted();
        yield batch;
      }
      return;
    }
    const generator = await callRuntimeAsync('tables.describe_batches', [source], Mode.Keep, scheduling);
    // Batches keep one Schema, so that their dictionaries keep their ids and they can be joined in a Table.
    let known: { field: Field; schema: A.Schema } | undefined;
    try {
      for await (const step of iterateAsync(generator, Mode.Convert, scheduling)) {
        const description = step as Description;
        const field = description.schema;
        if (!known || !isDeepStrictEqual(known.field, field)) known = { field, schema: arrowSchema(this.arrow, field) };
        yield* assembleBatches(this.arrow, known.schema, description);
      }
    } finally {
      slotOf(generator)?.release();
    }
  }

  private fetch(source: unknown): Description {
    return callRuntime('tables.describe', [source], Mode.Convert, ['table']) as Description;
  }

  private checked(source: unknown): A.Table | A.RecordBatch {
    if (source instanceof this.arrow.Table || source instanceof this.arrow.RecordBatch) return source;
    throw mismatch("the handle of a Python table, or apache-arrow's Table or RecordBatch", source);
  }

  private wanted(types: ColumnTypes): Wanted {
    const { arrow } = this;
    if (types instanceof arrow.Schema) return fieldOfSchema(arrow, types);
    if (types instanceof Descriptor && resolved(types.type).kind === 'struct') return declared(types.type);
    if (!isPlainObject(types)) throw mismatch('an object of columns and their types, a Schema or a t.struct', types);
    const children = Object.entries(types).map(([name, type]) => {
      try {
        return { ...(arrow.DataType.isDataType(type) ? fieldOfType(arrow, type) : declared(typeOf(type))), name };
      } catch (error) {
        throw atStep(atField(error, name), 'types');
      }
    });
    return { children, isOpen: true };
  }
}
