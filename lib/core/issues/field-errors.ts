import { mistake, requireFunction } from '../text/mistakes.js';
import { getOrCreate } from '../values/get-or-create.js';
import { isArray } from '../values/values.js';
import type { Issue, TranslatableIssue } from './issue.js';
import { translatedMessage } from './translation.js';

/** The messages by field, as a form shows them: `{ 'lines.0.sku': ['is required'] }`, with `''` for the whole. `translate` gives a message of your own, or `undefined`. */
export function fieldErrors(
  issues: readonly Issue[],
  translate?: (issue: TranslatableIssue) => string | undefined,
): Partial<Record<string, string[]>> {
  if (!isArray(issues)) throw mistake('The argument of fieldErrors', 'an array of issues', issues);
  if (translate !== undefined) requireFunction('The second argument of fieldErrors', translate);
  const byField = new Map<string, string[]>();
  for (const issue of issues) {
    const message = translate === undefined ? issue.message : translatedMessage(issue, translate);
    getOrCreate(byField, issue.path.join('.'), (): string[] => []).push(message);
  }
  // A plain object, since React sends no other to the client.
  return Object.fromEntries(byField);
}
