import type { PendingIssue } from '../core/issues/pending-issue.js';
import { ignoreRejection, requireFunction } from '../core/mistakes.js';
import type { Violation, ViolationIssue } from './options.js';

/** Hears every call of `permit` and `permitRequest`, and every violation. */
export interface Observer {
  call?(label: string | undefined): void;
  violation(
    label: string | undefined,
    action: Violation['action'],
    shown: readonly PendingIssue<ViolationIssue>[],
  ): unknown;
}

// Replaced, never changed, so that an observer may unsubscribe while it is called.
let observers: readonly Observer[] = [];

export function observe(observer: Observer): () => void {
  observers = [...observers, observer];
  return () => {
    observers = observers.filter((other) => other !== observer);
  };
}

export function isObserved(): boolean {
  return observers.length > 0;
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
  for (const observer of observers) observer.call?.(label);
}

export function noteViolation(
  label: string | undefined,
  action: Violation['action'],
  shown: readonly PendingIssue<ViolationIssue>[],
): void {
  for (const observer of observers) shielded(() => observer.violation(label, action, shown));
}

/** Each receiver gets issues of its own, so that none can change what another sees. */
export function violationOf(
  label: string | undefined,
  shown: readonly PendingIssue<ViolationIssue>[],
): Omit<Violation, 'action'> {
  return {
    ...(label !== undefined && { label }),
    issues: shown.map(({ issue }) => ({ ...issue, path: issue.path.slice() })),
  };
}

/** Calls the listener with every violation of `permit`, under every policy. It returns a function that unsubscribes. */
export function onViolation(listener: (violation: Violation) => unknown): () => void {
  requireFunction('The argument of onViolation', listener);
  return observe({
    violation: (label, action, shown) => listener({ ...violationOf(label, shown), action }),
  });
}
