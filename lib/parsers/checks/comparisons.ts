import { both, NOTHING, noting } from '../../core/json-schema/combine.js';
import { HOLDS, type JsonSchema, type SchemaWriter } from '../../core/json-schema/schema.js';
import type { Check, Decimal, ParserOf } from '../../core/parser.js';
import { isDate } from '../../core/values.js';
import { boundOf, compare, showBound, type Bound } from './bounds.js';
import { defineCheck } from './check.js';

/** A bound for numbers: a number, a bigint, or decimal text such as `'0.01'`. */
type NumericBound = number | bigint | string;
type NumericCheck = Check<number | bigint | Decimal, number | bigint | string>;

/** A comparison with one bound, which compares numbers, bigints and decimals exactly, or dates. */
export interface Comparison {
  (bound: NumericBound): NumericCheck;
  (bound: Date): Check<Date>;
}

type Keyword = 'minimum' | 'exclusiveMinimum' | 'maximum' | 'exclusiveMaximum';

/** A JSON number for a bound, on the side where the input schema allows no more than the parser. */
function keywordFor(bound: Bound, side: 1 | -1, strict: boolean, isInput: boolean): JsonSchema {
  const value = Number(bound);
  if (!Number.isFinite(value)) return value * side < 0 ? {} : NOTHING;
  const order = (compare(value, bound) ?? 0) * side;
  const exclusive = order === 0 ? strict : order < 0 && isInput;
  const keyword: Keyword =
    side > 0 ? (exclusive ? 'exclusiveMinimum' : 'minimum') : exclusive ? 'exclusiveMaximum' : 'maximum';
  return { [keyword]: value };
}

function range(
  code: string,
  min: Bound | undefined,
  max: Bound | undefined,
  strict: boolean,
): ParserOf<unknown> {
  const ofDates = isDate(min ?? max);
  const expects = (): string => {
    if (min !== undefined && max !== undefined) return `from ${showBound(min)} to ${showBound(max)}`;
    const [later, earlier] = ofDates ? ['after', 'before'] : ['greater than', 'less than'];
    if (min !== undefined)
      return `${strict ? later : ofDates ? 'no earlier than' : 'at least'} ${showBound(min)}`;
    return `${strict ? earlier : ofDates ? 'no later than' : 'at most'} ${showBound(max)}`;
  };
  const test = (value: unknown): boolean | undefined => {
    const low = min === undefined ? 1 : compare(value, min);
    const high = max === undefined ? -1 : compare(value, max);
    if (low === undefined || high === undefined) return undefined;
    return strict ? low > 0 && high < 0 : low >= 0 && high <= 0;
  };
  const narrow = (schema: JsonSchema, { side }: SchemaWriter): JsonSchema => {
    const isInput = side === 'input';
    if (ofDates || schema[HOLDS] === 'decimal') return noting(schema, expects());
    // No keyword bounds text, so of a bigint's two spellings the input keeps the one that can be bounded.
    if (schema.type !== 'number' && schema.type !== 'integer') return isInput ? NOTHING : schema;
    const lower = min === undefined ? {} : keywordFor(min, 1, strict, isInput);
    return both(both(schema, lower), max === undefined ? {} : keywordFor(max, -1, strict, isInput));
  };
  const alone: JsonSchema[] = ofDates ? [] : [{ type: 'number' }];
  return defineCheck({ code, appliesTo: ofDates ? 'a date' : 'a number', expects, test, alone, narrow });
}

function comparison(code: string, side: 'min' | 'max', strict: boolean): Comparison {
  const what = `The bound of P.${code}`;
  function withBound(bound: NumericBound): NumericCheck;
  function withBound(bound: Date): Check<Date>;
  function withBound(given: unknown): ParserOf<unknown> {
    const bound = boundOf(what, given);
    return side === 'min' ? range(code, bound, undefined, strict) : range(code, undefined, bound, strict);
  }
  return withBound;
}

/** Checks that a number, bigint, decimal or date is less than the bound. */
export const lt: Comparison = comparison('lt', 'max', true);
/** Checks that a number, bigint, decimal or date is at most the bound. */
export const lte: Comparison = comparison('lte', 'max', false);
/** Checks that a number, bigint, decimal or date is greater than the bound. */
export const gt: Comparison = comparison('gt', 'min', true);
/** Checks that a number, bigint, decimal or date is at least the bound. */
export const gte: Comparison = comparison('gte', 'min', false);

/** Checks that a number, bigint or decimal is from `min` to `max`, both included. */
export function between(min: NumericBound, max: NumericBound): NumericCheck;
/** Checks that a date is from `min` to `max`, both included. */
export function between(min: Date, max: Date): Check<Date>;
export function between(givenMin: unknown, givenMax: unknown): ParserOf<unknown> {
  const min = boundOf('The min of P.between', givenMin);
  const max = boundOf('The max of P.between', givenMax);
  const isOrdered =
    typeof min === 'number' && !Number.isFinite(min)
      ? min < 0 && !isDate(max)
      : (compare(min, max) ?? 1) <= 0;
  if (!isOrdered)
    throw new TypeError('P.between needs a min that is at most its max, both numbers or both dates');
  return range('between', min, max, false);
}
