import { parameterError } from '../core/issues/errors.js';
import { amended, asIssues, MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { ignoreRejection } from '../core/text/mistakes.js';
import type { Counted } from './counted.js';
import { logIssues } from './log.js';
import { countsUndeclared, isObserved, noteUndeclared, noteViolation, violationOf } from './observers.js';
import type { Violation, ViolationIssue } from './options.js';
import { withPrivateMarked } from './private-places.js';
import { redacted } from './redaction.js';
import { safeToKeep, safeToShow, undeclaredPathOf, withoutSecrets } from './safe-to-show.js';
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
  const hidden =
    (pending.quoted ?? pending.withoutKeys) === undefined ? undefined : redacted(pending, redact);
  return hidden === undefined ? pending.issue : amended(pending.issue, { message: hidden.message });
}

/** What `permitRequest`, `guard` and an endpoint's answer add to a decision. */
export interface RequestTerms {
  /** The status of the error, if not 400. */
  readonly status?: number | undefined;
  /** Nothing throws, not even a fatal issue. */
  readonly isWatching?: boolean;
  readonly counted?: Counted;
  /** Whether the application goes on to refuse a watched request itself. */
  readonly isRefused?: Promise<boolean>;
  /** Hears of what was logged, ignored or stripped instead of refused, even if other issues then throw. */
  readonly onTolerated?: ((issues: readonly Issue[]) => void) | undefined;
  /** What a log line calls the value itself, if not `(params)`. */
  readonly whole?: string;
  /** Makes what is thrown in place of a `ParameterError`. */
  readonly errorFor?: (first: PendingIssue, more: number) => Error;
}

/** An issue, and what may be shown of it outside the call. */
interface Finding {
  readonly pending: PendingIssue;
  readonly shown: PendingIssue<ViolationIssue>;
}

/** The violations of a call, and what the policy does about them. */
interface Verdict {
  readonly action: Action;
  readonly findings: readonly Finding[];
  /** Those that are thrown. Under `'log'`, that is the fatal ones. */
  readonly thrown: readonly PendingIssue[];
}

const NO_VIOLATION: Verdict = { action: 'ignore', findings: [], thrown: [] };

function judge(violations: readonly PendingIssue[], settings: Settings, isWatching: boolean): Verdict {
  if (violations.length === 0) return NO_VIOLATION;
  // A preview takes time, and a call that only throws shows none.
  const listed =
    settings.lenient || isObserved() ? withPrivateMarked(firstHundred(violations), settings.redact) : [];
  const previews = listed.map((pending) => ({ pending, shown: safeToShow(pending, settings) }));
  const action = decide(
    previews.map(({ shown }) => shown),
    settings,
  );
  return {
    action,
    findings: previews.map(({ pending, shown }) => ({ pending, shown: safeToKeep(shown) })),
    thrown:
      action === 'raise'
        ? violations.slice(0, MAX_ISSUES)
        : listed.filter(({ fatal }) => fatal && !isWatching),
  };
}

/** The keys that `unknown: 'warn'` has stripped. Under any other option, they are only noted for a report. */
function warningsAbout(stripped: readonly PendingIssue[], settings: Settings): Finding[] {
  if (settings.unknown !== 'warn') return [];
  return stripped.map((pending) => ({ pending, shown: safeToKeep(safeToShow(pending, settings)) }));
}

const shownOf = (findings: readonly Finding[]): Finding['shown'][] => findings.map(({ shown }) => shown);

function tellObservers(
  { action, findings, thrown }: Verdict,
  warnings: readonly Finding[],
  { label }: Settings,
  terms?: RequestTerms,
): void {
  const tell = (what: Violation['action'], told: readonly Finding[]): void =>
    noteViolation({ label, action: what, shown: shownOf(told), isRefused: terms?.isRefused }, terms?.counted);
  if (findings.length > 0) tell(thrown.length > 0 ? 'raise' : action, findings);
  if (warnings.length > 0) tell('warn', warnings);
}

/** Decides, tells the observers, writes the log line, and throws what the policy does not let pass. */
export function applyPolicy(
  pending: readonly PendingIssue[],
  settings: Settings,
  terms?: RequestTerms,
): void {
  const verdict = judge(
    pending.filter(({ stripped }) => !stripped),
    settings,
    terms?.isWatching === true,
  );
  const { action, findings, thrown } = verdict;
  const stripped = pending.filter((one) => one.stripped).slice(0, MAX_ISSUES);
  const warnings = warningsAbout(stripped, settings);
  tellObservers(verdict, warnings, settings, terms);
  const rejected = findings.flatMap((one) =>
    settings.notesUndeclared && one.pending.issue.kind === 'unrecognized' ? one.pending : [],
  );
  const undeclared = countsUndeclared() ? [...rejected, ...stripped] : [];
  noteUndeclared(
    settings.label,
    undeclared.map((one) => undeclaredPathOf(one, settings)),
    terms?.counted,
  );

  const tolerated = action === 'raise' ? [] : findings.filter((one) => !one.pending.fatal);
  // The error of a request goes to its client, so the log is the only place where a team would see it.
  const logged = [...(action !== 'log' ? [] : terms ? findings : tolerated), ...warnings];
  if (logged.length > 0) logIssues(shownOf(logged), settings, terms?.whole);
  terms?.onTolerated?.([...tolerated, ...warnings].map((one) => withoutSecrets(one.pending, settings)));

  const [first] = thrown;
  if (first === undefined) return;
  throw (
    terms?.errorFor?.(first, thrown.length - 1) ??
    parameterError(asIssues(thrown.map((one) => issueForError(one, settings))), terms?.status)
  );
}
