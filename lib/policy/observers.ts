import { amended } from '../core/issues/issue.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { ignoreRejection, requireFunction } from '../core/text/mistakes.js';
import type { Counted } from './counted.js';
import { Listeners } from './listeners.js';
import type { Violation, ViolationIssue } from './options.js';
import { pathPatternOf } from './safe-to-show.js';

/** What a guard knows of a request once it has been answered. */
export interface Findings {
  /** The guard would have refused a violation. */
  readonly isEnforced: boolean;
  readonly keepsUndeclared: boolean;
  /** The paths of the fields that the mode 'replace' changes. */
  readonly converted: readonly string[];
  /** It had a body, which no parser read for the watching guard. */
  readonly isUnchecked: boolean;
  /** It had a body, or keys in its query, and no call had a shape for that part. */
  readonly isBodyUnshaped: boolean;
  readonly isQueryUnshaped: boolean;
  /** A `P.from` that offers no JSON Schema has read an object, so nothing is known of its undeclared keys. */
  readonly hasHiddenKeys: boolean;
  /** One of these or a violation would keep its route from being ready, but the application refused it anyway. */
  readonly isExcused: boolean;
}

/** A violation, as observers hear of it. */
export interface Heard {
  readonly label: string | undefined;
  readonly caller: string | undefined;
  readonly action: Violation['action'];
  /** What is counted apart from other violations: a guard has refused the call, or only the next rules would. */
  readonly apart: 'refused' | 'shadowed' | undefined;
  readonly shown: readonly PendingIssue<ViolationIssue>[];
  /** From a watching guard: whether the application then answers with 400 or above. */
  readonly isRefused: Promise<boolean> | undefined;
  /** No earlier call on its request has had a violation under this label. */
  readonly isFirst: boolean;
  /** The issues of a kind that no such call has had. */
  readonly news: readonly PendingIssue<ViolationIssue>[];
}

/** Hears every call of `permit` and `permitRequest`, and every violation. */
export interface Observer {
  call?(label: string | undefined): void;
  findings?(label: string | undefined, findings: Findings): void;
  /** These labels have a shape in `guardAll`. */
  expected?(labels: Iterable<string>): void;
  /** This label may stand for several routes. */
  vague?(label: string): void;
  undeclared?(label: string | undefined, paths: readonly string[]): void;
  violation(heard: Heard): unknown;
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

export function noteFindings(counted: Counted, found: Findings): void {
  const findings: Findings = {
    isEnforced: found.isEnforced,
    keepsUndeclared: found.keepsUndeclared,
    converted: counted.news('converted', found.converted),
    isUnchecked: found.isUnchecked && counted.isFirst('unchecked'),
    isBodyUnshaped: found.isBodyUnshaped && counted.isFirst('unshaped body'),
    isQueryUnshaped: found.isQueryUnshaped && counted.isFirst('unshaped query'),
    hasHiddenKeys: found.hasHiddenKeys && counted.isFirst('hidden keys'),
    isExcused: found.isExcused && counted.isFirst('excused'),
  };
  for (const observer of observers.all) observer.findings?.(counted.label, findings);
}

export function noteVague(label: string): void {
  for (const observer of observers.all) observer.vague?.(label);
}

export function countsUndeclared(): boolean {
  return observers.all.some((observer) => observer.undeclared !== undefined);
}

export function noteUndeclared(label: string | undefined, paths: readonly string[], counted?: Counted): void {
  if (paths.length === 0) return;
  const distinct = paths.length === 1 ? paths : [...new Set(paths)];
  const news = counted?.news('undeclared', distinct) ?? distinct;
  for (const observer of observers.all) observer.undeclared?.(label, news);
}

export function noteViolation(violation: Omit<Heard, 'isFirst' | 'news'>, counted?: Counted): void {
  const { label, caller, action, apart, shown, isRefused } = violation;
  const topicOf = (one: PendingIssue): string => `${one.issue.code} ${pathPatternOf(one)}`;
  // Spelled out, since a spread takes a twentieth of the time of a violation.
  const heard = {
    label,
    caller,
    action,
    apart,
    shown,
    isRefused,
    isFirst: counted?.isFirst(apart ?? (action === 'warn' ? 'warning' : 'violation')) ?? true,
    news: counted?.news(`${apart ?? 'other'} issue`, shown, topicOf) ?? shown,
  };
  for (const observer of observers.all) shielded(() => observer.violation(heard));
}

/** Each receiver gets issues of its own, so that none can change what another sees. */
export function violationOf({
  label,
  caller,
  shown,
}: Pick<Heard, 'label' | 'caller' | 'shown'>): Omit<Violation, 'action'> {
  return {
    ...(label !== undefined && { label }),
    ...(caller !== undefined && { caller }),
    issues: shown.map(({ issue }) => amended(issue, { path: issue.path.slice() })),
  };
}

/** Calls the listener with every violation of `permit`, under every policy. It returns a function that unsubscribes. */
export function onViolation(listener: (violation: Violation) => unknown): () => void {
  requireFunction('The argument of onViolation', listener);
  return observers.add({
    violation: (heard) =>
      listener({
        ...violationOf(heard),
        action: heard.action,
        ...(heard.apart === 'shadowed' && { shadow: true }),
      }),
  });
}
