// Python's date, time and timedelta.

import { checkedInteger } from './elements.js';
import { mismatch } from './errors.js';

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,6})0*)?)?(?:(Z)|([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?)?$/i;
const SECONDS_IN_DAY = 86_400;

function within(value: unknown, lowest: number, highest: number, what: string): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < lowest || value > highest) {
    throw mismatch(`${what} from ${lowest} to ${highest}`, value, RangeError);
  }
  return value;
}

function padded(value: number, digits = 2): string {
  return String(value).padStart(digits, '0');
}

function fraction(microseconds: number): string {
  return microseconds === 0 ? '' : `.${padded(microseconds, 6)}`;
}

export function checkedOffset(seconds: number | null): number | null {
  return seconds === null ? null : within(seconds, 1 - SECONDS_IN_DAY, SECONDS_IN_DAY - 1, 'an offset in seconds') + 0;
}

/** A day in the calendar, with no time or zone. */
export class PlainDate {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;

  constructor(year: number, month: number, day: number) {
    this.year = within(year, 1, 9999, 'a year');
    this.month = within(month, 1, 12, 'a month');
    // The calendar repeats every 400 years, and Date.UTC misreads the first hundred.
    this.day = within(day, 1, new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate(), 'a day');
  }

  static parse(iso: string): PlainDate {
    const parts = typeof iso === 'string' && DATE.exec(iso);
    if (!parts) throw mismatch('a date such as 2024-01-31', iso);
    return new PlainDate(Number(parts[1]), Number(parts[2]), Number(parts[3]));
  }

  toString(): string {
    return `${padded(this.year, 4)}-${padded(this.month)}-${padded(this.day)}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** A time of day. */
export class PlainTime {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
  /** Seconds east of UTC, or null for a naive time. */
  readonly utcOffset: number | null;

  constructor(hour = 0, minute = 0, second = 0, microsecond = 0, utcOffset: number | null = null) {
    this.hour = within(hour, 0, 23, 'an hour');
    this.minute = within(minute, 0, 59, 'a minute');
    this.second = within(second, 0, 59, 'a second');
    this.microsecond = within(microsecond, 0, 999_999, 'a microsecond');
    this.utcOffset = checkedOffset(utcOffset);
  }

  static parse(iso: string): PlainTime {
    const parts = typeof iso === 'string' && TIME.exec(iso);
    if (!parts) throw mismatch('a time such as 13:45:00, to the microsecond at most', iso);
    const [, hour, minute, second = '0', digits = '', zulu, sign, hours, minutes = '0', seconds = '0'] = parts;
    const east = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
    const offset = zulu ? 0 : sign ? (sign === '-' ? -east : east) : null;
    return new PlainTime(Number(hour), Number(minute), Number(second), Number(digits.padEnd(6, '0')), offset);
  }

  toString(): string {
    const clock = `${padded(this.hour)}:${padded(this.minute)}:${padded(this.second)}${fraction(this.microsecond)}`;
    if (this.utcOffset === null) return clock;
    const east = Math.abs(this.utcOffset);
    const zone = `${padded(Math.floor(east / 3600))}:${padded(Math.floor(east / 60) % 60)}`;
    return `${clock}${this.utcOffset < 0 ? '-' : '+'}${zone}${east % 60 ? `:${padded(east % 60)}` : ''}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** A duration, normalised as Python does: only `days` can be negative. */
export class TimeDelta {
  readonly days: number;
  readonly seconds: number;
  readonly microseconds: number;

  constructor(days = 0, seconds = 0, microseconds = 0) {
    const [wholeDays, wholeSeconds, rest] = [days, seconds, microseconds].map((part) => BigInt(checkedInteger(part)));
    const day = BigInt(SECONDS_IN_DAY * 1e6);
    const total = wholeDays * day + wholeSeconds * 1_000_000n + rest;
    const inDay = ((total % day) + day) % day;
    this.days = within(Number((total - inDay) / day), -999_999_999, 999_999_999, 'days');
    this.seconds = Number(inDay / 1_000_000n);
    this.microseconds = Number(inDay % 1_000_000n);
  }

  /** The nearest number. */
  get totalSeconds(): number {
    return this.days * SECONDS_IN_DAY + this.seconds + this.microseconds / 1e6;
  }

  toString(): string {
    const { days, seconds } = this;
    const clock = `${Math.floor(seconds / 3600)}:${padded(Math.floor(seconds / 60) % 60)}:${padded(seconds % 60)}`;
    return `${days ? `${days} day${Math.abs(days) === 1 ? '' : 's'}, ` : ''}${clock}${fraction(this.microseconds)}`;
  }
}
