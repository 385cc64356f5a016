import { typed } from '../../core/call/boundary.js';
import type { Check, Decimal, ParserOf } from '../../core/types/parser.js';
import { boundOf, compare, kindOfBound } from './bounds.js';
import { defineCheck } from './check.js';
import { Range } from './range.js';

/** A bound for numbers: a number, a bigint, or decimal text such as `'0.01'`. */
type NumericBound = number | bigint | string;
type NumericCheck = Check<number | bigint | Decimal, number | bigint | string>;

/** A day such as `'2026-01-31'` or a time such as `'09:00'`, for `P.plainDate` and `P.plainTime`. */
type PlainBound = `${number}-${number}-${number}` | `${number}:${string}`;
/** Text of which the compiler does not know whether it is a number or a day. */
type AnyText<Text> = string extends Text ? Text : never;
type TextCheck = Check<number | bigint | string>;

/** A comparison with one bound, which compares numbers, bigints and decimals exactly, or dates, days or times. */
export interface Comparison {
  (bound: PlainBound): Check<string>;
  <Text extends string>(bound: AnyText<Text>): TextCheck;
  (bound: NumericBound): NumericCheck;
  (bound: Date): Check<Date>;
}

function comparison(code: string, side: 'min' | 'max', strict: boolean): Comparison {
  const what = `The bound of P.${code}`;

  function withBound(given: unknown): ParserOf<unknown> {
    const bound = boundOf(what, given);
    return defineCheck(
      side === 'min' ? new Range(code, bound, undefined, strict) : new Range(code, undefined, bound, strict),
    );
  }
  return typed(withBound);
}

/** Checks that a number, bigint, decimal or date is less than the bound. */
export const lt: Comparison = comparison('lt', 'max', true);
/** Checks that a number, bigint, decimal or date is at most the bound. */
export const lte: Comparison = comparison('lte', 'max', false);
/** Checks that a number, bigint, decimal or date is greater than the bound. */
export const gt: Comparison = comparison('gt', 'min', true);
/** Checks that a number, bigint, decimal or date is at least the bound. */
export const gte: Comparison = comparison('gte', 'min', false);

/** Checks that a day or a time is from `min` to `max`, both included. */
export function between(min: PlainBound, max: PlainBound): Check<string>;
export function between<Text extends string>(
  min: AnyText<Text> | PlainBound,
  max: AnyText<Text> | PlainBound,
): TextCheck;
/** Checks that a number, bigint or decimal is from `min` to `max`, both included. */
export function between(min: NumericBound, max: NumericBound): NumericCheck;
/** Checks that a date is from `min` to `max`, both included. */
export function between(min: Date, max: Date): Check<Date>;
export function between(givenMin: unknown, givenMax: unknown): ParserOf<unknown> {
  const min = boundOf('The min of P.between', givenMin);
  const max = boundOf('The max of P.between', givenMax);
  const isOrdered =
    typeof min === 'number' && !Number.isFinite(min)
      ? min < 0 && kindOfBound(max) === 'number'
      : (compare(min, max) ?? 1) <= 0;
  if (!isOrdered)
    throw new TypeError(
      'P.between needs a min that is at most its max, both numbers or both dates, days or times',
    );
  return defineCheck(new Range('between', min, max, false));
}
