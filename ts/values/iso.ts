// The form that Python's isoformat() gives a datetime, read and written with no pattern and no object in between.

const DAY = 86_400;
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/** NaN unless they are all digits. */
function digits(text: string, start: number, count: number): number {
  let number = 0;
  for (let index = start; index < start + count; index++) {
    const digit = text.charCodeAt(index) - 48;
    number = digit >= 0 && digit <= 9 ? 10 * number + digit : Number.NaN;
  }
  return number;
}

/** Since 1970. Years are counted from March, which puts the leap day last, in eras of 400. */
function daysTo(year: number, month: number, day: number): number {
  const shifted = month > 2 ? year : year - 1;
  const inYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return (
    365 * shifted + Math.floor(shifted / 4) - Math.floor(shifted / 100) + Math.floor(shifted / 400) + inYear - 719_468
  );
}

/** Calls `make` if the text has exactly that form and is a real time. Any other text needs the full parser. */
export function readIsoformat<T>(
  text: string,
  make: (milliseconds: number, extraMicroseconds: number, utcOffset: number | null) => T,
): T | undefined {
  if (text[4] !== '-' || text[7] !== '-' || text[10] !== 'T' || text[13] !== ':' || text[16] !== ':') return undefined;
  const [year, month, day] = [digits(text, 0, 4), digits(text, 5, 2), digits(text, 8, 2)];
  const [hour, minute, second] = [digits(text, 11, 2), digits(text, 14, 2), digits(text, 17, 2)];
  const zone = text[19] === '.' ? 26 : 19;
  const microsecond = zone === 26 ? digits(text, 20, 6) : 0;
  const hasOffset = text.length === zone + 6 && (text[zone] === '+' || text[zone] === '-') && text[zone + 3] === ':';
  const east = hasOffset ? 3600 * digits(text, zone + 1, 2) + 60 * digits(text, zone + 4, 2) : 0;
  const days = daysTo(year, month, day);
  const isDate =
    year >= 1 &&
    month >= 1 &&
    month <= 12 &&
    day >= 1 &&
    (month === 12 ? day <= 31 : days < daysTo(year, month + 1, 1));
  const isTime = hour < 24 && minute < 60 && second < 60 && microsecond >= 0 && east < DAY;
  if (!isDate || !isTime || !(hasOffset || text.length === zone)) return undefined;
  const offset = text[zone] === '-' ? 0 - east : east;
  const seconds = DAY * days + 3600 * hour + 60 * minute + second - offset;
  return make(1000 * seconds + Math.floor(microsecond / 1000), microsecond % 1000, hasOffset ? offset : null);
}

/** Undefined for an invalid time, a year that Python lacks, or an offset with seconds. */
export function writeIsoformat(
  milliseconds: number,
  extraMicroseconds: number,
  utcOffset: number | null,
): string | undefined {
  const wall = milliseconds + 1000 * (utcOffset ?? 0);
  const days = Math.floor(wall / (1000 * DAY));
  let year = 1970 + Math.floor(days / 365.2425) + 1;
  while (daysTo(year, 1, 1) > days) year--;
  if (!(year >= 1 && year <= 9999) || (utcOffset ?? 0) % 60 !== 0) return undefined;
  let month = Math.min(Math.floor((days - daysTo(year, 1, 1)) / 29) + 1, 12);
  if (daysTo(year, month, 1) > days) month--;
  const inDay = wall - 1000 * DAY * days;
  const two = (number: number): string => TWO_DIGITS[Math.floor(number)];
  const date = `${two(year / 100)}${two(year % 100)}-${two(month)}-${two(days - daysTo(year, month, 1) + 1)}`;
  const clock = `${two(inDay / 3_600_000)}:${two((inDay / 60_000) % 60)}:${two((inDay / 1000) % 60)}`;
  const microsecond = 1000 * (inDay % 1000) + extraMicroseconds;
  const fraction = microsecond
    ? `.${two(microsecond / 10_000)}${two((microsecond / 100) % 100)}${two(microsecond % 100)}`
    : '';
  const east = Math.abs(utcOffset ?? 0) / 60;
  const zone = utcOffset === null ? '' : `${utcOffset < 0 ? '-' : '+'}${two(east / 60)}:${two(east % 60)}`;
  return `${date}T${clock}${fraction}${zone}`;
}
