import { FAILED } from '../../core/call/context.js';
import { notScalar } from '../../core/issues/issue-template.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';

/** Accepts every value, untouched. */
export const anything: Parser<unknown, 'optional'> = define<unknown>({
  isPassthrough: true,
  run: (value, context) => (context.refusesUnreadable(value) ? FAILED : value),
  expects: 'any value',
  schema: () => ({}),
});

const NOT_NULL = notScalar('nil', 'null');

/** Reads `null`. */
export const nil: Parser<null, 'optional'> = define({
  run: (value, context) => (value === null ? null : context.fail(NOT_NULL, value)),
  expects: 'null',
  schema: () => ({ type: 'null' }),
  inline: (value) => `${value} === null`,
});

const NIL_SPELLINGS: readonly unknown[] = [null, '', 'undefined', 'null'];
const NOT_NIL = notScalar('nilString', 'null or empty');

/** Reads `null`, `''`, `'undefined'` and `'null'` as `null`. */
export const nilString: Parser<null, 'optional'> = define({
  run: (value, context) => (NIL_SPELLINGS.includes(value) ? null : context.fail(NOT_NIL, value)),
  expects: 'null or empty',
  schema: () => ({ type: 'null' }),
});
