import { isDate } from '../../core/values/values.js';
import { DAY, DAYS_BEFORE_1970, MINUTE } from './calendar.js';

// By hand, since `toISOString` takes most of the time of writing a row.

const FIRST = -62_167_219_200_000;
const LAST = 253_402_300_799_999;
const [ZERO, DASH, COLON, POINT, T, Z] = [48, 45, 58, 46, 84, 90];

/** The milliseconds of a `Date` in the years 0 to 9999, which are all that RFC 3339 has. */
export function timeOf(value: unknown): number | undefined {
  const time = value instanceof Date || isDate(value) ? value.getTime() : NaN;
  return time >= FIRST && time <= LAST ? time : undefined;
}

/** The largest offset that can be written. */
export const MAX_OFFSET = DAY - MINUTE;

/** Whether an instant is in those years at some offset, as `9999-12-31T22:00:00-05:00` is. */
export const isWritable = (time: number): boolean => time >= FIRST - MAX_OFFSET && time <= LAST + MAX_OFFSET;

function textWithOffset(value: unknown): string | undefined {
  const time = isDate(value) ? value.getTime() : NaN;
  if (!isWritable(time)) return undefined;
  const hours = Math.ceil(Math.max(time - LAST, FIRST - time) / (60 * MINUTE));
  const size = Math.min(hours * 60 * MINUTE, MAX_OFFSET);
  const local = new Date(time > LAST ? time - size : time + size).toISOString();
  return `${local.slice(0, -1)}${time > LAST ? '-' : '+'}${new Date(size).toISOString().slice(11, 16)}`;
}

const tens = (number: number): number => ZERO + (((number / 10) | 0) % 10);
const ones = (number: number): number => ZERO + (number % 10);

/** The year, month and day as the digits of one number. It undoes `dayNumber`. */
function dayDigits(days: number): number {
  const sinceMarch = days + DAYS_BEFORE_1970;
  const centuries = ((4 * sinceMarch + 3) / 146_097) | 0;
  const ofCentury = sinceMarch - ((146_097 * centuries) >> 2);
  const years = ((4 * ofCentury + 3) / 1461) | 0;
  const ofYear = ofCentury - ((1461 * years) >> 2);
  const months = ((5 * ofYear + 2) / 153) | 0;
  const year = 100 * centuries + years - (months < 10 ? 400 : 399);
  return (
    year * 10_000 + (months < 10 ? months + 3 : months - 9) * 100 + ofYear - ((979 * months + 15) >> 5) + 1
  );
}

/** What `toISOString` gives, or a local time where that would not be RFC 3339. */
export function datetimeText(value: unknown): string | undefined {
  const time = timeOf(value);
  if (time === undefined) return textWithOffset(value);
  const days = Math.floor(time / DAY) | 0;
  const [day, clock] = [dayDigits(days), (time - days * DAY) | 0];
  const century = (day / 1_000_000) | 0;
  const year = (day / 10_000) | 0;
  const month = (day / 100) | 0;
  const hour = (clock / (60 * MINUTE)) | 0;
  const minute = ((clock / MINUTE) | 0) % 60;
  const second = ((clock / 1000) | 0) % 60;
  // prettier-ignore
  return String.fromCharCode(
    tens(century), ones(century), tens(year), ones(year), DASH, tens(month), ones(month), DASH, tens(day), ones(day), T,
    tens(hour), ones(hour), COLON, tens(minute), ones(minute), COLON, tens(second), ones(second), POINT,
    ones((clock / 100) | 0), tens(clock), ones(clock), Z,
  );
}

/** The day of a `Date` at midnight in UTC. */
export function dayText(value: unknown): string | undefined {
  return (timeOf(value) ?? NaN) % DAY === 0 ? datetimeText(value)?.slice(0, 10) : undefined;
}
