import { Mark } from '../parser/marks.js';
import type { Node } from '../parser/node.js';
import { REDACTED, textOf } from '../text/text.js';
import { factsFor, type IssueTemplate } from './issue-template.js';
import { asIssues, createIssue, MAX_ISSUES, type Issue, type Issues } from './issue.js';
import { isFatal, type KeyOrigin, type ParseFailure } from './parse-failure.js';

/** An issue after parsing, with what the policy needs to decide on it. It never leaves the library. */
export interface PendingIssue<Shown extends Issue = Issue> {
  readonly issue: Shown;
  /** The value as it was sent, which may be a secret. */
  readonly received: unknown;
  /** The input that the path leads into, where it is known. */
  readonly root: unknown;
  /** The parser that the path leads into, where it is known. It has the names of the fields. */
  readonly parser: Node | undefined;
  readonly marks: number;
  /** It raises under every policy. */
  readonly fatal: boolean;
  /** It is an undeclared key that was only noted, as under `unknown: 'warn'`, and is never thrown. */
  readonly stripped: boolean;
  /** From its template. */
  readonly quoted: unknown;
  readonly withoutKeys: string | undefined;
  /** For each step of the path, who chose the key. */
  readonly origins: readonly KeyOrigin[];
}

/** The keys that lead to a leaf, innermost first. Leaves of one container share the outer ones. */
interface Route {
  readonly key: string | number;
  readonly origin: KeyOrigin;
  readonly outer: Route | undefined;
  readonly length: number;
}

type Describe<T> = (template: IssueTemplate, route: Route | undefined, received: unknown, marks: number) => T;

/** A key inside a secret value, as it may be shown: one that the client may have chosen is part of the secret. */
export function concealed(key: string | number, origin: KeyOrigin | undefined): string | number {
  return origin === 'shape' || (origin === 'unknown' && typeof key === 'number') ? key : REDACTED;
}

/** Lists the first 100 leaves in order, and after those only fatal ones. */
function collect<T>(
  failure: ParseFailure,
  outer: Route | undefined,
  outerMarks: number,
  describe: Describe<T>,
  found: T[],
): T[] {
  let route = outer;
  let marks = outerMarks;
  for (let one: ParseFailure | undefined = failure; one !== undefined; one = one.inner) {
    const { template, earlier, origin } = one;
    marks |= one.marks;
    if (earlier !== undefined) collect(earlier, route, marks, describe, found);
    if (found.length >= MAX_ISSUES) {
      const fatal = one.fatal > 0 || (marks & Mark.enforced) !== 0;
      if (!fatal || found.length >= 2 * MAX_ISSUES) break;
    }
    if (template !== undefined) found.push(describe(template, route, one.received, marks));
    else {
      const key = marks & Mark.sensitive ? concealed(one.key, origin) : one.key;
      route = { key, origin, outer: route, length: route === undefined ? 1 : route.length + 1 };
    }
  }
  return found;
}

/** Stands for a message that quotes what must not be shown. */
export const NOT_VALID = 'is not valid';

/** The message, unless it quotes the value. */
export function withoutValue(message: string, received: unknown): string {
  const quotable = ['string', 'number', 'bigint'].includes(typeof received) && received !== '';
  return quotable && message.includes(String(received)) ? NOT_VALID : message;
}

const toIssue: Describe<Issue> = (template, route, _received, marks) => {
  const path = new Array<string | number>(route === undefined ? 0 : route.length);
  for (let step = route; step !== undefined; step = step.outer) path[step.length - 1] = step.key;
  let message = textOf(template.message);
  if (marks & Mark.sensitive) message = withoutValue(template.withoutKeys ?? message, template.quoted);
  return createIssue(template.kind, template.code, path, message, factsFor(template));
};

const toPendingIn =
  (root: unknown, parser: Node | undefined): Describe<PendingIssue> =>
  (template, route, received, marks) => {
    const origins: KeyOrigin[] = [];
    for (let step = route; step !== undefined; step = step.outer) origins.push(step.origin);
    return {
      issue: toIssue(template, route, received, marks),
      received,
      root,
      parser,
      marks,
      fatal: isFatal(template) || (marks & Mark.enforced) !== 0,
      stripped: false,
      quoted: template.quoted,
      withoutKeys: template.withoutKeys,
      origins: origins.reverse(),
    };
  };

export function issuesOf(failure: ParseFailure): Issues {
  const issues = collect(failure, undefined, Mark.none, toIssue, []);
  if (issues.length > MAX_ISSUES) issues.length = MAX_ISSUES;
  return asIssues(issues);
}

export function pendingIssuesOf(failure: ParseFailure, root?: unknown, parser?: Node): PendingIssue[] {
  return collect(failure, undefined, Mark.none, toPendingIn(root, parser), []);
}
