import { FAILED, type Context, type Failed, type Run } from '../../core/context.js';
import type { IssueTemplate } from '../../core/issues/issue-template.js';
import { following } from '../../core/issues/parse-failure.js';
import { Unreadable } from '../../core/issues/unreadable.js';

/**
 * Refuses a value that is not the container's type. If it is a form's structure with one unreadable
 * key, `read` still reads the others, so that log-only mode loses none of them.
 */
export function failAsWrongType(
  template: IssueTemplate,
  value: unknown,
  context: Context,
  read: Run,
): Failed {
  if (!(value instanceof Unreadable && value.isOneKey && value.fallback !== undefined))
    return context.fail(template, value);
  const result = read(value.fallback, context);
  const earlier = result === FAILED ? context.failure : undefined;
  context.fail(template, value);
  const salvage = earlier === undefined ? result : earlier.salvage;
  return context.failWith({ ...following(earlier, context.failure), salvage });
}
