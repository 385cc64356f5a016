import { observe } from '../policy/observers.js';
import { readReport, type ReportJson } from './format.js';
import { Names } from './names.js';
import { tableOf } from './table.js';
import { Tally } from './tally.js';

/** Counts of calls and violations, per label. */
export interface Report {
  /** The counts so far, to store or to give to `mergeReports`. */
  toJSON(): ReportJson;
  /** A table that marks the labels with no violation as ready for `'raise'`. */
  toString(): string;
}

/** A report that is counting. */
export interface RunningReport extends Report {
  /** Stops counting. The counts stay readable. */
  stop(): void;
}

/** Starts counting the calls of `permit` and `permitRequest` and their violations, in bounded memory. */
export function startReport(): RunningReport {
  const names = new Names({ labels: 1000, topics: 5000, topicsPerLabel: 100 });
  const tally = new Tally();
  const stop = observe({
    call(label) {
      tally.of(names.label(label)).calls++;
    },
    violation(given, _action, shown) {
      const label = names.label(given);
      const now = new Date().toISOString();
      tally.of(label).violations++;
      for (const { path, code, received } of names.topicsOf(label, shown)) {
        tally.addIssue(label, { path, code, count: 1, first: now, last: now, previews: [received] });
      }
    },
  });
  return { toJSON: () => tally.toJSON(), toString: () => tableOf(tally.toJSON()), stop };
}

/**
 * Adds up the reports of several processes, each as its JSON (parsed or as text). The result is
 * such JSON itself, and prints as the table.
 */
export function mergeReports(...reports: readonly unknown[]): ReportJson & Report {
  const tally = new Tally();
  reports.forEach((stored, index) => {
    for (const { label, calls, violations, issues } of readReport(
      `Argument ${index + 1} of mergeReports`,
      stored,
    ).labels) {
      tally.of(label).calls += calls;
      tally.of(label).violations += violations;
      for (const issue of issues) tally.addIssue(label, issue);
    }
  });
  const merged = { ...tally.toJSON(), toJSON: () => tally.toJSON(), toString: () => tableOf(tally.toJSON()) };
  // Hidden, so that the result equals, clones and spreads as the JSON it is.
  return Object.defineProperties(merged, { toJSON: { enumerable: false }, toString: { enumerable: false } });
}
