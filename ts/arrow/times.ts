// Dates, times, timestamps and durations, to and from Arrow's counts of ticks. No class holds nanoseconds, so a value
// that has them is ISO text, as it is for python.toJS.

import { types } from 'node:util';
import { checkedInteger, plainInteger } from '../values/elements.js';
import { failure, mismatch } from '../values/errors.js';
import { DateTime, PlainDate, PlainTime, TimeDelta } from '../values/index.js';
import { kindOf } from './description.js';
import type { Integer } from './integers.js';
import { offsetsIn, zoneWith } from './zones.js';

const SECONDS_IN_DAY = 86_400;
const MILLISECONDS_IN_DAY = 1000 * SECONDS_IN_DAY;
const LAST_SECOND = 1e8 * SECONDS_IN_DAY;
const TICKS_IN_SECOND: Record<string, number> = { s: 1, m: 1e3, u: 1e6, n: 1e9 };
const UNIT_NAMES: Record<string, string> = { s: 'seconds', m: 'milliseconds', u: 'microseconds', n: 'nanoseconds' };
const CLOCK = /(\d\d:\d\d:\d\d)(?:\.\d{6})?/;
const PAST_MICROSECONDS = /(?<=\.\d{6})\d{1,3}(?!\d)/;
const DURATION = /^P(-?\d+)DT(\d+)H(\d+)M(\d+)(?:\.(\d{1,9}))?S$/;

type FromParts = (seconds: number, nanoseconds: number) => unknown;
type ToTicks = (seconds: number, nanoseconds: number) => Integer;

export function hasNarrowTicks(format: string): boolean {
  return format === 'tdD' || format === 'tts' || format === 'ttm';
}

function fractionOf(nanoseconds: number): string {
  return `.${String(nanoseconds).padStart(9, '0')}`;
}

function withNanoseconds(iso: string, nanoseconds: number): string {
  return iso.replace(CLOCK, `$1${fractionOf(nanoseconds)}`);
}

function timestampIn(zone: string): FromParts {
  const offsetAt = offsetsIn(zone);
  return (seconds, nanoseconds) => {
    if (Math.abs(seconds) >= LAST_SECOND) {
      throw failure(`expected a time that a Date holds, found ${seconds} seconds from 1970`, RangeError);
    }
    const microseconds = (nanoseconds / 1000) | 0;
    const moment = new DateTime(1000 * seconds + ((microseconds / 1000) | 0), {
      extraMicroseconds: microseconds % 1000,
      utcOffset: offsetAt(seconds),
    });
    return 1000 * microseconds === nanoseconds ? moment : withNanoseconds(moment.toIso(), nanoseconds);
  };
}

function timeOf(seconds: number, nanoseconds: number): PlainTime | string {
  const [hour, minute] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const time = new PlainTime(hour, minute, seconds % 60, Math.floor(nanoseconds / 1000));
  return nanoseconds % 1000 === 0 ? time : withNanoseconds(String(time), nanoseconds);
}

function durationOf(seconds: number, nanoseconds: number): TimeDelta | string {
  const span = new TimeDelta(0, seconds, Math.floor(nanoseconds / 1000));
  if (nanoseconds % 1000 === 0) return span;
  const clock = `${Math.floor(span.seconds / 3600)}H${Math.floor(span.seconds / 60) % 60}M${span.seconds % 60}`;
  return `P${span.days}DT${clock}${fractionOf(nanoseconds).replace(/0+$/, '')}S`;
}

function dateOf(milliseconds: number): PlainDate {
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime()) || milliseconds % MILLISECONDS_IN_DAY !== 0) {
    throw failure(`expected a date, found ${milliseconds / MILLISECONDS_IN_DAY} days from 1970`, RangeError);
  }
  return new PlainDate(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());
}

export function timeReader(format: string, ticksAt: (row: number) => Integer): (row: number) => unknown {
  const kind = kindOf(format);
  if (format === 'tdD') return (row) => dateOf(Number(ticksAt(row)) * MILLISECONDS_IN_DAY);
  if (format === 'tdm') return (row) => dateOf(Number(ticksAt(row)));
  const make = kind === 'ts' ? timestampIn(format.slice(4)) : kind === 'tt' ? timeOf : durationOf;
  const inSecond = TICKS_IN_SECOND[format[2]];
  const [divisor, tick] = [BigInt(inSecond), 1e9 / inSecond];
  return (row) => {
    const ticks = ticksAt(row);
    const seconds = typeof ticks === 'number' ? Math.floor(ticks / inSecond) : Number(ticks / divisor);
    const rest = typeof ticks === 'number' ? ticks - seconds * inSecond : Number(ticks % divisor);
    return rest < 0 ? make(seconds - 1, (rest + inSecond) * tick) : make(seconds, rest * tick);
  };
}

function ticksIn(unit: string): ToTicks {
  const inSecond = TICKS_IN_SECOND[unit];
  const tick = 1e9 / inSecond;
  return (seconds, nanoseconds) => {
    const rest = nanoseconds / tick;
    if (!Number.isInteger(rest)) throw failure(`expected whole ${UNIT_NAMES[unit]}, found a finer time`, RangeError);
    const whole = seconds * inSecond;
    if (Math.abs(whole) < 2 ** 53 - inSecond) return whole + rest;
    const ticks = BigInt(seconds) * BigInt(inSecond) + BigInt(rest);
    if (BigInt.asIntN(64, ticks) === ticks) return plainInteger(ticks);
    throw failure(`expected a time that 64 bits of ${UNIT_NAMES[unit]} hold, found a larger one`, RangeError);
  };
}

/** ISO text without its digits past the microsecond, and the nanoseconds that those are. */
function splitNanoseconds(iso: string): [string, number] {
  return [iso.replace(PAST_MICROSECONDS, ''), Number((PAST_MICROSECONDS.exec(iso)?.[0] ?? '').padEnd(3, '0'))];
}

/** A plain Date is an aware one in UTC. */
function offsetOf(value: unknown): number | null {
  if (value instanceof DateTime) return value.utcOffset;
  if (value instanceof Date || types.isDate(value)) return 0;
  throw mismatch('a Date', value);
}

/** Finds the zone of a column of Dates: none if they are naive, their offset if they share one, and else UTC. */
export class ZoneOfDates {
  private offset: number | null | undefined;

  add(value: unknown): void {
    const offset = offsetOf(value);
    if (offset === this.offset) return;
    if (this.offset !== undefined && (offset === null || this.offset === null)) {
      throw failure('expected times that are all naive or all in a zone, found both');
    }
    this.offset = this.offset === undefined ? offset : 0;
  }

  get format(): string {
    return `tsu:${this.offset === null ? '' : zoneWith(this.offset ?? 0)}`;
  }
}

function timestampTicks(value: unknown, hasZone: boolean, toTicks: ToTicks, nanoseconds = 0): Integer {
  if (typeof value === 'string') {
    const [iso, rest] = splitNanoseconds(value);
    return timestampTicks(DateTime.fromIso(iso), hasZone, toTicks, rest);
  }
  const offset = offsetOf(value);
  if (hasZone && offset === null) throw failure('expected a time with an offset, found a naive one');
  if (!hasZone && offset) throw failure('expected a time that is naive or in UTC, found one with an offset');
  const time = (value as Date).getTime();
  if (Number.isNaN(time)) throw failure('expected a valid Date, found an invalid one', RangeError);
  const seconds = Math.floor(time / 1000);
  const microseconds = 1000 * (time - 1000 * seconds) + (value instanceof DateTime ? value.extraMicroseconds : 0);
  return toTicks(seconds, 1000 * microseconds + nanoseconds);
}

function timeTicks(value: unknown, toTicks: ToTicks, nanoseconds = 0): Integer {
  if (typeof value === 'string') {
    const [iso, rest] = splitNanoseconds(value);
    return timeTicks(PlainTime.parse(iso), toTicks, rest);
  }
  if (!(value instanceof PlainTime)) throw mismatch('a PlainTime', value);
  if (value.utcOffset !== null) throw failure('expected a PlainTime with no offset, as Arrow has none, found one with');
  return toTicks(3600 * value.hour + 60 * value.minute + value.second, 1000 * value.microsecond + nanoseconds);
}

function durationTicks(value: unknown, toTicks: ToTicks): Integer {
  if (value instanceof TimeDelta)
    return toTicks(value.days * SECONDS_IN_DAY + value.seconds, 1000 * value.microseconds);
  const parts = typeof value === 'string' && DURATION.exec(value);
  if (!parts) throw mismatch('a TimeDelta', value);
  const [days, hours, minutes, seconds] = parts.slice(1, 5).map(Number);
  const total = checkedInteger(days * SECONDS_IN_DAY + 3600 * hours + 60 * minutes + seconds) as number;
  return toTicks(total, Number((parts[5] ?? '').padEnd(9, '0')));
}

function millisecondsOfDate(value: unknown): number {
  const date = typeof value === 'string' ? PlainDate.parse(value) : value;
  if (!(date instanceof PlainDate)) throw mismatch('a PlainDate', value);
  return new Date(0).setUTCFullYear(date.year, date.month - 1, date.day);
}

/** From a value of the format's class, or its ISO text, to ticks. */
export function tickCounter(format: string): (value: unknown) => Integer {
  if (format === 'tdD') return (value) => millisecondsOfDate(value) / MILLISECONDS_IN_DAY;
  if (format === 'tdm') return millisecondsOfDate;
  const toTicks = ticksIn(format[2]);
  if (kindOf(format) === 'tt') return (value) => timeTicks(value, toTicks);
  if (kindOf(format) === 'tD') return (value) => durationTicks(value, toTicks);
  return (value) => timestampTicks(value, format.length > 4, toTicks);
}
