// Decimals, which Arrow stores as integers of one scale for the column.

import { checkedInteger } from '../values/elements.js';
import { mismatch } from '../values/errors.js';
import { Decimal } from '../values/index.js';
import { type Column, parametersOf, viewAs } from './description.js';

const PARTS = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const MOST_DIGITS = 76;
const MOST_IN_128_BITS = 38;

/** Of 32 bits each. */
export function wordsOfDecimal(format: string): number {
  return (parametersOf(format)[2] ?? 128) / 32;
}

/** As Python's `str` writes it. */
function textOf(integer: bigint, scale: number): string {
  const [sign, digits] = integer < 0n ? ['-', String(-integer)] : ['', String(integer)];
  const point = digits.length - scale;
  if (scale === 0) return sign + digits;
  if (scale > 0 && point > 0) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  if (scale > 0 && point > -6) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E${point > 0 ? '+' : ''}${point - 1}`;
}

export function decimalReader(format: string, column: Column): (row: number) => Decimal {
  const [, scale] = parametersOf(format);
  const count = wordsOfDecimal(format);
  const words = viewAs(Int32Array, column.buffers[0], column.length * count);
  return (row) => {
    const first = row * count;
    let at = first + count - 1;
    // Past the words that only repeat the sign.
    while (at > first && words[at] === words[at - 1] >> 31) at--;
    let integer = BigInt(words[at]);
    while (--at >= first) integer = (integer << 32n) | BigInt(words[at] >>> 0);
    return new Decimal(textOf(integer, scale));
  };
}

/** The value is `digits` times ten to the power of minus `scale`. Zero has no digits. */
function partsOf(value: unknown): [sign: string, digits: string, scale: number] {
  const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
  const parts =
    (isInteger || value instanceof Decimal) && PARTS.exec(String(isInteger ? checkedInteger(value) : value));
  if (!parts) throw mismatch('a finite Decimal or an integer', value instanceof Decimal ? value.text : value);
  const [, sign, whole, fraction, exponent = '0'] = parts;
  return [sign, (whole + fraction).replace(/^0+/, ''), fraction.length - Number(exponent)];
}

/** Finds the narrowest type that holds every value it is given. */
export class DecimalRange {
  private whole = 0;
  private scale = 0;

  add(value: unknown): void {
    const [, digits, scale] = partsOf(value);
    if (digits) this.whole = Math.max(this.whole, digits.length - scale);
    this.scale = Math.max(this.scale, scale);
    if (this.whole + this.scale > MOST_DIGITS) {
      throw mismatch(`decimals that fit in ${MOST_DIGITS} digits together`, String(value), RangeError);
    }
  }

  get format(): string {
    const precision = Math.max(1, this.whole + this.scale);
    return `d:${precision},${this.scale}${precision > MOST_IN_128_BITS ? ',256' : ''}`;
  }
}

export function decimalWriter(format: string, words: Int32Array): (value: unknown, row: number) => void {
  const [precision, scale] = parametersOf(format);
  const count = wordsOfDecimal(format);
  return (value, row) => {
    const [sign, digits, ownScale] = partsOf(value);
    if (!digits) return;
    const size = digits.length + scale - ownScale;
    if (size > precision || size < 1 || /[1-9]/.test(digits.slice(size))) {
      throw mismatch(`a decimal of ${precision} digits, ${scale} of them after the point`, String(value), RangeError);
    }
    let integer = BigInt(sign + digits.slice(0, size).padEnd(size, '0'));
    for (let word = 0; word < count; word++, integer >>= 32n) {
      words[row * count + word] = Number(BigInt.asIntN(32, integer));
    }
  };
}
