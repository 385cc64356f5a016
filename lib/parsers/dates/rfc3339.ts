import { endOfDigits, MINUS, PLUS, POINT } from '../numbers/digits.js';
import { DAY, dayNumber, isLeapSecond, offsetOf, timeOfDay } from './calendar.js';

// Scanned by character code, since this is the spelling of nearly every date-time that is sent.

const COLON = 58;
const LOWER_CASE = 32;
const LOWER_T = 116;
const LOWER_Z = 122;
const DATE_LENGTH = 10;
const SECONDS_END = 19;

/** A digit's value, or one so far below zero that every sum it is in stays negative. Small enough for V8 always to inline. */
const digit = (code: number): number => ((code ^ 48) < 10 ? code - 48 : -10_000);

function leadingDay(text: string): number | undefined {
  if (text.charCodeAt(4) !== MINUS || text.charCodeAt(7) !== MINUS) return undefined;
  return dayNumber(
    digit(text.charCodeAt(0)) * 1000 +
      digit(text.charCodeAt(1)) * 100 +
      digit(text.charCodeAt(2)) * 10 +
      digit(text.charCodeAt(3)),
    digit(text.charCodeAt(5)) * 10 + digit(text.charCodeAt(6)),
    digit(text.charCodeAt(8)) * 10 + digit(text.charCodeAt(9)),
  );
}

/** UTC midnight of an RFC 3339 `full-date`. */
export function scanDate(text: string): Date | undefined {
  const day = text.length === DATE_LENGTH ? leadingDay(text) : undefined;
  return day === undefined ? undefined : new Date(day * DAY);
}

/** The first three digits of a fraction, as milliseconds. */
function milliseconds(text: string, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < start + 3; index++)
    value = value * 10 + (index < end ? text.charCodeAt(index) - 48 : 0);
  return value;
}

function numericOffset(text: string, start: number): number {
  if (text.length !== start + 6 || text.charCodeAt(start + 3) !== COLON) return NaN;
  const sign = text.charCodeAt(start);
  const hours = digit(text.charCodeAt(start + 1)) * 10 + digit(text.charCodeAt(start + 2));
  const minutes = digit(text.charCodeAt(start + 4)) * 10 + digit(text.charCodeAt(start + 5));
  return sign === PLUS || sign === MINUS ? offsetOf(sign === MINUS, hours, minutes) : NaN;
}

/** The instant of an RFC 3339 `date-time`. */
export function scanDatetime(text: string): Date | undefined {
  if (text.length <= SECONDS_END || (text.charCodeAt(DATE_LENGTH) | LOWER_CASE) !== LOWER_T) return undefined;
  const day = leadingDay(text);
  if (day === undefined || text.charCodeAt(13) !== COLON || text.charCodeAt(16) !== COLON) return undefined;
  let end = SECONDS_END;
  let fraction = 0;
  if (text.charCodeAt(SECONDS_END) === POINT) {
    end = endOfDigits(text, SECONDS_END + 1);
    if (end === SECONDS_END + 1) return undefined;
    fraction = milliseconds(text, SECONDS_END + 1, end);
  }
  const hour = digit(text.charCodeAt(11)) * 10 + digit(text.charCodeAt(12));
  const minute = digit(text.charCodeAt(14)) * 10 + digit(text.charCodeAt(15));
  const second = digit(text.charCodeAt(17)) * 10 + digit(text.charCodeAt(18));
  const isUtc = text.length === end + 1 && (text.charCodeAt(end) | LOWER_CASE) === LOWER_Z;
  const instant =
    day * DAY + timeOfDay(hour, minute, second, fraction) - (isUtc ? 0 : numericOffset(text, end));
  return Number.isNaN(instant) || (second === 60 && !isLeapSecond(instant)) ? undefined : new Date(instant);
}
