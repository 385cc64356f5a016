import type { IssueFacts } from '../../core/issues/issue.js';
import { mistake, requireOptions } from '../../core/text/mistakes.js';
import { HOLDS, type JsonSchema } from '../../core/types/json-schema.js';
import type { Check } from '../../core/types/parser.js';
import { isArray, isBlob } from '../../core/values/values.js';
import { both, NOTHING, noting } from '../../schema/combine.js';
import { defineCheck } from './check.js';

/** A lower limit, an upper limit, or both; each is included. */
export interface LengthLimits {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

interface Limits {
  readonly min: number;
  readonly max: number;
  /** The limits that were declared. It takes whether the value is too short, if it has a length. */
  readonly facts: (isShort: boolean | undefined) => IssueFacts;
}

function limitsOf(owner: string, given: number | LengthLimits): Limits {
  const limits = typeof given === 'number' ? { min: given, max: given } : given;
  requireOptions(owner, limits, ['min', 'max']);
  if (limits.min === undefined && limits.max === undefined)
    throw new TypeError(`${owner} needs a min or a max`);
  const { min = 0, max = Infinity } = limits;
  if (!Number.isSafeInteger(min) || min < 0)
    throw mistake(`The min of ${owner}`, 'an integer of at least 0', min);
  if (!(Number.isSafeInteger(max) || max === Infinity) || max < min)
    throw mistake(`The max of ${owner}`, `an integer of at least ${min}`, max);
  const [hasMin, hasMax] = [limits.min !== undefined, limits.max !== undefined];
  const facts: Limits['facts'] = (isShort) => ({
    ...(hasMin && { min }),
    ...(hasMax && { max }),
    ...(isShort !== undefined && { missed: isShort ? 'min' : 'max' }),
  });
  return { min, max, facts };
}

function describeLimits(min: number, max: number): string {
  if (min === max) return `exactly ${min}`;
  if (max === Infinity) return `at least ${min}`;
  return min === 0 ? `at most ${max}` : `from ${min} to ${max}`;
}

function textLimits(min: number, max: number): JsonSchema {
  return { ...(min > 0 && { minLength: min }), ...(max < Infinity && { maxLength: max }) };
}

function countCodePoints(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; count++) index += (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1;
  return count;
}

function hasCodePoints(text: string, min: number, max: number): boolean {
  // A code point is one or two units, so most lengths are decided without counting.
  if (text.length <= max && text.length >= 2 * min) return true;
  if (text.length < min || text.length > 2 * max) return false;
  const count = countCodePoints(text);
  return count >= min && count <= max;
}

const NOT_BLANK: JsonSchema = { not: { type: 'string', pattern: '^\\s*$' } };

function narrowArray(schema: JsonSchema, min: number, max: number): JsonSchema {
  const limited = both(schema, {
    ...(min > 0 && { minItems: min }),
    ...(max < Infinity && { maxItems: max }),
  });
  const { items } = schema;
  // A list drops blank items, so they must not count towards its minimum.
  const mayDrop =
    schema[HOLDS] === 'list' &&
    min > 0 &&
    items !== undefined &&
    (items.type ?? 'string') === 'string' &&
    !items.enum;
  return mayDrop ? { ...limited, items: both(items, NOT_BLANK) } : limited;
}

/** Checks the length of a string, in code points, or of an array: exactly a number, or within limits. */
export function length(
  limits: number | LengthLimits,
): Check<string | readonly unknown[], string | unknown[]> {
  const { min, max, facts } = limitsOf('P.length', limits);
  return defineCheck({
    code: 'length',
    appliesTo: 'a string or an array',
    expects: (value) => {
      if (value === undefined) return `${describeLimits(min, max)} in length`;
      const isOne = (max === Infinity ? min : max) === 1;
      return `${describeLimits(min, max)} ${isArray(value) ? 'item' : 'character'}${isOne ? '' : 's'} long`;
    },
    test: (value) => {
      if (typeof value === 'string') return hasCodePoints(value, min, max);
      return isArray(value) ? value.length >= min && value.length <= max : undefined;
    },
    facts: (value) => {
      if (typeof value === 'string') return facts(!hasCodePoints(value, min, Infinity));
      return facts(isArray(value) ? value.length < min : undefined);
    },
    alone: [{ type: 'string' }, { type: 'array', items: {} }],
    narrow: (schema, { side }) => {
      if (schema.type === 'array') return narrowArray(schema, min, max);
      // A decimal is padded before it is measured.
      if (schema[HOLDS] === 'decimal' && side === 'input')
        return noting(schema, `${describeLimits(min, max)} in length when padded`);
      return schema.type === 'string' && (schema[HOLDS] ?? 'decimal') === 'decimal'
        ? both(schema, textLimits(min, max))
        : NOTHING;
    },
  });
}

const MAX_BYTES_PER_CODE_POINT = 4;
const bytesIn = (text: string): number => new TextEncoder().encode(text).length;

/** Checks the size of a string, in UTF-8 bytes, or of a file. */
export function byteLength(limits: LengthLimits): Check<string | Blob, string | File> {
  const { min, max, facts } = limitsOf('P.byteLength', limits);
  const expects = (): string => `${describeLimits(min, max)} bytes in size`;
  const fits = (size: number): boolean => size >= min && size <= max;
  return defineCheck({
    code: 'byteLength',
    appliesTo: 'a string or a file',
    expects,
    test: (value) => {
      if (typeof value === 'string') return value.length <= max && fits(bytesIn(value));
      return isBlob(value) ? fits(value.size) : undefined;
    },
    facts: (value) => {
      if (typeof value === 'string') return facts(value.length < min && bytesIn(value) < min);
      return facts(isBlob(value) ? value.size < min : undefined);
    },
    alone: [{ type: 'string' }],
    narrow: (schema, { side }) => {
      if (schema.type !== 'string') return NOTHING;
      if (schema[HOLDS] !== undefined) return noting(schema, expects());
      if (side === 'output') return noting(both(schema, textLimits(0, max)), expects());
      // JSON Schema counts code points: ASCII text may reach the limit, and other text a quarter of it.
      const short = Math.floor(max / MAX_BYTES_PER_CODE_POINT);
      const sure: JsonSchema =
        max < Infinity ? { not: { minLength: short + 1, pattern: '[^\\x00-\\x7f]' } } : {};
      return noting(both(both(schema, textLimits(min, max)), sure), expects());
    },
  });
}
