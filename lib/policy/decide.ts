import { parameterError } from '../core/issues/errors.js';
import { amended, asIssues, type Issue, MAX_ISSUES } from '../core/issues/issue.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { ignoreRejection } from '../core/text/mistakes.js';
import type { Counted } from './counted.js';
import { logIssues } from './log.js';
import {
  countsUndeclared,
  type Heard,
  isObserved,
  noteUndeclared,
  noteViolation,
  violationOf,
} from './observers.js';
import type { ViolationIssue } from './options.js';
import { withPrivateMarked } from './private-places.js';
import { redacted } from './redaction.js';
import { safeToKeep, safeToShow, shownCaller, undeclaredPathOf, withoutSecrets } from './safe-to-show.js';
import type { Settings } from './settings.js';

type Action = 'raise' | 'log' | 'ignore';

function decide(shown: readonly PendingIssue<ViolationIssue>[], settings: Settings): Action {
  const { onInvalid, label } = settings;
  const answer: unknown =
    typeof onInvalid === 'function'
      ? onInvalid(violationOf({ label, caller: shownCaller(settings), shown }))
      : onInvalid;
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

function tell(
  { action, apart, shown }: Pick<Heard, 'action' | 'apart' | 'shown'>,
  settings: Settings,
  { isRefused, counted }: RequestTerms = {},
): void {
  if (shown.length > 0 && isObserved())
    noteViolation(
      { action, apart, shown, label: settings.label, caller: shownCaller(settings), isRefused },
      counted,
    );
}

/** Logs and counts what the next rules would refuse. No policy has a say, since the call has passed. */
export function tellShadow(pending: readonly PendingIssue[], settings: Settings, terms?: RequestTerms): void {
  if (pending.length === 0) return;
  const listed = withPrivateMarked(firstHundred(pending), settings.redact);
  const shown = listed.map((one) => safeToKeep(safeToShow(one, settings)));
  tell({ action: 'log', apart: 'shadowed', shown }, settings, terms);
  logIssues(shown, settings, terms?.whole, true);
}

/** Decides, tells the observers, writes the log line, and throws what the policy does not let pass. */
export function applyPolicy(
  pending: readonly PendingIssue[],
  settings: Settings,
  terms?: RequestTerms,
): void {
  const { action, findings, thrown } = judge(
    pending.filter(({ stripped }) => !stripped),
    settings,
    terms?.isWatching === true,
  );

  const stripped = pending.filter((one) => one.stripped).slice(0, MAX_ISSUES);
  const warnings = warningsAbout(stripped, settings);
  const apart = settings.isGuard && thrown.length > 0 ? 'refused' : undefined;
  tell({ action: thrown.length > 0 ? 'raise' : action, apart, shown: shownOf(findings) }, settings, terms);
  tell({ action: 'warn', apart, shown: shownOf(warnings) }, settings, terms);
  const rejected = findings.flatMap((one) =>
    settings.notesUndeclared && one.pending.issue.kind === 'unrecognized' ? one.pending : [],
  );
  const undeclared = countsUndeclared() && apart === undefined ? [...rejected, ...stripped] : [];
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
