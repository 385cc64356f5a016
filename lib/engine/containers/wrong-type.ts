import { FAILED, type Context, type Run } from '../../core/call/context.js';
import type { IssueTemplate } from '../../core/issues/issue-template.js';
import { following } from '../../core/issues/parse-failure.js';
import { Unreadable } from '../../core/issues/unreadable.js';
import { jsonInPart, readJsonPart } from '../../form/json-parts.js';

/**
 * Refuses a value that is not the container's type. A multipart body's JSON part is read instead.
 * If it is a form's structure with one unreadable key, `read` still reads the others, so that
 * log-only mode loses none of them.
 */
export function failAsWrongType(
  template: IssueTemplate,
  value: unknown,
  context: Context,
  read: Run,
): unknown {
  const json = jsonInPart(value, context);
  if (json !== undefined) return readJsonPart(json, read, template, context);
  if (!(value instanceof Unreadable && value.isOneKey && value.fallback !== undefined))
    return context.fail(template, value);
  const result = read(value.fallback, context);
  const earlier = result === FAILED ? context.failure : undefined;
  context.fail(template, value);
  const salvage = earlier === undefined ? result : earlier.salvage;
  return context.failWith({ ...following(earlier, context.failure), salvage });
}
