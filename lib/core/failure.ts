import { MAX_ISSUES } from './issue.js';
import type { Problem } from './problem.js';

/** Bits on a parser and on its failures. Those of a failure hold for all that is inside it. */
export const Mark = {
  none: 0,
  sensitive: 1,
  enforced: 2,
  /** Previews show the value by its type and size only. */
  opaque: 4,
  /** A structure with a sensitive or enforced parser inside, whose own refusal counts as one of theirs. */
  holdsSensitive: 8,
  holdsEnforced: 16,
} as const;

/** Who chose a key: the shape, the client (a record's key, an undeclared one), or either (in another library's schema). */
export type KeyOrigin = 'shape' | 'client' | 'unknown';

/**
 * What went wrong in a value, as a tree. A leaf has a `problem`. A link says that `inner` happened
 * under `key`, after the `earlier` links of the same container. Failures are never changed once a
 * parser has returned them, so an `or` can hold one per branch and choose afterwards.
 */
export interface Failure {
  readonly problem: Problem | undefined;
  readonly received: unknown;
  readonly key: string | number;
  readonly origin: KeyOrigin;
  readonly inner: Failure | undefined;
  readonly earlier: Failure | undefined;
  readonly marks: number;
  /** How many issues it holds, and how many of them raise under every policy. */
  readonly count: number;
  readonly fatal: number;
  /** The value had the parser's type. */
  readonly fitted: boolean;
  /** What log-only mode goes on with; `undefined` leaves the value out. */
  salvage: unknown;
}

export function isFatal({ kind }: Problem): boolean {
  return kind === 'limit' || kind === 'malformed';
}

export function leaf(problem: Problem, received: unknown, salvage?: unknown): Failure {
  return {
    problem,
    received,
    key: 0,
    origin: 'shape',
    inner: undefined,
    earlier: undefined,
    marks: Mark.none,
    count: 1,
    fatal: isFatal(problem) ? 1 : 0,
    fitted: problem.fitted === true,
    salvage,
  };
}

/** Adds a child's failure to its container's. Past the 100th issue, only fatal ones are kept. */
export function link(
  earlier: Failure | undefined,
  key: string | number,
  inner: Failure,
  origin: KeyOrigin = 'shape',
): Failure {
  let { count, fatal } = inner;
  if (earlier !== undefined) {
    if (earlier.count >= MAX_ISSUES && (fatal === 0 || earlier.fatal >= MAX_ISSUES)) return earlier;
    count += earlier.count;
    fatal += earlier.fatal;
  }
  return {
    problem: undefined,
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

/** Puts a failure under a path of keys. */
export function under(
  path: readonly (string | number)[],
  failure: Failure,
  origin: KeyOrigin = 'shape',
): Failure {
  const outer = path.reduceRight((inner, key) => link(undefined, key, inner, origin), failure);
  outer.salvage = failure.salvage;
  return outer;
}

export function marked(failure: Failure, parserMarks: number): Failure {
  let marks = parserMarks & (Mark.sensitive | Mark.enforced | Mark.opaque);
  // The value of a structure's own issue holds its items, as the text of a list does.
  if (failure.problem !== undefined && parserMarks & Mark.holdsSensitive) marks |= Mark.sensitive;
  if (!failure.fitted && parserMarks & Mark.holdsEnforced) marks |= Mark.enforced;
  if (marks === Mark.none) return failure;
  const fatal = marks & Mark.enforced ? failure.count : failure.fatal;
  return { ...failure, marks: failure.marks | marks, fatal };
}
