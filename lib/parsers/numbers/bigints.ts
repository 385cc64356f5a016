import type { Run } from '../../core/call/context.js';
import { notScalar, outOfRange, outsideOf } from '../../core/issues/issue-template.js';
import { HOLDS, type JsonSchema } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';
import { asWritten, isHuge } from './as-written.js';
import { scanDecimal } from './digits.js';
import { integerValue } from './integers.js';
import { rangePattern } from './range-pattern.js';

// Converting text to a bigint takes more than linear time.
const MAX_DIGITS = 1000;
const LARGEST = 10n ** BigInt(MAX_DIGITS) - 1n;

function exactly(text: string): bigint | undefined {
  const digits = scanDecimal(text.trim());
  if (digits === undefined || digits.whole.length > MAX_DIGITS) return undefined;
  return digits.negative ? -BigInt(digits.whole) : BigInt(digits.whole);
}

/** JSON holds a bigint exactly as text, and as a number while that is safe. */
function bigintSchema(min: bigint, max: bigint, isEncoded: boolean): JsonSchema {
  const pattern = max === LARGEST ? `^(?:0|-?[1-9][0-9]{0,${MAX_DIGITS - 1}})$` : rangePattern(min, max);
  const text: JsonSchema = { type: 'string', pattern, [HOLDS]: 'bigint' };
  if (isEncoded) return text;
  const minimum = Math.max(Number(min), Number.MIN_SAFE_INTEGER);
  return {
    anyOf: [{ type: 'integer', format: 'int64', minimum, maximum: Number.MAX_SAFE_INTEGER }, text],
  };
}

function bigintIn(code: string, min: bigint, max: bigint): Parser<bigint, 'optional'> {
  const notInteger = notScalar(code, 'an integer');
  const rounded = notScalar(code, 'sent as a string, since a number beyond ±9007199254740991 is not exact', {
    cause: 'inexact',
  });
  const tooLong = outOfRange(code, `an integer of at most ${MAX_DIGITS} digits`, { precision: MAX_DIGITS });
  const outside =
    max === LARGEST
      ? { min: tooLong, max: tooLong }
      : outsideOf(code, `an integer from ${min} to ${max}`, min, max);
  const run: Run<bigint> = (value, context) => {
    const written = asWritten(value, context);
    if (isHuge(value, written))
      return context.fail(max === LARGEST ? rounded : outside[Number(value) < 0 ? 'min' : 'max'], value);
    const rough = integerValue(written);
    if (Number.isNaN(rough)) return context.fail(notInteger, value);
    let result: bigint | undefined;
    if (Number.isSafeInteger(rough)) result = BigInt(rough);
    else if (typeof written === 'string') result = exactly(written);
    else if (typeof value === 'bigint') result = value;
    else return context.fail(rounded, value);
    return result !== undefined && result >= min && result <= max
      ? result
      : context.fail(outside[rough < 0 ? 'min' : 'max'], value);
  };
  const spell = (value: unknown): string | undefined =>
    typeof value === 'bigint' && value >= min && value <= max ? String(value) : undefined;
  return define({
    run,
    spell,
    expects: 'an integer',
    schema: ({ isEncoded }) => bigintSchema(min, max, isEncoded),
    readsDigits: true,
  });
}

/** Reads an integer of up to 1,000 digits exactly, as a `bigint`. */
export const bigint: Parser<bigint, 'optional'> = bigintIn('bigint', -LARGEST, LARGEST);
/** Reads an integer from −2^63 to 2^63−1, as SQL `BIGINT`. */
export const integer64: Parser<bigint, 'optional'> = bigintIn('integer64', -(2n ** 63n), 2n ** 63n - 1n);
/** Reads an integer from 0 to 2^63−1, as a `bigint`. */
export const bigid: Parser<bigint, 'optional'> = bigintIn('bigid', 0n, 2n ** 63n - 1n);
/** Reads an integer from 0 to 2^64−1, as a `bigint`. */
export const ubigid: Parser<bigint, 'optional'> = bigintIn('ubigid', 0n, 2n ** 64n - 1n);
