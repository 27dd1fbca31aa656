// What a view knows of the types of its parts. python/pmc/_containers/parts.py is its twin.

import { checkFor } from '../types/conform.js';
import { ANY, resolved, type Type } from '../types/model.js';
import { failure } from '../values/errors.js';
import { plainOf } from '../values/objects.js';
import { partType, withWidths } from './typed.js';

export class Parts {
  static readonly untyped = new Parts(ANY);

  readonly type: Type;
  private readonly inner: Parts[] = [];

  /** Numbers at any depth `inField` are stored without widths, since the field's declaration has them. */
  constructor(
    declared: Type,
    private readonly inField = false,
  ) {
    let type = resolved(declared);
    while (type.kind === 'optional') type = resolved(type.inner);
    this.type = type;
  }

  at(index: number): Parts {
    const type = partType(this.type, index);
    if (type === ANY) return Parts.untyped;
    this.inner[index] ??= new Parts(type, this.inField);
    return this.inner[index];
  }

  /** The value, checked, as it is to be stored for that part. */
  stored(index: number, value: unknown): unknown {
    const type = partType(this.type, index);
    if (type === ANY) return value;
    return this.inField ? storedInField(type, value) : withWidths(type, value);
  }

  /** Asks for the length only of a list that has bounds. */
  checkLength(planned: () => number): void {
    const { type } = this;
    if (type.kind !== 'list' || (type.min === 0 && type.max === Number.POSITIVE_INFINITY)) return;
    const length = planned();
    if (length >= type.min && length <= type.max) return;
    const bound = length < type.min ? `at least ${type.min}` : `at most ${type.max}`;
    throw failure(`expected a list of ${bound} items, found a change that leaves ${length}`);
  }
}

export function storedInField(type: Type, value: unknown): unknown {
  return checkFor(type, true)(plainOf(value)) ?? null;
}
