import { locationText } from '../core/issues/issue.js';
import { withoutValue, type PendingIssue } from '../core/issues/pending-issue.js';
import { Mark } from '../core/marks.js';
import { printable, REDACTED } from '../core/text.js';
import type { ViolationIssue } from './options.js';
import { outline, preview } from './preview.js';
import { redacted, spellsSecret } from './redaction.js';
import type { Settings } from './settings.js';

export const MAX_NAME_LENGTH = 200;

/** An issue's part and path, with indexes and the client's keys as a star: `body:lines/*`. */
export function pathPatternOf({ issue, origins }: PendingIssue): string {
  const path = issue.path.map((key, index) =>
    typeof key === 'number' || origins[index] === 'client' ? '*' : key,
  );
  return printable(locationText({ ...issue, path }), MAX_NAME_LENGTH);
}

/** For a log, a listener or a report: the value gives way to a preview, and secrets are taken out. */
export function safeToShow(
  pending: PendingIssue,
  { redact, logValues }: Settings,
): PendingIssue<ViolationIssue> {
  const { marks, received, issue } = pending;
  const hidden = redacted(pending, redact);
  const isShown = logValues && !(marks & Mark.opaque) && !spellsSecret(received, redact);
  const show = isShown ? preview : outline;
  const shown = hidden !== undefined || marks & Mark.sensitive ? REDACTED : show(received);
  const safe =
    hidden ?? (isShown ? issue : { ...issue, message: withoutValue(issue.message, pending.quoted) });
  return {
    ...pending,
    received: undefined,
    quoted: undefined,
    issue: { ...safe, path: safe.path.slice(), received: shown },
  };
}
