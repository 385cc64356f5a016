import { amended, locationText, withFacts, type Issue } from '../core/issues/issue.js';
import { NOT_VALID, withoutValue, type PendingIssue } from '../core/issues/pending-issue.js';
import { Mark } from '../core/parser/marks.js';
import { printable, REDACTED } from '../core/text/text.js';
import { looksHarmless } from './harmless-values.js';
import type { ViolationIssue } from './options.js';
import { outline, preview } from './preview.js';
import { redacted, withoutOddKeys } from './redaction.js';
import type { Settings } from './settings.js';

export const MAX_NAME_LENGTH = 200;

function patternOf(issue: Issue, keys: Issue['path'], origins: PendingIssue['origins']): string {
  const path = keys.map((key, index) => (typeof key === 'number' || origins[index] === 'client' ? '*' : key));
  return printable(locationText({ ...issue, path }), MAX_NAME_LENGTH);
}

/** An issue's part and path, with indexes and the client's keys as a star: `body:lines/*`. */
export function pathPatternOf({ issue, origins }: PendingIssue): string {
  return patternOf(issue, issue.path, origins);
}

function isValueShown({ marks, received }: PendingIssue, { redact, logValues }: Settings): boolean {
  return logValues && !(marks & Mark.opaque) && looksHarmless(received, redact);
}

/** The issue with nothing of a secret value in its path or message. */
export function withoutSecrets(pending: PendingIssue, settings: Settings): Issue {
  const { issue, quoted } = pending;
  const isSafe = quoted === undefined || isValueShown(pending, settings);
  return (
    redacted(pending, settings.redact) ??
    (isSafe ? issue : amended(issue, { message: withoutValue(issue.message, quoted) }))
  );
}

/** The value gives way to a preview, and secrets are taken out. */
export function safeToShow(pending: PendingIssue, settings: Settings): PendingIssue<ViolationIssue> {
  const { marks, received } = pending;
  const issue = withoutSecrets(pending, settings);
  const isRedacted = marks & Mark.sensitive || redacted(pending, settings.redact);
  const shown = isRedacted ? REDACTED : (isValueShown(pending, settings) ? preview : outline)(received);
  return {
    ...pending,
    received: undefined,
    root: undefined,
    quoted: undefined,
    issue: withFacts({ ...issue, received: shown }, issue.facts),
  };
}

/** For a log, a listener or a report, where a key may be a secret too: JSON that was posted as a form is one key. */
export function safeToKeep(shown: PendingIssue<ViolationIssue>): PendingIssue<ViolationIssue> {
  const { issue, origins, withoutKeys } = shown;
  const message = issue.message === NOT_VALID ? issue.message : (withoutKeys ?? issue.message);
  return {
    ...shown,
    parser: undefined,
    issue: amended(issue, { path: withoutOddKeys(issue.path, origins), message }),
  };
}

/** As `pathPatternOf`, but with the undeclared key itself at its end: `query:colour`. */
export function undeclaredPathOf(pending: PendingIssue, { redact }: Settings): string {
  const { issue, origins } = pending;
  const path = withoutOddKeys((redacted(pending, redact) ?? issue).path, origins);
  return patternOf(issue, path, origins.slice(0, -1));
}

// A version has more digits and signs than a harmless text may, and says nothing of a person.
const VERSION = /\/v?(?:\d{1,3}|20\d\d(?=\.))(?:\.\d{1,3}){0,2}$/;

/** A caller's name, which a client has chosen, as a preview would show it. */
export function shownCaller({ caller, redact, logValues }: Settings): string | undefined {
  if (!caller) return undefined;
  const isShown = logValues && looksHarmless(caller.replace(VERSION, ''), redact);
  return isShown ? printable(caller, MAX_NAME_LENGTH) : outline(caller);
}
