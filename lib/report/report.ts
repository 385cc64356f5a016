import { printable } from '../core/text/text.js';
import { observers } from '../policy/observers.js';
import { MAX_NAME_LENGTH } from '../policy/safe-to-show.js';
import { Clock } from './clock.js';
import { readReport, type ReportJson } from './format.js';
import { Names, NO_LABEL } from './names.js';
import { surveyors } from './survey/visits.js';
import { tableOf } from './table.js';
import { Tally, type LabelTally } from './tally.js';

/** Counts of calls and violations, per label. */
export interface Report {
  /** The counts so far, to store or to give to `mergeReports`. */
  toJSON(): ReportJson;
  /** A table that says of each label whether it is ready for `'raise'`, or what it lacks. */
  toString(): string;
}

/** A report that is counting. */
export interface RunningReport extends Report {
  /** Stops counting. The counts stay readable. */
  stop(): void;
}

const MAX_PATHS = 5000;
const MAX_SURVEYED_KEYS = 50_000;
const MAX_SURVEYED_KEYS_PER_LABEL = 1000;

/** Starts counting calls, their violations and what `survey` finds, in bounded memory. */
export function startReport(): RunningReport {
  const names = new Names({ labels: 1000, topics: 5000, topicsPerLabel: 100 });
  const tally = new Tally();
  const clock = new Clock();
  const of = (label = NO_LABEL): LabelTally => tally.find(label) ?? tally.of(names.label(label));
  let latest: LabelTally | undefined;
  let latestLabel: string | undefined;
  const roomForUndeclared = { left: MAX_PATHS };
  const roomForConverted = { left: MAX_PATHS };
  let surveyedKeys = 0;
  const roomForSampling = { left: MAX_SURVEYED_KEYS };

  const stopObserving = observers.add({
    call(label) {
      // Looking a label up costs a twentieth of a small call, and a loop has the same one again.
      if (latest === undefined || label !== latestLabel) {
        latest = of(label);
        latestLabel = label;
      }
      latest.calls++;
      latest.addTime(clock.now());
    },
    findings(label, { converted, isUnchecked, isBodyUnshaped, isQueryUnshaped, hasHiddenKeys, isExcused }) {
      const counts = of(label);
      for (const path of converted) counts.converted.addBounded(path, roomForConverted);
      if (isQueryUnshaped) counts.unshapedQueries++;
      if (hasHiddenKeys) counts.hiddenKeys++;
      if (isExcused) counts.excused++;
      if (isUnchecked) counts.unchecked++;
      if (isBodyUnshaped) counts.unshapedBodies++;
    },
    expected(labels) {
      for (const label of labels) tally.of(names.reserve(label)).isExpected = true;
      latest = undefined;
    },
    vague(label) {
      of(label).isVague = true;
    },
    undeclared(label, paths) {
      for (const path of paths) of(label).undeclared.addBounded(path, roomForUndeclared);
    },
    violation({ label: given, isFirst, news, isRefused }) {
      const label = names.label(given);
      const counts = tally.of(label);
      const now = new Date().toISOString();
      const topics = names.topicsOf(label, news);
      const settle = (isExcused: boolean): void => {
        if (isExcused && isFirst) counts.violations--;
        const issues = isExcused ? counts.excusedIssues : counts.issues;
        for (const { path, code, received } of topics)
          issues.add({ path, code, count: 1, first: now, last: now, previews: [received] });
      };
      // At once, since an answer that is streamed may not end for hours.
      if (isFirst) counts.violations++;
      if (isRefused === undefined) settle(false);
      else void isRefused.then(settle);
    },
  });
  const stopSurveying = surveyors.add({
    wantsSample(label, glimpse) {
      // A label gets its row only once a request has succeeded.
      const counts =
        tally.find(label) ?? (names.isFull ? undefined : tally.find(printable(label, MAX_NAME_LENGTH)));
      if (counts === undefined) return !names.isFull;
      return counts.sampling.wants(glimpse, roomForSampling);
    },
    visit(label, isGuarded) {
      if (isGuarded) return;
      const counts = of(label);
      counts.unguarded++;
      counts.addTime(clock.now());
    },
    sample(label, received, glimpse) {
      const counts = of(label);
      counts.sampling.taken(glimpse, roomForSampling);
      const before = counts.surveyedKeys;
      counts.addReceived(received, {
        left: Math.min(MAX_SURVEYED_KEYS_PER_LABEL - before, MAX_SURVEYED_KEYS - surveyedKeys),
      });
      surveyedKeys += counts.surveyedKeys - before;
    },
  });
  const stop = (): void => {
    stopObserving();
    stopSurveying();
  };
  return { toJSON: () => tally.toJSON(), toString: () => tableOf(tally.toJSON()), stop };
}

/** The sum of stored reports, each with the name that a message about it is to use. */
export function sumOf(reports: Iterable<readonly [name: string, stored: unknown]>): Tally {
  const tally = new Tally();
  for (const [name, stored] of reports)
    for (const counts of readReport(name, stored).labels) tally.of(counts.label).add(counts);
  return tally;
}

export function sumOfArguments(owner: string, reports: readonly unknown[]): Tally {
  return sumOf(reports.map((stored, index) => [`Argument ${index + 1} of ${owner}`, stored]));
}

/**
 * Adds up the reports of several processes, each as its JSON (parsed or as text). The result is
 * such JSON itself, and prints as the table.
 */
export function mergeReports(...reports: readonly unknown[]): ReportJson & Report {
  const tally = sumOfArguments('mergeReports', reports);
  const merged = { ...tally.toJSON(), toJSON: () => tally.toJSON(), toString: () => tableOf(tally.toJSON()) };
  // Hidden, so that the result equals, clones and spreads as the JSON it is.
  return Object.defineProperties(merged, { toJSON: { enumerable: false }, toString: { enumerable: false } });
}
