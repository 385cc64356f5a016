import { IS_ASYNCHRONOUS } from '../text/mistakes.js';
import { isPlainName } from '../text/text.js';
import { ParameterError } from './errors.js';
import { general, type IssueTemplate } from './issue-template.js';
import { leaf } from './parse-failure.js';
import { type PendingIssue, pendingIssuesOf } from './pending-issue.js';

/** The issue of a callback's error, where that must fail no call. The error's message may quote a value. */
export function templateOfThrown(error: unknown): IssueTemplate {
  if (error instanceof TypeError && error.message.endsWith(IS_ASYNCHRONOUS)) {
    const message = `could not be checked, since a rule is asynchronous. ${error.message}`;
    return { ...general('invalid', message), code: 'asynchronous' };
  }
  const name = error instanceof Error && isPlainName(error.name) ? error.name : 'a value';
  return general('invalid', `could not be checked, since a callback threw ${name}`);
}

/** The same, or that of a body which cannot be read. */
export function pendingOfThrown(error: unknown): PendingIssue[] {
  const [issue] = error instanceof ParameterError ? error.issues : [];
  const template = issue?.in ? general(issue.kind, issue.message, issue.facts) : templateOfThrown(error);
  return pendingIssuesOf(leaf(template, undefined));
}
