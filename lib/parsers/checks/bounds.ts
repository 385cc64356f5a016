import { mistake } from '../../core/text/mistakes.js';
import { isDate, isValidDate } from '../../core/values/values.js';
import { MINUTE } from '../dates/calendar.js';
import { scanDate } from '../dates/rfc3339.js';
import { compareDigits, exactDigits, scanDecimal } from '../numbers/digits.js';

export type Bound = number | bigint | string | Date;

export const copyOfBound = (bound: Bound): Bound => (isDate(bound) ? new Date(bound.getTime()) : bound);

const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,3})?))?$/;

function millisecondsOfDay(text: string): number | undefined {
  const [, hour, minute, second = 0] = TIME.exec(text) ?? [];
  return hour === undefined
    ? undefined
    : (Number(hour) * 60 + Number(minute)) * MINUTE + Math.round(Number(second) * 1000);
}

/** What `P.plainDate` and `P.plainTime` give, as numbers that have their order. */
const PLAIN = { day: (text: string) => scanDate(text)?.getTime(), time: millisecondsOfDay };

/** What a bound is compared with. */
export function kindOfBound(bound: Bound | undefined): 'number' | 'date' | keyof typeof PLAIN {
  if (typeof bound !== 'string') return typeof bound === 'object' ? 'date' : 'number';
  return bound.includes(':') ? 'time' : bound.includes('-', 1) ? 'day' : 'number';
}

export function boundOf(what: string, given: unknown): Bound {
  if ((typeof given === 'number' && !Number.isNaN(given)) || typeof given === 'bigint') return given;
  if (
    typeof given === 'string' &&
    (scanDecimal(given) ?? PLAIN.day(given) ?? PLAIN.time(given)) !== undefined
  )
    return given;
  if (isValidDate(given)) return copyOfBound(given);
  throw mistake(
    what,
    "a number, a bigint, decimal text or a valid Date, or else a day or time such as '2026-01-31' or '09:00'",
    given,
  );
}

export function showBound(bound: Bound | undefined): string {
  return isDate(bound) ? bound.toISOString() : String(bound);
}

/** Negative if the value is below the bound, zero if equal, else positive; `undefined` if they cannot be compared. */
export function compare(value: unknown, bound: Bound): number | undefined {
  if (typeof bound === 'number' && typeof value === 'number')
    return Number.isFinite(value) ? value - bound : undefined;
  return compareExactly(value, bound);
}

function compareExactly(value: unknown, bound: Bound): number | undefined {
  if (typeof bound === 'object') return isValidDate(value) ? value.getTime() - bound.getTime() : undefined;
  const kind = kindOfBound(bound);
  if (kind === 'day' || kind === 'time') {
    const given = typeof value === 'string' ? PLAIN[kind](value) : undefined;
    return given === undefined ? undefined : given - Number(PLAIN[kind](String(bound)));
  }
  const digits = exactDigits(value);
  const boundDigits = exactDigits(bound);
  // Only an infinite bound has no digits.
  return digits && (boundDigits === undefined ? -Number(bound) : compareDigits(digits, boundDigits));
}
