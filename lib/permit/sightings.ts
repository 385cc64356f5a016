import { Mark } from '../core/failure.js';
import { withoutValue, type Finding } from '../core/findings.js';
import { locationText } from '../core/issue.js';
import { printable, REDACTED } from '../core/text.js';
import type { ViolationIssue } from './options.js';
import { outline, preview } from './preview.js';
import { redacted, spellsSecret } from './redaction.js';
import type { Settings } from './settings.js';

/** A finding as it may be shown to a log, a listener or a report. */
export interface Sighting {
  readonly issue: ViolationIssue;
  /** Its part and path, with indexes and the client's keys as a star. */
  readonly pattern: string;
}

export const MAX_NAME_LENGTH = 200;

function patternOf({ issue, origins }: Finding): string {
  const path = issue.path.map((key, index) =>
    typeof key === 'number' || origins[index] === 'client' ? '*' : key,
  );
  return printable(locationText({ ...issue, path }), MAX_NAME_LENGTH);
}

export function sightingOf(finding: Finding, { redact, logValues }: Settings): Sighting {
  const { marks, received, issue } = finding;
  const hidden = redacted(finding, redact);
  const isShown = logValues && !(marks & Mark.opaque) && !spellsSecret(received, redact);
  const show = isShown ? preview : outline;
  const shown = hidden !== undefined || marks & Mark.sensitive ? REDACTED : show(received);
  const safe =
    hidden ??
    (finding.foreign && !isShown ? { ...issue, message: withoutValue(issue.message, received) } : issue);
  return { issue: { ...safe, path: safe.path.slice(), received: shown }, pattern: patternOf(finding) };
}
