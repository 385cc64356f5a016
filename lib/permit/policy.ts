import { parameterError } from '../core/errors.js';
import type { Finding } from '../core/findings.js';
import { asIssues, MAX_ISSUES, type Issue } from '../core/issue.js';
import { ignoreRejection } from '../core/mistakes.js';
import { logSightings } from './log.js';
import { isObserved, noteViolation, violationOf } from './observers.js';
import type { Reading } from './read.js';
import { redacted } from './redaction.js';
import type { Settings } from './settings.js';
import { sightingOf, type Sighting } from './sightings.js';

type Action = 'raise' | 'log' | 'ignore';

function decide(sightings: readonly Sighting[], { onInvalid, label }: Settings): Action {
  const answer: unknown =
    typeof onInvalid === 'function' ? onInvalid(violationOf(label, sightings)) : onInvalid;
  ignoreRejection(answer);
  return answer === 'log' || answer === 'ignore' ? answer : 'raise';
}

/** The first 100, with room made for the fatal ones, which may come later. */
function firstHundred(findings: readonly Finding[]): readonly Finding[] {
  if (findings.length <= MAX_ISSUES) return findings;
  let room = MAX_ISSUES - findings.filter(({ fatal }) => fatal).length;
  return findings.filter(({ fatal }) => fatal || room-- > 0).slice(0, MAX_ISSUES);
}

/** A client sees the keys that it sent, but errors are logged too, so no message may quote a secret. */
function issueForError(finding: Finding, { redact }: Settings): Issue {
  const hidden = finding.foreign ? redacted(finding, redact) : undefined;
  return hidden === undefined ? finding.issue : { ...finding.issue, message: hidden.message };
}

/** What the policy makes of a reading. */
export interface Verdict {
  /** What to throw. */
  readonly error: Error | undefined;
  /** What was logged, ignored or stripped instead of refused, as it may be shown. */
  readonly tolerated: readonly Issue[];
}

/** Applies the policy: decides, tells the observers, and writes the log line. */
export function judge(
  { findings: all, stripped }: Omit<Reading, 'value'>,
  settings: Settings,
  status?: number,
): Verdict {
  const findings = firstHundred(all);
  const isSeen = settings.lenient || isObserved();
  const sightings = isSeen ? findings.map((finding) => sightingOf(finding, settings)) : [];
  const warnings = stripped.slice(0, MAX_ISSUES).map((finding) => sightingOf(finding, settings));
  const action = findings.length === 0 ? 'ignore' : decide(sightings, settings);
  const raised = action === 'raise' ? all.slice(0, MAX_ISSUES) : findings.filter(({ fatal }) => fatal);

  if (findings.length > 0) noteViolation(settings.label, raised.length > 0 ? 'raise' : action, sightings);
  if (warnings.length > 0) noteViolation(settings.label, 'warn', warnings);
  const passed = sightings.filter((_sighting, index) => !findings[index]?.fatal);
  const logged = action === 'log' ? passed : [];
  if (logged.length + warnings.length > 0) logSightings([...logged, ...warnings], settings);

  const issues = raised.map((finding) => issueForError(finding, settings));
  return {
    error: issues.length > 0 ? parameterError(asIssues(issues), status) : undefined,
    tolerated: [...(action === 'raise' ? [] : passed), ...warnings].map(({ issue }) => issue),
  };
}
