import type { IssueCount, LabelCount, UndeclaredCount } from './format.js';
import { OTHER } from './names.js';
import { NO_ROUTE } from './survey/visits.js';

/** How many calls without a violation are evidence enough. */
export const MIN_CALLS = 100;

/** From the worst to the best. */
export const STAGES = ['violated', 'unguarded', 'waiting', 'ready'] as const;

export interface Status {
  readonly stage: (typeof STAGES)[number];
  /** That it is ready, or what it lacks. */
  readonly text: string;
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

/** The calls that speak for a route. Those that the application refused say nothing of what it accepts. */
export const evidenceOf = ({ calls, excused = 0 }: LabelCount): number => Math.max(calls - excused, 0);

const SEVERAL_ROUTES = 'may stand for several routes';

function stageOf(counts: LabelCount, minCalls: number): Status {
  const { label, violations, unguarded = 0, unchecked = 0, unshapedBodies = 0 } = counts;
  const noShape = [
    ...(unguarded > 0 ? [`${counted(unguarded, 'request')} had no shape`] : []),
    ...(unshapedBodies > 0 ? [`${counted(unshapedBodies, 'body', 'bodies')} had no shape`] : []),
  ];
  if (violations > 0) return { stage: 'violated', text: ['has violations', ...noShape].join(', and ') };
  if (noShape.length > 0) return { stage: 'unguarded', text: noShape.join(', and ') };
  // The overflow row stands for labels that nobody can name, let alone switch.
  if (label === OTHER) return { stage: 'waiting', text: 'stands for too many labels' };
  if (unchecked > 0)
    return { stage: 'waiting', text: `${counted(unchecked, 'body was', 'bodies were')} not parsed` };
  if (counts.hiddenKeys)
    return {
      stage: 'waiting',
      text: 'cannot see undeclared keys inside P.from, whose schema offers no JSON Schema',
    };
  const lacking = minCalls - evidenceOf(counts);
  if (lacking > 0) return { stage: 'waiting', text: `needs ${counted(lacking, 'more call')}` };
  return { stage: 'ready', text: "ready for 'raise'" };
}

export function statusOf(counts: LabelCount, minCalls: number): Status {
  const { stage, text } = stageOf(counts, minCalls);
  if (!counts.isVague) return { stage, text };
  return stage === 'ready'
    ? { stage: 'waiting', text: SEVERAL_ROUTES }
    : { stage, text: `${text}; ${SEVERAL_ROUTES}` };
}

/** Static files and preflights have no route that could get a shape, and a label with only samples is guarded under another. */
export function isRoute({ label, calls, unguarded, isUnused = false }: LabelCount): boolean {
  return calls > 0 || isUnused || (unguarded !== undefined && !label.endsWith(` ${NO_ROUTE}`));
}

function countedPaths(rows: readonly UndeclaredCount[], what: string): string {
  const named = rows.filter(({ path }) => path !== OTHER).length;
  return `${named < rows.length ? 'over ' : ''}${counted(named, what)}`;
}

/** What there is to know besides the status. */
export function remarksOf(counts: LabelCount): string[] {
  const { undeclared = [], converted = [], unshapedQueries = 0, excused = 0 } = counts;
  // A part with no shape is left as it is.
  const stripped = undeclared.filter(({ path }) => unshapedQueries === 0 || !path.startsWith('query:'));
  const changes = [
    stripped.length > 0 && `strip ${countedPaths(stripped, 'undeclared key')}`,
    converted.length > 0 && `convert ${countedPaths(converted, 'field')}`,
  ].filter(Boolean);
  return [
    changes.length > 0 && `'replace' would ${changes.join(' and ')}`,
    unshapedQueries > 0 && `${counted(unshapedQueries, 'query', 'queries')} had no shape`,
    excused > 0 && `the application itself refused ${counted(excused, 'call')}`,
  ].filter((remark) => remark !== false);
}

/** One line below a label. */
export interface Detail extends Partial<Pick<IssueCount, 'last' | 'previews'>> {
  readonly path: string;
  readonly code: string;
  readonly count: number;
}

const mostFrequentFirst = <Row extends { readonly count: number }>(rows: readonly Row[] = []): Row[] =>
  rows.toSorted((a, b) => b.count - a.count);

export function detailsOf({ issues, excusedIssues, undeclared, converted }: LabelCount): Detail[] {
  return [
    ...mostFrequentFirst(issues),
    ...mostFrequentFirst(excusedIssues).map((issue) => ({
      ...issue,
      code: `${issue.code} (refused anyway)`,
    })),
    ...mostFrequentFirst(undeclared).map((key) => ({ ...key, code: 'undeclared' })),
    ...mostFrequentFirst(converted).map((field) => ({ ...field, code: 'converted' })),
  ];
}

export function periodText({ first, last }: Pick<LabelCount, 'first' | 'last'>): string {
  return first === undefined || last === undefined ? '' : `${first.slice(0, 16)}Z to ${last.slice(0, 16)}Z`;
}
