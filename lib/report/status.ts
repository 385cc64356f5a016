import type { LabelCount } from './format.js';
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

export function statusOf(
  { label, calls, violations, unguarded = 0, unchecked = 0 }: LabelCount,
  minCalls: number,
): Status {
  const noShape = `${counted(unguarded, 'request')} had no shape`;
  if (violations > 0)
    return { stage: 'violated', text: `has violations${unguarded > 0 ? `, and ${noShape}` : ''}` };
  if (unguarded > 0) return { stage: 'unguarded', text: noShape };
  // The overflow row stands for labels that nobody can name, let alone switch.
  if (label === OTHER) return { stage: 'waiting', text: 'stands for too many labels' };
  if (unchecked > 0)
    return { stage: 'waiting', text: `${counted(unchecked, 'body was', 'bodies were')} not parsed` };
  if (calls < minCalls) return { stage: 'waiting', text: `needs ${counted(minCalls - calls, 'more call')}` };
  return { stage: 'ready', text: "ready for 'raise'" };
}

/** Static files and preflights have no route that could get a shape, and a label with only samples is guarded under another. */
export function isRoute({ label, calls, unguarded }: LabelCount): boolean {
  return calls > 0 || (unguarded !== undefined && !label.endsWith(` ${NO_ROUTE}`));
}

export function strippedText({ undeclared = [] }: LabelCount): string {
  const named = undeclared.filter(({ path }) => path !== OTHER).length;
  if (undeclared.length === 0) return '';
  return `'replace' would strip ${named < undeclared.length ? 'over ' : ''}${counted(named, 'undeclared key')}`;
}

export function periodText({ first, last }: Pick<LabelCount, 'first' | 'last'>): string {
  return first === undefined || last === undefined ? '' : `${first.slice(0, 16)}Z to ${last.slice(0, 16)}Z`;
}

export const mostFrequentFirst = <Row extends { readonly count: number }>(rows: readonly Row[] = []): Row[] =>
  rows.toSorted((a, b) => b.count - a.count);
