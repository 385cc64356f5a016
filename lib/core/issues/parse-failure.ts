import { Mark } from '../parser/marks.js';
import type { IssueTemplate } from './issue-template.js';
import { MAX_ISSUES } from './issue.js';

/**
 * Who chose a key in a path. A key that the client chose (in a record, or an undeclared one) may be a
 * secret itself. In another library's schema we cannot tell.
 */
export type KeyOrigin = 'shape' | 'client' | 'unknown';

/**
 * Why a parser returned `FAILED`, as a tree from which the paths are built at the end. A leaf is one
 * issue. A link says that `inner` happened under `key`. A failure is never changed once a parser has
 * returned it, so an `or` can hold one for each branch and choose afterwards.
 */
export interface ParseFailure {
  /** Only a leaf has these two. */
  readonly template: IssueTemplate | undefined;
  readonly received: unknown;
  /** Only a link has these three. */
  readonly key: string | number;
  readonly origin: KeyOrigin;
  readonly inner: ParseFailure | undefined;
  /** What failed before it in the same container. */
  readonly earlier: ParseFailure | undefined;
  /** They hold for all that is inside it. */
  readonly marks: number;
  /** How many issues it holds, and how many of them throw under every policy. */
  readonly count: number;
  readonly fatal: number;
  /** The value had the parser's type, and failed only a range, a check or something inside it. */
  readonly fitted: boolean;
  /** One of several that the parser made itself, if only to put it at a path, as `P.unique` does. `message` rewords them. */
  readonly isOwn?: true | undefined;
  /** It is that of a refinement, so the value's parts may all be valid. */
  readonly isOfRule?: true | undefined;
  /** On that of a union without a known tag: the keys of its branches, which nothing has read. */
  readonly unread?: ReadonlySet<string> | undefined;
  /** What log-only mode goes on with; `undefined` leaves the value out. */
  salvage: unknown;
}

export function isFatal({ kind }: IssueTemplate): boolean {
  return kind === 'limit' || kind === 'malformed';
}

export function leaf(template: IssueTemplate, received: unknown, salvage?: unknown): ParseFailure {
  return {
    template,
    received,
    key: 0,
    origin: 'shape',
    inner: undefined,
    earlier: undefined,
    marks: Mark.none,
    count: 1,
    fatal: isFatal(template) ? 1 : 0,
    fitted: template.fitted === true,
    salvage,
  };
}

/** Adds a child's failure to its container's. Past the 100th issue, only fatal ones are kept. */
export function link(
  earlier: ParseFailure | undefined,
  key: string | number,
  inner: ParseFailure,
  origin: KeyOrigin = 'shape',
): ParseFailure {
  let { count, fatal } = inner;
  if (earlier !== undefined) {
    if (earlier.count >= MAX_ISSUES && (fatal === 0 || earlier.fatal >= MAX_ISSUES)) return earlier;
    count += earlier.count;
    fatal += earlier.fatal;
  }
  return {
    template: undefined,
    received: undefined,
    key,
    origin,
    inner,
    earlier,
    marks: Mark.none,
    count,
    fatal,
    fitted: true,
    salvage: undefined,
  };
}

/** A changed copy. It is spelled out because spreads led the profile of 100,000 failing rules. */
export function revised(failure: ParseFailure, changes: Partial<ParseFailure>): ParseFailure {
  return {
    template: changes.template ?? failure.template,
    received: 'received' in changes ? changes.received : failure.received,
    key: changes.key ?? failure.key,
    origin: changes.origin ?? failure.origin,
    inner: changes.inner ?? failure.inner,
    earlier: changes.earlier ?? failure.earlier,
    marks: changes.marks ?? failure.marks,
    count: changes.count ?? failure.count,
    fatal: changes.fatal ?? failure.fatal,
    fitted: changes.fitted ?? failure.fitted,
    isOwn: changes.isOwn ?? failure.isOwn,
    isOfRule: changes.isOfRule ?? failure.isOfRule,
    unread: changes.unread ?? failure.unread,
    salvage: 'salvage' in changes ? changes.salvage : failure.salvage,
  };
}

/** Puts a failure under a path of keys. */
export function under(
  path: readonly (string | number)[],
  failure: ParseFailure,
  origin: KeyOrigin = 'shape',
): ParseFailure {
  const outer = path.reduceRight((inner, key) => link(undefined, key, inner, origin), failure);
  outer.salvage = failure.salvage;
  return outer;
}

/** Lists a failure, which has no earlier one yet, after others of the same value. */
export function following(earlier: ParseFailure | undefined, failure: ParseFailure): ParseFailure {
  if (earlier === undefined) return failure;
  return revised(failure, {
    earlier,
    count: failure.count + earlier.count,
    fatal: failure.fatal + earlier.fatal,
  });
}

/** A failure with another message for the parser's own issues, but not for those of its children. */
export function reworded(failure: ParseFailure, message: string): ParseFailure {
  const { template, inner, earlier } = failure;
  // Several issues of one value become one, since they would all say the same.
  if (template !== undefined && earlier?.template !== undefined && earlier.isOwn)
    return revised(reworded(earlier, message), { fitted: failure.fitted, salvage: failure.salvage });
  if (template !== undefined)
    return revised(failure, { template: { ...template, message, withoutKeys: undefined } });
  if (!failure.isOwn || inner === undefined) return failure;
  return revised(failure, {
    inner: reworded(revised(inner, { isOwn: true }), message),
    earlier: earlier?.isOwn ? reworded(earlier, message) : earlier,
  });
}

/** A failure as that of a parser with these marks. */
export function marked(failure: ParseFailure, parserMarks: number): ParseFailure {
  let marks = parserMarks & (Mark.sensitive | Mark.enforced | Mark.opaque);
  if (failure.template !== undefined && parserMarks & Mark.holdsSensitive) marks |= Mark.sensitive;
  if (!failure.fitted && parserMarks & Mark.needsEnforced) marks |= Mark.enforced;
  if (marks === Mark.none) return failure;
  const fatal = marks & Mark.enforced ? failure.count : failure.fatal;
  return revised(failure, { marks: failure.marks | marks, fatal });
}
