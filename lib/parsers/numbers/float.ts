import { notScalar } from '../../core/issues/issue-template.js';
import { AS_TEXT } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';
import { hasComma } from './digits.js';

const SPELLING = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NOT_A_NUMBER = notScalar('float', 'a finite number');
const COMMA = notScalar('float', 'a number with a point for its fraction, and no comma', { cause: 'comma' });

function numberOf(value: unknown): number {
  if (typeof value === 'string') return SPELLING.test(value.trim()) ? Number(value) : NaN;
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;
}

/** Reads a finite number or its text, as the nearest double. */
export const float: Parser<number, 'optional'> = define({
  run: (value, context) => {
    const result = numberOf(value);
    return Number.isFinite(result) ? result : context.fail(hasComma(value) ? COMMA : NOT_A_NUMBER, value);
  },
  expects: 'a number',
  schema: () => ({ type: 'number', [AS_TEXT]: '^-?(?:0|[1-9][0-9]{0,14})(?:\\.[0-9]*[1-9])?$' }),
  inline: (value, refer) => `${refer(Number.isFinite)}(${value})`,
});
