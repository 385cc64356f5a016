import { FAILED, type Context } from '../core/context.js';
import type { Node } from '../core/node.js';
import { isBlank } from '../core/values.js';

/** Whether a value that a parser has refused is a form's way of sending nothing. */
export function isRefusedBlank(value: unknown, context: Context): boolean {
  return context.form && !context.hitLimit && isBlank(value);
}

/** What the parser gives for `null` in place of a blank, or `undefined` if it refuses that too. */
export function blankAsNull({ run }: Node, context: Context, name?: string): unknown {
  const result = run(null, context, name);
  return result === FAILED && !context.hitLimit ? undefined : result;
}
