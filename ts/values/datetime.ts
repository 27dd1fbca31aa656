import { checkedOffset, PlainDate, PlainTime } from './calendar.js';
import { mismatch } from './errors.js';
import { readIsoformat, writeIsoformat } from './iso.js';

/** Python's `datetime`: a Date that also keeps what a Date cannot. A naive one reads its wall clock as UTC. */
export class DateTime extends Date {
  /** Past the millisecond, from 0 to 999. */
  readonly extraMicroseconds: number;
  /** Seconds east of UTC, or null for a naive datetime. */
  readonly utcOffset: number | null;

  /** A string is read as by `fromIso`. */
  constructor(time: number | string | Date, options: { extraMicroseconds?: number; utcOffset?: number | null } = {}) {
    const source = typeof time === 'string' ? DateTime.fromIso(time) : time;
    super(Number(source));
    const like = source instanceof DateTime ? source : { extraMicroseconds: 0, utcOffset: 0 };
    const { extraMicroseconds = like.extraMicroseconds, utcOffset = like.utcOffset } = options;
    if (!Number.isInteger(extraMicroseconds) || extraMicroseconds < 0 || extraMicroseconds > 999) {
      throw mismatch('extra microseconds from 0 to 999', extraMicroseconds, RangeError);
    }
    this.extraMicroseconds = extraMicroseconds;
    this.utcOffset = checkedOffset(utcOffset);
  }

  /** Without an offset the result is naive. */
  static fromIso(iso: string): DateTime {
    const usual = typeof iso === 'string' ? readIsoformat(iso, fromParts) : undefined;
    if (usual) return usual;
    const parts = typeof iso === 'string' && /^(\d{4}-\d\d-\d\d)(?:[Tt ](.+))?$/.exec(iso);
    if (!parts) throw mismatch('a date and time such as 2024-01-31T13:45:00+01:00', iso);
    const { year, month, day } = PlainDate.parse(parts[1]);
    const { hour, minute, second, microsecond, utcOffset } = PlainTime.parse(parts[2] ?? '00:00');
    const time = new Date(0);
    time.setUTCFullYear(year, month - 1, day);
    time.setUTCHours(hour, minute, second - (utcOffset ?? 0), Math.floor(microsecond / 1000));
    return new DateTime(time, { extraMicroseconds: microsecond % 1000, utcOffset });
  }

  /** As Python's, from 0 to 999,999. */
  get microsecond(): number {
    return 1000 * this.getUTCMilliseconds() + this.extraMicroseconds;
  }

  get isNaive(): boolean {
    return this.utcOffset === null;
  }

  /** Python's `isoformat()`, which loses nothing. */
  toIso(): string {
    const usual = writeIsoformat(this.getTime(), this.extraMicroseconds, this.utcOffset);
    if (usual) return usual;
    if (Number.isNaN(this.getTime())) throw mismatch('a valid date', Number.NaN, RangeError);
    const wall = new Date(this.getTime() + 1000 * (this.utcOffset ?? 0));
    const date = new PlainDate(wall.getUTCFullYear(), wall.getUTCMonth() + 1, wall.getUTCDate());
    const [hour, minute, second] = [wall.getUTCHours(), wall.getUTCMinutes(), wall.getUTCSeconds()];
    return `${date}T${new PlainTime(hour, minute, second, this.microsecond, this.utcOffset)}`;
  }
}

function fromParts(milliseconds: number, extraMicroseconds: number, utcOffset: number | null): DateTime {
  return new DateTime(milliseconds, { extraMicroseconds, utcOffset });
}

/** A plain Date is an aware one in UTC. */
export function isoOf(date: Date): string {
  if (date instanceof DateTime) return DateTime.prototype.toIso.call(date);
  return writeIsoformat(Number(date), 0, 0) ?? new DateTime(date).toIso();
}
