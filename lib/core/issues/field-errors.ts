import { getOrCreate } from '../get-or-create.js';
import { mistake } from '../mistakes.js';
import { isArray } from '../values.js';
import type { Issue } from './issue.js';

/** The messages by field, as a form shows them: `{ 'lines.0.sku': ['is required'] }`, with `''` for the whole. */
export function fieldErrors(issues: readonly Issue[]): Partial<Record<string, string[]>> {
  if (!isArray(issues)) throw mistake('The argument of fieldErrors', 'an array of issues', issues);
  const byField = new Map<string, string[]>();
  for (const { path, message } of issues)
    getOrCreate(byField, path.join('.'), (): string[] => []).push(message);
  // A plain object, since React sends no other to the client.
  return Object.fromEntries(byField);
}
