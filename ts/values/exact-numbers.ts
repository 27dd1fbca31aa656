import { checkedInteger, plainInteger } from './elements.js';
import { mismatch } from './errors.js';

const DECIMAL = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|s?nan\d*)$/i;

/** Python's `Decimal`, with every digit. It does no arithmetic. */
export class Decimal {
  readonly text: string;

  constructor(value: string | number | bigint) {
    this.text = String(value);
    if (typeof value === 'object' || !DECIMAL.test(this.text)) throw mismatch('a decimal number', value);
  }

  /** The nearest number. */
  toNumber(): number {
    return Number(this.text.replace(/inf(inity)?/i, 'Infinity'));
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

/** Python's `Fraction`, in lowest terms. It does no arithmetic. */
export class Fraction {
  readonly numerator: number | bigint;
  readonly denominator: number | bigint;

  constructor(numerator: number | bigint, denominator: number | bigint = 1) {
    const top = BigInt(checkedInteger(numerator));
    const bottom = BigInt(checkedInteger(denominator));
    if (bottom === 0n) throw mismatch('a denominator other than zero', denominator, RangeError);
    let [divisor, rest] = [top, bottom];
    while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
    if (divisor < 0n !== bottom < 0n) divisor = -divisor;
    this.numerator = plainInteger(top / divisor);
    this.denominator = plainInteger(bottom / divisor);
  }

  /** The nearest number. */
  toNumber(): number {
    return Number(this.numerator) / Number(this.denominator);
  }

  toString(): string {
    return this.denominator === 1 ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}
