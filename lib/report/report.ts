import { printable } from '../core/text/text.js';
import { observers } from '../policy/observers.js';
import { MAX_NAME_LENGTH } from '../policy/safe-to-show.js';
import { Clock } from './clock.js';
import { readReport, type ReportJson } from './format.js';
import type { IssueTally } from './issue-tally.js';
import { Names, NO_LABEL } from './names.js';
import { surveyors } from './survey/visits.js';
import { tableOf } from './table.js';
import { type LabelTally, Tally } from './tally.js';

/** Counts of calls and violations, per label. */
export interface Report {
  /** The counts so far, to store or to give to `mergeReports`. */
  toJSON(): ReportJson;
  /** A table that says of each label whether it is ready to be enforced, or what it lacks. */
  toString(): string;
}

/** A report that is counting. */
export interface RunningReport extends Report {
  /** Gives the counts since the last drain, and starts anew. Drained reports add up to the whole. */
  drain(): ReportJson;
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
  const roomForKeys = { left: MAX_SURVEYED_KEYS };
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
    findings(label, findings) {
      const { converted, isUnchecked, isBodyUnshaped, isQueryUnshaped, hasHiddenKeys, isExcused } = findings;
      const counts = of(label);
      counts.isGuarded = true;
      counts.isEnforced ||= findings.isEnforced;
      counts.keepsUndeclared = findings.keepsUndeclared;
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
    violation({ label: given, caller, apart, isFirst, news, isRefused }) {
      const label = names.label(given);
      const now = new Date().toISOString();
      const callers = caller === undefined ? [] : [{ caller, count: 1 }];
      const topics = names.topicsOf(label, news);
      const addTo = (issues: IssueTally): void => {
        for (const { path, code, received } of topics)
          issues.add({ path, code, count: 1, first: now, last: now, previews: [received], callers });
      };
      const counts = tally.of(label);
      // At once, since an answer that is streamed may not end for hours.
      counts[apart ?? 'violations'] += Number(isFirst);
      if (apart === 'refused') counts.isGuarded = counts.isEnforced = true;
      if (isRefused === undefined) {
        addTo(counts[apart ? (`${apart}Issues` as const) : 'issues']);
        return;
      }
      counts.unsettled += Number(isFirst);
      void isRefused.then((isExcused) => {
        // There may have been a drain since.
        const current = tally.of(label);
        current.unsettled -= Number(isFirst);
        current.violations -= Number(isFirst && isExcused);
        addTo(isExcused ? current.excusedIssues : current.issues);
      });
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
      counts.addReceived(received, roomForKeys, MAX_SURVEYED_KEYS_PER_LABEL);
    },
  });
  const stop = (): void => {
    stopObserving();
    stopSurveying();
  };
  const drain = (): ReportJson => {
    latest = undefined;
    roomForUndeclared.left = roomForConverted.left = MAX_PATHS;
    roomForKeys.left = MAX_SURVEYED_KEYS;
    return tally.drain();
  };
  return { toJSON: () => tally.toJSON(), toString: () => tableOf(tally.toJSON()), drain, stop };
}

export function sumOfArguments(owner: string, reports: readonly unknown[]): Tally {
  return reports.reduce<Tally>(
    (sum, stored, index) => sum.add(readReport(`Argument ${index + 1} of ${owner}`, stored)),
    new Tally(),
  );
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
