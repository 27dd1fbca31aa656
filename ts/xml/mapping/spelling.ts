// Numbers, durations and decimals as XML Schema spells them.

import { plainInteger } from '../../values/elements.js';
import { mismatch } from '../../values/errors.js';
import { type Decimal, TimeDelta } from '../../values/index.js';

const INTEGER = /^[+-]?\d+$/;
const FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const DECIMAL = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const DURATION =
  /^(-?)P(?!$)(?:0+Y)?(?:0+M)?(?:(\d{1,20})D)?(?:T(?!$)(?:(\d{1,20})H)?(?:(\d{1,20})M)?(?:(\d{1,20})(?:\.(\d{1,6})0*)?S)?)?$/;
const ZONED_DATE = /^(\d{4}-\d\d-\d\d)(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i;
const PAST_MICROSECONDS = /(?<=[.,]\d{6})0*[1-9]\d*/;
/** Python's own limit on converting an integer, which takes quadratic time. */
export const MAX_DIGITS = 4300;
const SECOND = 1_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const DAY = 24n * HOUR;

export function parseInteger(text: string, expected: string): number | bigint {
  if (!INTEGER.test(text)) throw mismatch(expected, text);
  if (text.length > MAX_DIGITS) throw mismatch(`at most ${MAX_DIGITS} digits`, text);
  return text.length < 16 ? Number(text) + 0 : plainInteger(BigInt(text));
}

export function parseFloating(text: string, expected: string): number {
  if (FLOAT.test(text)) {
    const number = Number(text);
    if (Number.isFinite(number)) return number;
  } else if (/^[+-]?inf(inity)?$/i.test(text)) {
    return text.startsWith('-') ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  } else if (/^nan$/i.test(text)) return Number.NaN;
  throw mismatch(expected, text);
}

/** The shortest text that reads back as the same double, or with `single`, as the same float32. */
export function formatFloating(number: number, single: boolean): string {
  if (!Number.isFinite(number)) return String(number).replace('Infinity', 'INF');
  if (Object.is(number, -0)) return '-0';
  for (let digits = 1; single && digits <= 9; digits++) {
    const short = Number(number.toPrecision(digits));
    if (Math.fround(short) === Math.fround(number)) return String(short);
  }
  return String(number);
}

/** `xs:decimal` has no exponent. */
export function formatDecimal({ text }: Decimal): string {
  const [, sign, whole, fraction, exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (sign === undefined || Math.abs(Number(exponent)) > MAX_DIGITS)
    throw mismatch('a decimal that digits can spell', text);
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(-point, 0)) + (whole + fraction).padEnd(point, '0');
  const cut = Math.max(point, 0);
  const before = digits.slice(0, cut).replace(/^0+/, '') || '0';
  return `${sign === '-' ? '-' : ''}${before}${cut < digits.length ? `.${digits.slice(cut)}` : ''}`;
}

export function formatDuration({ days, seconds, microseconds }: TimeDelta): string {
  const total = BigInt(days) * DAY + BigInt(seconds) * SECOND + BigInt(microseconds);
  if (total === 0n) return 'PT0S';
  const size = total < 0n ? -total : total;
  const part = (count: bigint, unit: string) => (count ? `${count}${unit}` : '');
  const fraction = `.${String(size % SECOND).padStart(6, '0')}`.replace(/\.?0*$/, '');
  const last = size % MINUTE ? `${(size % MINUTE) / SECOND}${fraction}S` : '';
  const clock = part((size % DAY) / HOUR, 'H') + part((size % HOUR) / MINUTE, 'M') + last;
  return `${total < 0n ? '-' : ''}P${part(size / DAY, 'D')}${clock && `T${clock}`}`;
}

/** XML Schema allows digits of a second past the sixth, and an offset after a date. The type named holds neither. */
export function fitted(type: string, text: string): string {
  if (type === 'date') return text.replace(ZONED_DATE, '$1');
  if (type === 'datetime') return text.replace(ZONED_DATE, '$1T00:00$2').replace(PAST_MICROSECONDS, '');
  return type === 'time' || type === 'timedelta' ? text.replace(PAST_MICROSECONDS, '') : text;
}

export function parseDuration(text: string): TimeDelta {
  const parts = DURATION.exec(text);
  if (!parts) throw mismatch('a duration such as P1DT2H30M, without years or months', text);
  const [, sign, days = '0', hours = '0', minutes = '0', seconds = '0', fraction = ''] = parts;
  const whole = BigInt(days) * DAY + BigInt(hours) * HOUR + BigInt(minutes) * MINUTE + BigInt(seconds) * SECOND;
  const total = (whole + BigInt(fraction.padEnd(6, '0'))) * (sign ? -1n : 1n);
  return new TimeDelta(Number(total / DAY), 0, Number(total % DAY));
}
