import { CallState } from '../core/call-state.js';
import { FAILED, type Context } from '../core/context.js';
import type { Node } from '../core/node.js';
import { isBlank } from '../core/values.js';

/** How many `P.form` are running. */
export const OPEN_FORMS = new CallState(() => ({ count: 0 }));

/** Form libraries have `null` for a radio group with no choice, and `NaN` for an empty number. */
function isUntouched(value: unknown, context: Context): boolean {
  return (value === null || Number.isNaN(value)) && (OPEN_FORMS.ifStarted(context)?.count ?? 0) > 0;
}

/** Whether a value that a parser has refused is a form's way of sending nothing. */
export function isRefusedBlank(value: unknown, context: Context): boolean {
  return context.form && !context.hitLimit && (isBlank(value) || isUntouched(value, context));
}

/** What the parser gives for `null` in place of a blank, or `undefined` if it refuses that too. */
export function blankAsNull({ run }: Node, context: Context, name?: string): unknown {
  const result = run(null, context, name);
  return result === FAILED && !context.hitLimit ? undefined : result;
}
