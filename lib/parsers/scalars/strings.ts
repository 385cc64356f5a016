import type { NonEmptyString } from 'io-ts-types/lib/NonEmptyString.js';
import { typed } from '../../core/call/boundary.js';
import type { Run } from '../../core/call/context.js';
import { notAllowed, notScalar } from '../../core/issues/issue-template.js';
import { looksEmpty } from '../../core/text/invisible.js';
import type { Converted } from '../../core/types/input.js';
import type { Parser } from '../../core/types/parser.js';
import { isBlank } from '../../core/values/values.js';
import { STORABLE, UNSTORABLE, UNSTORABLE_PATTERN } from '../checks/content.js';
import { asWritten } from '../numbers/as-written.js';
import { define } from '../parser-object.js';

const NOT_A_STRING = notScalar('string', 'a string');

/** Reads any string, untouched. */
export const string: Parser<string, 'optional'> = define({
  run: (value, context) => (typeof value === 'string' ? value : context.fail(NOT_A_STRING, value)),
  expects: 'a string',
  keepsText: 'whole',
  schema: () => ({ type: 'string' }),
  inline: (value) => `typeof ${value} === 'string'`,
});

/** The text of a scalar. A number beyond ±(2^53−1) has none, since its digits may have been rounded. */
export function scalarText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number')
    return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined;
  return typeof value === 'bigint' || typeof value === 'boolean' ? String(value) : undefined;
}

const STRING_LIKE = 'a string, a number or a boolean';
const NOT_STRING_LIKE = notScalar('stringLike', STRING_LIKE);
const ROUNDED = notScalar('stringLike', 'sent as a string, since a number this large is not exact', {
  cause: 'inexact',
});

/** Reads a string, finite number, bigint or boolean, and gives its text. */
export const stringLike: Parser<string, 'optional', Converted<string>> = define({
  run: (value, context) =>
    scalarText(asWritten(value, context)) ??
    context.fail(Number.isFinite(value) ? ROUNDED : NOT_STRING_LIKE, value),
  expects: STRING_LIKE,
  keepsText: 'whole',
  readsDigits: true,
  schema: () => ({ type: 'string' }),
});

const NON_EMPTY = 'a non-empty string';
const NOT_TEXT = notScalar('nonEmptyString', NON_EMPTY);
const EMPTY = notAllowed('nonEmptyString', NON_EMPTY);

const readNonEmpty: Run<NonEmptyString> = (value, context) => {
  if (typeof value === 'string' && !isBlank(value)) return typed(value);
  return context.fail(typeof value === 'string' ? EMPTY : NOT_TEXT, value);
};

/** Reads a string that holds more than white space, untouched. */
export const nonEmptyString: Parser<NonEmptyString, 'optional'> = define({
  run: readNonEmpty,
  expects: NON_EMPTY,
  keepsText: 'whole',
  schema: () => ({ type: 'string', minLength: 1, pattern: '\\S' }),
  isBranded: true,
});

const NOT_TYPED_TEXT = notScalar('text', 'text');
const BLANK_TEXT = notAllowed('text', 'text that is not blank', { cause: 'blank' });
const UNSTORABLE_TEXT = notAllowed('text', `text that is ${STORABLE}`, { cause: 'unstorable' });

// Not every validator knows Unicode's properties, so these are the blocks of the usual invisible characters.
const UNSEEN =
  '\\x01-\\x1f\\x7f-\\x9f\\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u2800\u3164\ufe00-\ufe0f\uffa0';

/** Reads what a person typed: trimmed, and with line breaks as `\n`. It refuses a blank, NUL and lone surrogates. */
export const typedText: Parser<string, 'optional'> = define({
  run: (value, context) => {
    if (typeof value !== 'string') return context.fail(NOT_TYPED_TEXT, value);
    const text = value.trim();
    if (UNSTORABLE.test(text)) return context.fail(UNSTORABLE_TEXT, value);
    if (looksEmpty(text)) return context.fail(BLANK_TEXT, value);
    // A third of the time of `replace` on text that is all line breaks.
    return text.includes('\r') ? text.split('\r\n').join('\n').split('\r').join('\n') : text;
  },
  expects: 'text',
  keepsText: 'trimmed',
  // Only text that is given back unchanged, so that a check after it counts the same characters.
  schema: () => ({
    type: 'string',
    minLength: 1,
    not: { type: 'string', pattern: `^\\s|\\s$|\\r|${UNSTORABLE_PATTERN}|^[\\s${UNSEEN}]+$` },
  }),
});
