import { ignoreRejection, mistake } from '../text/mistakes.js';
import { amended, type Issue, type TranslatableIssue } from './issue.js';

/** What `translate` makes of an issue's message, or else the English. */
export function translatedMessage(issue: Issue, translate: (issue: TranslatableIssue) => unknown): string {
  // A copy, which also has facts if the issue is one that the application wrote.
  const message = translate(amended(issue, { path: issue.path.slice() }));
  ignoreRejection(message);
  if (message && typeof message !== 'string')
    throw mistake('The result of translate', 'a string or undefined', message);
  return typeof message === 'string' && message !== '' ? message : issue.message;
}
