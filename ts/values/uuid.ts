import { mismatch } from './errors.js';

const GROUPS = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/i;

/** Python's `UUID`. */
export class UUID {
  /** Lower case, with hyphens. */
  readonly text: string;

  constructor(text: string) {
    const groups = typeof text === 'string' && GROUPS.exec(text);
    if (!groups) throw mismatch('a UUID', text);
    this.text = groups.slice(1).join('-').toLowerCase();
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}
