import type { Run } from '../../core/call/context.js';
import { notScalar, outsideOf } from '../../core/issues/issue-template.js';
import type { InlineTest } from '../../core/parser/definition.js';
import { AS_TEXT, type JsonSchema } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';
import { asWritten, isHuge } from './as-written.js';
import { scanInteger } from './digits.js';
import { rangePattern } from './range-pattern.js';

/** The value of an integer in any spelling, else `NaN`. Beyond ±(2^53−1) it is inexact, but stays beyond. */
export function integerValue(value: unknown): number {
  if (typeof value === 'string') {
    const result = scanInteger(value);
    return Number.isNaN(result) ? scanInteger(value.trim()) : result;
  }
  // Adding 0 turns -0 into 0.
  if (typeof value === 'number') return Number.isInteger(value) ? value + 0 : NaN;
  return typeof value === 'bigint' ? Number(value) : NaN;
}

function integerIn(code: string, min: number, max: number, format?: string): Parser<number, 'optional'> {
  const notInteger = notScalar(code, 'an integer');
  const outside = outsideOf(code, `an integer from ${min} to ${max}`, min, max);
  const run: Run<number> = (value, context) => {
    const written = asWritten(value, context);
    const result = integerValue(isHuge(value, written) ? value : written);
    if (result >= min && result <= max) return result;
    return context.fail(Number.isNaN(result) ? notInteger : outside[result < min ? 'min' : 'max'], value);
  };
  const schema = (): JsonSchema => ({
    type: 'integer',
    ...(format !== undefined && { format }),
    minimum: min,
    maximum: max,
    [AS_TEXT]: rangePattern(BigInt(min), BigInt(max)),
  });
  // 0 is left to `run`, which turns -0 into it.
  const inline: InlineTest = (value, refer) =>
    `${refer(Number.isInteger)}(${value}) && ${value} !== 0 && ${value} >= ${refer(min)} && ${value} <= ${refer(max)}`;
  return define({ run, expects: 'an integer', schema, inline, readsDigits: true });
}

/** Reads an integer or its text, within ±(2^53−1). */
export const integer: Parser<number, 'optional'> = integerIn(
  'integer',
  Number.MIN_SAFE_INTEGER,
  Number.MAX_SAFE_INTEGER,
);
/** Reads an integer from −2^31 to 2^31−1, as SQL `INTEGER`. */
export const integer32: Parser<number, 'optional'> = integerIn('integer32', -(2 ** 31), 2 ** 31 - 1, 'int32');
/** Reads an integer from 0 to 2^31−1. */
export const id: Parser<number, 'optional'> = integerIn('id', 0, 2 ** 31 - 1, 'int32');
/** Reads an integer from 0 to 2^32−1. */
export const uid: Parser<number, 'optional'> = integerIn('uid', 0, 2 ** 32 - 1);
