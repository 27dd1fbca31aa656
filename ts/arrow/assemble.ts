// From a description to apache-arrow's objects, over the same memory.

import type * as A from 'apache-arrow';
import type { TypedArray } from '../values/dtype.js';
import { type Arrow, type Column, type Description, type ViewClass, validityOfFloats, viewAs } from './description.js';
import { arrowSchema } from './schemas.js';

const UNCOUNTED = -1;
const NO_BYTES = new Uint8Array(0);

/** Looks for NaN only when nulls are first asked about, so that sharing a column takes no time for each row. */
function takeNaNForNull(data: A.Data): A.Data {
  const settle = (value: Uint8Array): Uint8Array => {
    Object.defineProperty(data, 'nullBitmap', { value, writable: true });
    return value;
  };
  const get = (): Uint8Array => settle(validityOfFloats(data.values) ?? NO_BYTES);
  return Object.defineProperty(data, 'nullBitmap', { get, set: settle });
}

class Assembler {
  /** Batches with one dictionary get one Vector, by which apache-arrow knows that it has not changed. */
  private readonly dictionaries = new Map<Column, A.Vector>();

  constructor(private readonly arrow: Arrow) {}

  dataOf(type: A.DataType, column: Column, nullCount = column.nullCount): A.Data {
    const { Data, DataType } = this.arrow;
    const { length, buffers } = column;
    const isDictionary = DataType.isDictionary(type);
    const children = column.children.map((child, index) => this.dataOf(type.children[index].type, child));
    const dictionary = isDictionary ? this.vectorOf(type.dictionary, column.dictionary as Column) : undefined;
    const isView = DataType.isUtf8View(type) || DataType.isBinaryView(type);
    const further = isView ? buffers.slice(1).map((bytes) => viewAs(Uint8Array, bytes)) : [];
    const own = this.buffersOf(isDictionary ? type.indices : type, column);
    return new Data(type, 0, length, nullCount, own as never, children, dictionary, further);
  }

  /** In apache-arrow's order: offsets, values, validity, type ids. */
  private buffersOf(type: A.DataType, { length, buffers, validity }: Column): (TypedArray | undefined)[] {
    const { DataType, Type } = this.arrow;
    if (DataType.isUnion(type)) {
      const offsets = buffers.length > 1 ? viewAs(Int32Array, buffers[1], length) : undefined;
      return [offsets, undefined, undefined, viewAs(Int8Array, buffers[0], length)];
    }
    const bitmap = validity ? viewAs(Uint8Array, validity) : NO_BYTES;
    if (buffers.length === 0) return [undefined, undefined, bitmap];
    const offsets = (): TypedArray => viewAs(type.OffsetArrayType as ViewClass<TypedArray>, buffers[0], length + 1);
    if (type.children) return [offsets(), undefined, bitmap];
    if ([Type.Utf8, Type.LargeUtf8, Type.Binary, Type.LargeBinary].includes(type.typeId)) {
      return [offsets(), viewAs(Uint8Array, buffers[1]), bitmap];
    }
    return [undefined, viewAs(type.ArrayType as ViewClass<TypedArray>, buffers[0]), bitmap];
  }

  private vectorOf(type: A.DataType, column: Column): A.Vector {
    const vector = this.dictionaries.get(column) ?? new this.arrow.Vector([this.dataOf(type, column)]);
    this.dictionaries.set(column, vector);
    return vector;
  }
}

export function assembleBatches(arrow: Arrow, schema: A.Schema, description: Description): A.RecordBatch[] {
  const assembler = new Assembler(arrow);
  const floats = new Set(description.nanIsNull);
  const struct = new arrow.Struct(schema.fields);
  return description.batches.map(({ length, children }) => {
    const columns = schema.fields.map(({ type }, position) =>
      floats.has(position)
        ? takeNaNForNull(assembler.dataOf(type, children[position], UNCOUNTED))
        : assembler.dataOf(type, children[position]),
    );
    return new arrow.RecordBatch(schema, new arrow.Data(struct, 0, length, 0, undefined, columns));
  });
}

export function assembleTable(arrow: Arrow, description: Description): A.Table {
  const schema = arrowSchema(arrow, description.schema);
  return new arrow.Table(schema, assembleBatches(arrow, schema, description));
}
