import { amended } from '../core/issues/issue.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { ignoreRejection, requireFunction } from '../core/mistakes.js';
import { Listeners } from './listeners.js';
import type { Violation, ViolationIssue } from './options.js';
import { undeclaredPathOf } from './safe-to-show.js';

/** Hears every call of `permit` and `permitRequest`, and every violation. */
export interface Observer {
  call?(label: string | undefined): void;
  /** A watching guard has found no body to look at, though one was sent. */
  unchecked?(label: string | undefined): void;
  undeclared?(label: string | undefined, paths: ReadonlySet<string>): void;
  violation(
    label: string | undefined,
    action: Violation['action'],
    shown: readonly PendingIssue<ViolationIssue>[],
  ): unknown;
}

export const observers = new Listeners<Observer>();

export function isObserved(): boolean {
  return observers.all.length > 0;
}

/** Runs a logger or listener, whose failure must never be the request's. */
export function shielded(notify: () => unknown): void {
  try {
    ignoreRejection(notify());
  } catch {
    // There is nowhere to report it: the log may be what failed.
  }
}

export function noteCall(label: string | undefined): void {
  for (const observer of observers.all) observer.call?.(label);
}

export function noteUnchecked(label: string | undefined): void {
  for (const observer of observers.all) observer.unchecked?.(label);
}

export function countsUndeclared(): boolean {
  return observers.all.some((observer) => observer.undeclared !== undefined);
}

export function noteUndeclared(
  label: string | undefined,
  shown: readonly PendingIssue<ViolationIssue>[],
): void {
  if (shown.length === 0 || !countsUndeclared()) return;
  const paths = new Set(shown.map(undeclaredPathOf));
  for (const observer of observers.all) observer.undeclared?.(label, paths);
}

export function noteViolation(
  label: string | undefined,
  action: Violation['action'],
  shown: readonly PendingIssue<ViolationIssue>[],
): void {
  for (const observer of observers.all) shielded(() => observer.violation(label, action, shown));
}

/** Each receiver gets issues of its own, so that none can change what another sees. */
export function violationOf(
  label: string | undefined,
  shown: readonly PendingIssue<ViolationIssue>[],
): Omit<Violation, 'action'> {
  return {
    ...(label !== undefined && { label }),
    issues: shown.map(({ issue }) => amended(issue, { path: issue.path.slice() })),
  };
}

/** Calls the listener with every violation of `permit`, under every policy. It returns a function that unsubscribes. */
export function onViolation(listener: (violation: Violation) => unknown): () => void {
  requireFunction('The argument of onViolation', listener);
  return observers.add({
    violation: (label, action, shown) => listener({ ...violationOf(label, shown), action }),
  });
}
