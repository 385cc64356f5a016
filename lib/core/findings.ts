import { isFatal, Mark, type Failure, type KeyOrigin } from './failure.js';
import { asIssues, MAX_ISSUES, type Issue, type Issues } from './issue.js';
import type { Problem } from './problem.js';
import { REDACTED, textOf } from './text.js';

/** An issue with what policies and logs need to know about it. It never leaves the library. */
export interface Finding {
  readonly issue: Issue;
  readonly received: unknown;
  readonly marks: number;
  /** It raises under every policy. */
  readonly fatal: boolean;
  /** Its message comes from a user's code, and may quote the value. */
  readonly foreign: boolean;
  /** For each step of the path, who chose the key. */
  readonly origins: readonly KeyOrigin[];
}

/** The links from the root to a leaf, innermost first. */
interface Route {
  readonly key: string | number;
  readonly origin: KeyOrigin;
  readonly outer: Route | undefined;
  readonly length: number;
}

type Describe<T> = (problem: Problem, route: Route | undefined, received: unknown, marks: number) => T;

/** A key inside a secret value, which is part of the secret unless it is the shape's or a position. */
export function concealed(key: string | number, origin: KeyOrigin | undefined): string | number {
  return origin === 'shape' || (origin === 'unknown' && typeof key === 'number') ? key : REDACTED;
}

/** Lists the first 100 leaves in order, and after those only fatal ones. */
function collect<T>(
  failure: Failure,
  outer: Route | undefined,
  outerMarks: number,
  describe: Describe<T>,
  found: T[],
): T[] {
  const { problem, inner, earlier, origin } = failure;
  const marks = outerMarks | failure.marks;
  if (earlier !== undefined) collect(earlier, outer, marks, describe, found);
  if (found.length >= MAX_ISSUES) {
    const fatal = failure.fatal > 0 || (marks & Mark.enforced) !== 0;
    if (!fatal || found.length >= 2 * MAX_ISSUES) return found;
  }
  if (problem !== undefined) found.push(describe(problem, outer, failure.received, marks));
  else if (inner !== undefined) {
    const key = marks & Mark.sensitive ? concealed(failure.key, origin) : failure.key;
    const length = outer === undefined ? 1 : outer.length + 1;
    collect(inner, { key, origin, outer, length }, marks, describe, found);
  }
  return found;
}

/** A message from outside the library, unless it quotes the value. */
export function withoutValue(message: string, received: unknown): string {
  const quotable = ['string', 'number', 'bigint'].includes(typeof received) && received !== '';
  return quotable && message.includes(String(received)) ? 'is not valid' : message;
}

const toIssue: Describe<Issue> = (problem, route, received, marks) => {
  const path = new Array<string | number>(route === undefined ? 0 : route.length);
  for (let step = route; step !== undefined; step = step.outer) path[step.length - 1] = step.key;
  let message = textOf(problem.message);
  if (marks & Mark.sensitive && problem.foreign) message = withoutValue(message, received);
  return { kind: problem.kind, code: problem.code, path, message };
};

const toFinding: Describe<Finding> = (problem, route, received, marks) => {
  const origins: KeyOrigin[] = [];
  for (let step = route; step !== undefined; step = step.outer) origins.push(step.origin);
  return {
    issue: toIssue(problem, route, received, marks),
    received,
    marks,
    fatal: isFatal(problem) || (marks & Mark.enforced) !== 0,
    foreign: problem.foreign === true,
    origins: origins.reverse(),
  };
};

export function issuesOf(failure: Failure): Issues {
  const issues = collect(failure, undefined, Mark.none, toIssue, []);
  if (issues.length > MAX_ISSUES) issues.length = MAX_ISSUES;
  return asIssues(issues);
}

export function findingsOf(failure: Failure): Finding[] {
  return collect(failure, undefined, Mark.none, toFinding, []);
}
