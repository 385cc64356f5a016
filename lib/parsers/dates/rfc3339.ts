import { endOfDigits, MINUS, PLUS, POINT } from '../numbers/digits.js';
import { dayStart, offsetOf, timeOfDay, unlessFalseLeap } from './calendar.js';

// Scanned by character code, since this is the spelling of nearly every date-time that is sent.

const COLON = 58;
const LOWER_CASE = 32;
const LOWER_T = 116;
const LOWER_Z = 122;
const DATE_LENGTH = 10;
const SECONDS_END = 19;

/** Two digits as a number, or one so far below zero that every sum it is in stays negative. */
function twoDigits(text: string, index: number): number {
  const tens = text.charCodeAt(index) - 48;
  const units = text.charCodeAt(index + 1) - 48;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? tens * 10 + units : -10_000;
}

function leadingDate(text: string): number {
  if (text.charCodeAt(4) !== MINUS || text.charCodeAt(7) !== MINUS) return NaN;
  return dayStart(twoDigits(text, 0) * 100 + twoDigits(text, 2), twoDigits(text, 5), twoDigits(text, 8));
}

/** UTC midnight of an RFC 3339 `full-date`, else `NaN`. */
export function scanDate(text: string): number {
  return text.length === DATE_LENGTH ? leadingDate(text) : NaN;
}

/** The first three digits of a fraction, as milliseconds. */
function milliseconds(text: string, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < start + 3; index++)
    value = value * 10 + (index < end ? text.charCodeAt(index) - 48 : 0);
  return value;
}

function trailingOffset(text: string, start: number): number {
  if (text.length === start + 1) return (text.charCodeAt(start) | LOWER_CASE) === LOWER_Z ? 0 : NaN;
  if (text.length !== start + 6 || text.charCodeAt(start + 3) !== COLON) return NaN;
  const sign = text.charCodeAt(start);
  return sign === PLUS || sign === MINUS
    ? offsetOf(sign === MINUS, twoDigits(text, start + 1), twoDigits(text, start + 4))
    : NaN;
}

/** The instant of an RFC 3339 `date-time`, else `NaN`. */
export function scanDatetime(text: string): number {
  if (text.length <= SECONDS_END || (text.charCodeAt(DATE_LENGTH) | LOWER_CASE) !== LOWER_T) return NaN;
  if (text.charCodeAt(13) !== COLON || text.charCodeAt(16) !== COLON) return NaN;
  let end = SECONDS_END;
  let fraction = 0;
  if (text.charCodeAt(SECONDS_END) === POINT) {
    end = endOfDigits(text, SECONDS_END + 1);
    if (end === SECONDS_END + 1) return NaN;
    fraction = milliseconds(text, SECONDS_END + 1, end);
  }
  const second = twoDigits(text, 17);
  const time = timeOfDay(twoDigits(text, 11), twoDigits(text, 14), second, fraction);
  return unlessFalseLeap(leadingDate(text) + time - trailingOffset(text, end), second);
}
