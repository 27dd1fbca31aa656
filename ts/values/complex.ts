import { mismatch } from './errors.js';

export class Complex {
  constructor(
    readonly re: number,
    readonly im: number = 0,
  ) {
    if (typeof re !== 'number') throw mismatch('a number as the real part', re);
    if (typeof im !== 'number') throw mismatch('a number as the imaginary part', im);
  }

  toString(): string {
    return `${this.re}${this.im < 0 || Object.is(this.im, -0) ? '-' : '+'}${Math.abs(this.im)}j`;
  }
}
