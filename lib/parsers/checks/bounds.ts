import { mistake } from '../../core/text/mistakes.js';
import { isDate, isValidDate } from '../../core/values/values.js';
import { compareDigits, exactDigits, scanDecimal } from '../numbers/digits.js';

export type Bound = number | bigint | string | Date;

export const copyOfBound = (bound: Bound): Bound => (isDate(bound) ? new Date(bound.getTime()) : bound);

export function boundOf(what: string, given: unknown): Bound {
  if ((typeof given === 'number' && !Number.isNaN(given)) || typeof given === 'bigint') return given;
  if (typeof given === 'string' && scanDecimal(given) !== undefined) return given;
  if (isValidDate(given)) return copyOfBound(given);
  throw mistake(what, 'a number, a bigint, decimal text or a valid Date', given);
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
  const digits = exactDigits(value);
  const boundDigits = exactDigits(bound);
  // Only an infinite bound has no digits.
  return digits && (boundDigits === undefined ? -Number(bound) : compareDigits(digits, boundDigits));
}
