import { Mark } from '../parser/marks.js';
import { textOf } from '../text/text.js';
import { following, marked, revised, type ParseFailure } from './parse-failure.js';

// Several parsers may refuse one value. This puts their failures together.

/** A failure and its earlier ones, first to last, each by itself. */
export function entriesOf(failure: ParseFailure): ParseFailure[] {
  const entries: ParseFailure[] = [];
  let marks: number = Mark.none;
  for (let one: ParseFailure | undefined = failure; one !== undefined; one = one.earlier) {
    marks |= one.marks;
    const count = one.count - (one.earlier?.count ?? 0);
    const fatal = marks & Mark.enforced ? count : one.fatal - (one.earlier?.fatal ?? 0);
    entries.push({ ...one, earlier: undefined, marks, count, fatal });
  }
  return entries.reverse();
}

/** The entries as one failure, which takes the place of `whole`. */
export function chained(
  entries: readonly ParseFailure[],
  whole: Pick<ParseFailure, 'fitted' | 'salvage'>,
): ParseFailure {
  return revised(entries.reduce(following), { fitted: whole.fitted, salvage: whole.salvage });
}

const saysTheSame = (one: ParseFailure, other: ParseFailure): boolean =>
  one.fatal <= other.fatal && isAlike(one, other);

function isAlike({ template: one }: ParseFailure, other: ParseFailure): boolean {
  if (one === undefined || one.code !== other.template?.code) return false;
  // Each map suggests its own keys for an unknown one.
  return one.kind === 'unrecognized' || textOf(one.message) === textOf(other.template.message);
}

const entriesInside = ({ inner, marks }: ParseFailure): ParseFailure[] =>
  inner ? entriesOf(marked(inner, marks & Mark.enforced)) : [];

/** What these entries say that `known` does not. */
export function newAmong(entries: readonly ParseFailure[], known: readonly ParseFailure[]): ParseFailure[] {
  return entries.flatMap((entry) => {
    if (entry.inner === undefined) return known.some((other) => saysTheSame(entry, other)) ? [] : entry;
    const knownInside = known.flatMap((other) => (other.key === entry.key ? entriesInside(other) : []));
    if (knownInside.length === 0) return entry;
    const news = newAmong(entriesInside(entry), knownInside);
    if (news.length === 0) return [];
    const inner = chained(news, entry.inner);
    return revised(entry, { inner, count: inner.count, fatal: inner.fatal });
  });
}

/** Whether `earlier` has only issues of the value as a whole, of which none is like this one. */
function isNewAfter(earlier: ParseFailure | undefined, issue: ParseFailure): boolean {
  if (earlier === undefined) return true;
  return (
    earlier.template !== undefined &&
    !earlier.isOfRule &&
    !isAlike(earlier, issue) &&
    isNewAfter(earlier.earlier, issue)
  );
}

/** An issue of a parser's own, after others. It is spelled out, since it may run for every item. */
function appended(
  earlier: ParseFailure | undefined,
  { template, received, fatal, fitted }: ParseFailure,
): ParseFailure {
  return {
    template,
    received,
    key: 0,
    origin: 'shape',
    inner: undefined,
    earlier,
    marks: Mark.none,
    count: 1 + (earlier?.count ?? 0),
    fatal: fatal + (earlier?.fatal ?? 0),
    fitted: fitted && (earlier?.fitted ?? true),
    isOwn: true,
    salvage: undefined,
  };
}

/** The issues of both, each once. Those of rules across fields come last, as they do in one map. */
export function together(
  first: ParseFailure | undefined,
  second: ParseFailure | undefined,
): ParseFailure | undefined {
  if (first === undefined || second === undefined) return first ?? second;
  // The rules of `P.all` may refuse every item of a long array, and mostly with one issue each.
  const isOneIssue = second.template !== undefined && second.earlier === undefined && !second.isOfRule;
  if (
    isOneIssue &&
    (first.marks | second.marks) === Mark.none &&
    (first.isOwn ?? !first.earlier) &&
    isNewAfter(first, second)
  )
    return appended(first.isOwn ? first : appended(undefined, first), second);
  const known = entriesOf(first);
  const news = newAmong(entriesOf(second), known);
  // Of two equal issues, one that throws under every policy stays.
  const entries = [...newAmong(known, news), ...news];
  return chained(
    entries
      .map((entry) => (entry.template && !entry.isOfRule ? revised(entry, { isOwn: true }) : entry))
      .sort((a, b) => Number(a.isOfRule ?? false) - Number(b.isOfRule ?? false)),
    { fitted: first.fitted && second.fitted, salvage: undefined },
  );
}
