// The offset from UTC that a column's time zone has at each moment.

import { mismatch } from '../values/errors.js';

const OFFSET = /([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?$/;
const SECONDS_IN_DAY = 86_400;
const MOST_ZONES = 64;
/** A Date reaches 100,000,000 days each way. */
const LAST_DAY = 1e8 - 1;

/** Each takes a good part of a millisecond to make. */
const formatters = new Map<string, Intl.DateTimeFormat>();

function secondsEast(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  const size = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  return sign === '-' ? 0 - size : size;
}

function formatterFor(timeZone: string): Intl.DateTimeFormat {
  let formatter = formatters.get(timeZone);
  try {
    formatter ??= new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', timeZoneName: 'longOffset' });
  } catch {
    throw mismatch('a time zone that JavaScript knows', timeZone, RangeError);
  }
  if (formatters.size >= MOST_ZONES) formatters.clear();
  formatters.set(timeZone, formatter);
  return formatter;
}

/** From seconds since 1970 to seconds east of UTC, or to null if there is no zone. */
export function offsetsIn(zone: string): (seconds: number) => number | null {
  if (zone === '' || /^([+-]\d|(Etc\/)?UTC$)/.test(zone)) {
    const fixed = zone === '' ? null : secondsEast(zone);
    return () => fixed;
  }
  const formatter = formatterFor(zone);
  const offsetAt = (seconds: number): number => secondsEast(formatter.format(1000 * seconds));
  // Asking takes microseconds, so it is done for each day, and for each value only on a day when the offset changes.
  const days = new Map<number, number | null>();
  return (seconds) => {
    const day = Math.min(Math.floor(seconds / SECONDS_IN_DAY), LAST_DAY);
    let steady = days.get(day);
    if (steady === undefined) {
      const first = offsetAt(day * SECONDS_IN_DAY);
      steady = first === offsetAt((day + 1) * SECONDS_IN_DAY) ? first : null;
      days.set(day, steady);
    }
    return steady ?? offsetAt(seconds);
  };
}

/** The name of the zone with this offset at all times. Arrow has none for one with seconds. */
export function zoneWith(offset: number): string {
  if (offset === 0 || offset % 60 !== 0) return 'UTC';
  const clock = new Date(1000 * Math.abs(offset)).toISOString().slice(11, 16);
  return (offset < 0 ? '-' : '+') + clock;
}
