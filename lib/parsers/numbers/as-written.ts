import type { Context } from '../../core/call/context.js';
import { isLongNumber } from '../../core/json/long-numbers.js';
import { scanDecimal, scanScientific } from './digits.js';

// A megabyte of `1e308` would take over a second to write out and convert.
const LONG_EXPONENT = /e[+-]?0*[1-9]\d\d/i;

/** `1.50e3` as `1500`. Text with an exponent of 100 or more stays as it is. */
export function withoutExponent(text: string): string {
  const digits = scanDecimal(text) ?? (LONG_EXPONENT.test(text) ? undefined : scanScientific(text, Infinity));
  if (digits === undefined) return text;
  return `${digits.negative ? '-' : ''}${digits.whole || '0'}${digits.fraction && `.${digits.fraction}`}`;
}

/** The exact decimal text of a number that `JSON.parse` may have rounded, or `NaN` if that is lost. Any other value is given back. */
export function asWritten(value: unknown, context: Context): unknown {
  const { digits } = context;
  if (digits === undefined) return value;
  if (context.hasLostDigitsOf(value)) return NaN;
  // The two differ if the application has put another number in its place.
  return typeof digits === 'string' && Number(digits) === value && isLongNumber(digits)
    ? withoutExponent(digits)
    : value;
}

/** Whether a number was written as C's `%.17g` prints its double, which makes 19.989999999999998 of 19.99. */
export function isPrintedDouble(value: unknown, written: unknown): boolean {
  return typeof value === 'number' && written === withoutExponent(value.toPrecision(17));
}

/** Whether `asWritten` has left a number's exponent, which is past the range of every integer but `P.bigint`. */
export function isHuge(value: unknown, written: unknown): boolean {
  return (
    typeof written === 'string' &&
    typeof value === 'number' &&
    Math.abs(value) >= 1e99 &&
    LONG_EXPONENT.test(written)
  );
}
