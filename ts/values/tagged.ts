import { mismatch } from './errors.js';
import { isPlainObject } from './objects.js';

/** How a value is handed to its type: as named fields, as one value, or as several by position. */
export type TaggedForm = 'fields' | 'value' | 'arguments';

/** A value of a type that this side has not registered. It goes back unchanged. */
export class Tagged<T = unknown> {
  declare readonly version: number;
  declare readonly form: TaggedForm;

  /** A plain object stands for the type's fields, unless `form` says otherwise. */
  constructor(
    readonly name: string,
    readonly value: T,
    { version = 0, form = isPlainObject(value) ? 'fields' : 'value' }: { version?: number; form?: TaggedForm } = {},
  ) {
    if (typeof name !== 'string' || name === '') throw mismatch("a type's name", name);
    Object.defineProperties(this, { version: { value: version }, form: { value: form } });
  }
}
