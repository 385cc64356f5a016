import type { Context } from '../../core/context.js';
import { isLongNumber } from '../../core/json/long-numbers.js';
import { scanDecimal, scanScientific } from './digits.js';

const LONG_EXPONENT = /e[+-]?\d{3}/i;

/**
 * `1.50e3` as `1500`. Text with a long exponent that is tiny or past every double stays as it is,
 * and is no integer to any parser.
 */
export function withoutExponent(text: string): string {
  const size = Math.abs(Number(text));
  const isTooFar = LONG_EXPONENT.test(text) && !(size >= 1 && size < Infinity);
  const digits = scanDecimal(text) ?? (isTooFar ? undefined : scanScientific(text, Infinity));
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
