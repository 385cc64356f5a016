import { FAILED } from '../core/context.js';
import type { Parser } from '../core/parser.js';
import { notScalar } from '../core/problem.js';
import { NIL } from './nullable.js';
import { define } from './parser.js';

/** Accepts every value, untouched. */
export const anything: Parser<unknown, 'optional'> = define<unknown>({
  run: (value, context) => (context.refusesFlawed(value) ? FAILED : value),
  expects: 'any value',
  schema: () => ({}),
});

/** Reads `null`. */
export const nil: Parser<null, 'optional'> = define(NIL);

const NIL_SPELLINGS: readonly unknown[] = [null, '', 'undefined', 'null'];
const NOT_NIL = notScalar('nilString', 'null or empty');

/** Reads `null`, `''`, `'undefined'` and `'null'` as `null`. */
export const nilString: Parser<null, 'optional'> = define({
  run: (value, context) => (NIL_SPELLINGS.includes(value) ? null : context.fail(NOT_NIL, value)),
  expects: 'null or empty',
  schema: () => ({ type: 'null' }),
});
