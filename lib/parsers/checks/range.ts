import type { IssueFacts } from '../../core/issues/issue.js';
import { HOLDS, type JsonSchema, type SchemaWriter } from '../../core/types/json-schema.js';
import { isDate } from '../../core/values/values.js';
import { both, NOTHING, noting } from '../../schema/combine.js';
import { compare, copyOfBound, kindOfBound, showBound, type Bound } from './bounds.js';
import type { CheckRule } from './check.js';

/** What differs between a lower and an upper bound. Each pair is for a bound that is included, and one that is not. */
const ENDS = {
  min: {
    sign: 1,
    keywords: ['minimum', 'exclusiveMinimum'],
    numbers: ['at least', 'greater than'],
    dates: ['no earlier than', 'after'],
  },
  max: {
    sign: -1,
    keywords: ['maximum', 'exclusiveMaximum'],
    numbers: ['at most', 'less than'],
    dates: ['no later than', 'before'],
  },
} as const;

const APPLIES_TO = { number: 'a number', date: 'a date', day: 'a day', time: 'a time of day' };

/** The rule of a comparison. A class, so that building one in a handler allocates no functions. */
export class Range implements CheckRule {
  constructor(
    readonly code: string,
    private readonly min: Bound | undefined,
    private readonly max: Bound | undefined,
    private readonly excludesBounds: boolean,
  ) {}

  private get ofDates(): boolean {
    return kindOfBound(this.min ?? this.max) !== 'number';
  }

  get appliesTo(): string {
    return APPLIES_TO[kindOfBound(this.min ?? this.max)];
  }

  get alone(): readonly JsonSchema[] {
    return this.ofDates ? [] : [{ type: 'number' }];
  }

  expects(): string {
    const { min, max } = this;
    if (min !== undefined && max !== undefined) return `from ${showBound(min)} to ${showBound(max)}`;
    const words = ENDS[min === undefined ? 'max' : 'min'][this.ofDates ? 'dates' : 'numbers'];
    return `${words[this.excludesBounds ? 1 : 0]} ${showBound(min ?? max)}`;
  }

  test(value: unknown): boolean | undefined {
    const low = this.min === undefined ? 1 : compare(value, this.min);
    const high = this.max === undefined ? -1 : compare(value, this.max);
    if (low === undefined || high === undefined) return undefined;
    return this.excludesBounds ? low > 0 && high < 0 : low >= 0 && high <= 0;
  }

  facts(value: unknown): IssueFacts {
    const { min, max } = this;
    const bounds = {
      ...(min !== undefined && { min: copyOfBound(min) }),
      ...(max !== undefined && { max: copyOfBound(max) }),
    };
    if (this.test(value) === undefined) return bounds;
    const isLow = max === undefined || (min !== undefined && (compare(value, min) ?? 0) < 0);
    return { ...bounds, missed: isLow ? 'min' : 'max' };
  }

  /** A bound that no double holds is moved to where the input schema allows no more than the parser. */
  private keywordFor(end: 'min' | 'max', isInput: boolean): JsonSchema {
    const bound = this[end];
    if (bound === undefined) return {};
    const { sign, keywords } = ENDS[end];
    const value = Number(bound);
    if (!Number.isFinite(value)) return value * sign < 0 ? {} : NOTHING;
    const order = (compare(value, bound) ?? 0) * sign;
    const isExcluded = order === 0 ? this.excludesBounds : order < 0 && isInput;
    return { [keywords[isExcluded ? 1 : 0]]: value };
  }

  /** Date bounds as those of a Unix time. */
  private inSeconds(): JsonSchema {
    const gap = this.excludesBounds ? 1 : 0;
    return {
      ...(this.min !== undefined && { minimum: Math.ceil((Number(this.min) + gap) / 1000) }),
      ...(this.max !== undefined && { maximum: Math.floor((Number(this.max) - gap) / 1000) }),
    };
  }

  narrow(schema: JsonSchema, { side }: SchemaWriter): JsonSchema {
    const isInput = side === 'input';
    if (isDate(this.min ?? this.max) && schema.type === 'integer')
      return noting(both(schema, this.inSeconds()), this.expects());
    if (this.ofDates || schema[HOLDS] === 'decimal') return noting(schema, this.expects());
    // No keyword bounds text, so of a bigint's two spellings the input keeps the one that can be bounded.
    const isNumber = (schema.type === 'number' || schema.type === 'integer') && schema[HOLDS] !== 'date';
    if (!isNumber) return isInput ? NOTHING : schema;
    return both(both(schema, this.keywordFor('min', isInput)), this.keywordFor('max', isInput));
  }
}
