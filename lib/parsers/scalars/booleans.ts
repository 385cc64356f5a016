import { typed } from '../../core/call/boundary.js';
import type { Context, Run } from '../../core/call/context.js';
import { notScalar, wrongType } from '../../core/issues/issue-template.js';
import { NO_TRAITS, withIfAbsent, type IfAbsent } from '../../core/parser/traits.js';
import type { Defaulted } from '../../core/types/input.js';
import { AS_TEXT, type JsonSchema } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { isArray, isBlank } from '../../core/values/values.js';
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

const UNTICKED: IfAbsent = {
  kind: 'default',
  produce: () => false,
  value: false,
  isFixed: true,
  isUnticked: true,
};

/** A parser that is `false` when absent, and `true` for a repeated key if any of its values is. */
function tickBox(code: string, blankIsTicked: boolean): Parser<boolean, Defaulted> {
  const template = wrongType(code, BOOLEAN);
  const ticked = (value: unknown, context: Context): boolean | undefined => {
    if (!isArray(value)) return blankIsTicked && isBlank(value) ? true : truthOf(asWritten(value, context));
    const readsBlanks = blankIsTicked || context.form;
    const truths = Array.from(value, (one) => (readsBlanks && isBlank(one) ? blankIsTicked : truthOf(one)));
    return truths.length === 0 || truths.includes(undefined) ? undefined : truths.includes(true);
  };
  const run: Run = (value, context) => ticked(value, context) ?? context.fail(template, value);
  return typed(
    define({ run, readsDigits: true, expects: BOOLEAN, schema, inline }, withIfAbsent(NO_TRAITS, UNTICKED)),
  );
}

/** Reads a checkbox: `false` when absent, and for a repeated key (hidden field plus box) `true` if any is. */
export const checkbox: Parser<boolean, Defaulted> = tickBox('checkbox', false);

/** As `P.checkbox`, and a key with no value, such as `?dry`, is `true`. */
export const flag: Parser<boolean, Defaulted> = tickBox('flag', true);
