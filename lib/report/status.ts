import { printable } from '../core/text/text.js';
import type { IssueCount, LabelCount, UndeclaredCount } from './format.js';
import { OTHER } from './names.js';
import { mostFrequentFirst } from './sorted.js';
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

/** What a route is to be ready for. */
export interface Goal {
  readonly minCalls: number;
  /** Being ready for 'replace' takes more than being ready for 'check'. */
  readonly mode: 'check' | 'replace';
}

export const USUAL_GOAL: Goal = { minCalls: MIN_CALLS, mode: 'check' };

function readinessOf(counts: LabelCount, { mode }: Goal): Status {
  const changes = changesOf(counts).length > 0;
  if (changes && mode === 'replace') return { stage: 'violated', text: "ready only for 'check'" };
  // Earlier releases have not stored whether a guard has counted, but only one finds conversions.
  if (!counts.isGuarded && !counts.converted) return { stage: 'ready', text: "ready for 'raise'" };
  return { stage: 'ready', text: `ready for 'check'${changes ? '' : "; ready for 'replace'"}` };
}

function stageOf(counts: LabelCount, goal: Goal): Status {
  const { label, violations, shadowed = 0, unguarded = 0, unchecked = 0, unshapedBodies = 0 } = counts;
  const noShape = [
    ...(unguarded > 0 ? [`${counted(unguarded, 'request')} had no shape`] : []),
    ...(unshapedBodies > 0 ? [`${counted(unshapedBodies, 'body', 'bodies')} had no shape`] : []),
  ];
  const faults = [
    ...(violations > 0 ? ['has violations'] : []),
    ...(shadowed > 0 ? [`the next rules would refuse ${counted(shadowed, 'call')}`] : []),
  ];
  if (faults.length > 0) return { stage: 'violated', text: [...faults, ...noShape].join(', and ') };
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
  const lacking = goal.minCalls - evidenceOf(counts);
  if (lacking > 0) return { stage: 'waiting', text: `needs ${counted(lacking, 'more call')}` };
  return readinessOf(counts, goal);
}

export function statusOf(counts: LabelCount, goal: Goal): Status {
  const { stage, text } = stageOf(counts, goal);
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

/** What the mode 'replace' would do to the requests. */
function changesOf({
  undeclared = [],
  converted = [],
  unshapedQueries = 0,
  keepsUndeclared,
}: LabelCount): string[] {
  // A part with no shape is left as it is.
  const stripped = undeclared.filter(({ path }) => unshapedQueries === 0 || !path.startsWith('query:'));
  return [
    stripped.length > 0 && !keepsUndeclared && `strip ${countedPaths(stripped, 'undeclared key')}`,
    converted.length > 0 && `convert ${countedPaths(converted, 'field')}`,
  ].filter((change) => change !== false);
}

/** What there is to know besides the status. */
export function remarksOf(counts: LabelCount): string[] {
  const { unshapedQueries = 0, excused = 0, refused = 0, isEnforced = false } = counts;
  const changes = changesOf(counts);
  return [
    isEnforced && `enforced${refused > 0 ? `, and refused ${counted(refused, 'call')}` : ''}`,
    changes.length > 0 && `'replace' would ${changes.join(' and ')}`,
    unshapedQueries > 0 && `${counted(unshapedQueries, 'query', 'queries')} had no shape`,
    excused > 0 && `the application itself refused ${counted(excused, 'call')}`,
  ].filter((remark) => remark !== false);
}

/** One line below a label. */
export interface Detail extends Partial<Pick<IssueCount, 'last' | 'previews' | 'callers'>> {
  readonly path: string;
  readonly code: string;
  readonly count: number;
}

const MAX_CALLERS_SHOWN = 5;

export const callersText = ({ callers = [] }: Detail): string =>
  callers
    .slice(0, MAX_CALLERS_SHOWN)
    .map(({ caller, count }) => `${printable(caller, 40)} (${count})`)
    .join(', ');

const noted = (issues: readonly IssueCount[] | undefined, note: string): Detail[] =>
  mostFrequentFirst(issues).map((issue) => ({ ...issue, code: `${issue.code} (${note})` }));

export function detailsOf(counts: LabelCount): Detail[] {
  const { issues, undeclared, converted } = counts;
  return [
    ...mostFrequentFirst(issues),
    ...noted(counts.shadowedIssues, 'shadow'),
    ...noted(counts.refusedIssues, 'refused'),
    ...noted(counts.excusedIssues, 'refused anyway'),
    ...mostFrequentFirst(undeclared).map((key) => ({ ...key, code: 'undeclared' })),
    ...mostFrequentFirst(converted).map((field) => ({ ...field, code: 'converted' })),
  ];
}

export function periodText({ first, last }: Pick<LabelCount, 'first' | 'last'>): string {
  return first === undefined || last === undefined ? '' : `${first.slice(0, 16)}Z to ${last.slice(0, 16)}Z`;
}
