import { notScalar, wrongType } from '../../core/issues/issue-template.js';
import { AS_TEXT, type JsonSchema } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { isArray, isBlank } from '../../core/values.js';
import { asWritten } from '../numbers/as-written.js';
import { define } from '../parser-object.js';

function truthOfText(text: string): boolean | undefined {
  if (text === 'true' || text === '1' || text === 'on') return true;
  return text === 'false' || text === '0' || text === 'off' ? false : undefined;
}

function truthOf(value: unknown): boolean | undefined {
  if (typeof value === 'string') return truthOfText(value) ?? truthOfText(value.trim().toLowerCase());
  if (typeof value === 'boolean') return value;
  return value === 1 || value === 0 ? value === 1 : undefined;
}

const BOOLEAN = 'true or false';
const NOT_A_BOOLEAN = notScalar('boolean', BOOLEAN);
const NOT_A_CHECKBOX = wrongType('checkbox', BOOLEAN);
const schema = (): JsonSchema => ({ type: 'boolean', [AS_TEXT]: '^(?:true|false)$' });
const inline = (value: string): string => `typeof ${value} === 'boolean'`;

/** Reads `true`, `false`, `1`, `0`, and their text or `'on'` and `'off'` in any case. */
export const boolean: Parser<boolean, 'optional'> = define({
  run: (value, context) => truthOf(asWritten(value, context)) ?? context.fail(NOT_A_BOOLEAN, value),
  readsDigits: true,
  expects: BOOLEAN,
  schema,
  inline,
});

function anyTicked(values: readonly unknown[], form: boolean): boolean | undefined {
  const truths = Array.from(values, (value) => (form && isBlank(value) ? false : truthOf(value)));
  return truths.length === 0 || truths.includes(undefined) ? undefined : truths.includes(true);
}

/** Reads a checkbox: `false` when absent, and for a repeated key (hidden field plus box) `true` if any is. */
export const checkbox: Parser<boolean, 'present'> = define({
  run: (value, context) =>
    (isArray(value) ? anyTicked(value, context.form) : truthOf(asWritten(value, context))) ??
    context.fail(NOT_A_CHECKBOX, value),
  readsDigits: true,
  expects: BOOLEAN,
  schema,
  inline,
}).default(false);
