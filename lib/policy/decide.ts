import { parameterError } from '../core/issues/errors.js';
import { amended, asIssues, MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { ignoreRejection } from '../core/text/mistakes.js';
import { logIssues } from './log.js';
import { isObserved, noteUndeclared, noteViolation, violationOf } from './observers.js';
import type { ViolationIssue } from './options.js';
import { withPrivateMarked } from './private-places.js';
import { redacted } from './redaction.js';
import { safeToKeep, safeToShow, withoutSecrets } from './safe-to-show.js';
import type { Settings } from './settings.js';

type Action = 'raise' | 'log' | 'ignore';

function decide(shown: readonly PendingIssue<ViolationIssue>[], { onInvalid, label }: Settings): Action {
  const answer: unknown = typeof onInvalid === 'function' ? onInvalid(violationOf(label, shown)) : onInvalid;
  ignoreRejection(answer);
  return answer === 'log' || answer === 'ignore' ? answer : 'raise';
}

/** The first 100, with room made for the fatal ones, which may come later. */
function firstHundred(all: readonly PendingIssue[]): readonly PendingIssue[] {
  if (all.length <= MAX_ISSUES) return all;
  let room = MAX_ISSUES - all.filter(({ fatal }) => fatal).length;
  return all.filter(({ fatal }) => fatal || room-- > 0).slice(0, MAX_ISSUES);
}

/** A client sees the keys that it sent, but errors are logged too, so no message may quote a secret. */
function issueForError(pending: PendingIssue, { redact }: Settings): Issue {
  const hidden = pending.quoted === undefined ? undefined : redacted(pending, redact);
  return hidden === undefined ? pending.issue : amended(pending.issue, { message: hidden.message });
}

/** What `permitRequest`, `guard` and an endpoint's answer add to a decision. */
export interface RequestTerms {
  /** The status of the error, if not 400. */
  readonly status: number | undefined;
  /** Nothing throws, not even a fatal issue. */
  readonly isWatching: boolean;
  /** Whether the application goes on to refuse a watched request itself. */
  readonly isRefused?: Promise<boolean>;
  /** Hears of what was logged, ignored or stripped instead of refused, even if other issues then throw. */
  readonly onTolerated: ((issues: readonly Issue[]) => void) | undefined;
  /** What a log line calls the value itself, if not `(params)`. */
  readonly whole?: string;
  /** Makes what is thrown in place of a `ParameterError`. */
  readonly errorFor?: (first: PendingIssue, more: number) => Error;
}

/** Decides, tells the observers, writes the log line, and throws what the policy does not let pass. */
export function applyPolicy(
  pending: readonly PendingIssue[],
  settings: Settings,
  terms?: RequestTerms,
): void {
  const { label } = settings;
  const all = pending.filter(({ stripped }) => !stripped);
  const isSeen = settings.lenient || isObserved();
  const listed = isSeen ? withPrivateMarked(firstHundred(all), settings.redact) : firstHundred(all);
  const noted = pending.filter(({ stripped }) => stripped).slice(0, MAX_ISSUES);
  const previewed = isSeen ? listed.map((one) => safeToShow(one, settings)) : [];
  const shown = previewed.map(safeToKeep);
  const warns = settings.unknown === 'warn';
  const warnings = warns ? noted.map((one) => safeToKeep(safeToShow(one, settings))) : [];
  const action = listed.length === 0 ? 'ignore' : decide(previewed, settings);
  const isFatal = ({ fatal }: PendingIssue): boolean => fatal && terms?.isWatching !== true;
  const raised = action === 'raise' ? all.slice(0, MAX_ISSUES) : listed.filter(isFatal);

  if (listed.length > 0) noteViolation(label, raised.length > 0 ? 'raise' : action, shown, terms?.isRefused);
  if (warnings.length > 0) noteViolation(label, 'warn', warnings, terms?.isRefused);
  const rejected = settings.notesUndeclared
    ? listed.filter(({ issue }) => issue.kind === 'unrecognized')
    : [];
  noteUndeclared(label, [...rejected, ...noted], settings);
  // The error of a request goes to its client, so the log is the only place where a team would see it.
  const logged = action === 'log' ? shown.filter(({ fatal }) => !fatal || terms !== undefined) : [];
  if (logged.length + warnings.length > 0) logIssues([...logged, ...warnings], settings, terms?.whole);
  if (terms?.onTolerated !== undefined) {
    const passed = action === 'raise' ? [] : listed.filter(({ fatal }) => !fatal);
    terms.onTolerated([...passed, ...(warns ? noted : [])].map((one) => withoutSecrets(one, settings)));
  }

  if (terms?.errorFor && raised[0]) throw terms.errorFor(raised[0], raised.length - 1);
  const issues = raised.map((one) => issueForError(one, settings));
  if (issues.length > 0) throw parameterError(asIssues(issues), terms?.status);
}
