import { checkedInteger, plainInteger } from './elements.js';
import { mismatch } from './errors.js';

type Integer = number | bigint;

/** Python's `range`. */
export class Range implements Iterable<Integer> {
  readonly start: Integer;
  readonly stop: Integer;
  readonly step: Integer;

  /** With one argument, that is the stop. */
  constructor(start: Integer, stop?: Integer, step: Integer = 1) {
    this.start = stop === undefined ? 0 : checkedInteger(start);
    this.stop = checkedInteger(stop ?? start);
    this.step = checkedInteger(step);
    if (this.step === 0) throw mismatch('a step other than zero', step, RangeError);
  }

  *[Symbol.iterator](): Iterator<Integer> {
    const step = BigInt(this.step);
    for (let at = BigInt(this.start); step > 0 ? at < this.stop : at > this.stop; at += step) yield plainInteger(at);
  }

  toString(): string {
    return `range(${this.start}, ${this.stop}${this.step === 1 ? '' : `, ${this.step}`})`;
  }
}

/** Python's `slice`: `new Slice(1, null)` is `1:`. A bound may be any value, as pandas' labels are. */
export class Slice<Bound = unknown> {
  readonly start: Bound | null;
  readonly stop: Bound | null;
  readonly step: Bound | null;

  /** With one argument, that is the stop. */
  constructor(start: Bound | null = null, stop?: Bound | null, step: Bound | null = null) {
    this.start = stop === undefined && step === null ? null : start;
    this.stop = stop === undefined && step === null ? start : (stop ?? null);
    this.step = step;
  }

  toString(): string {
    const spell = (bound: unknown): string => (typeof bound === 'string' ? `'${bound}'` : String(bound ?? 'None'));
    return `slice(${[this.start, this.stop, this.step].map(spell).join(', ')})`;
  }
}
