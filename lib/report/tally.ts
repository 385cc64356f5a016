import { getOrCreate } from '../core/values/get-or-create.js';
import { VERSION, type LabelCount, type ReportJson } from './format.js';
import { IssueTally } from './issue-tally.js';
import { PathTally } from './path-tally.js';
import { sortedByKey } from './sorted.js';
import { Sampling } from './survey/sampling.js';
import { SeenTally, type Room } from './survey/seen-tally.js';
import { SURVEYED_PARTS, type Received } from './survey/seen.js';

const OPTIONAL_COUNTS = [
  'unguarded',
  'unchecked',
  'unshapedBodies',
  'unshapedQueries',
  'hiddenKeys',
  'excused',
] as const;

/** Adds up the counts of one label. */
export class LabelTally {
  calls = 0;
  violations = 0;
  unguarded = 0;
  unchecked = 0;
  unshapedBodies = 0;
  unshapedQueries = 0;
  hiddenKeys = 0;
  excused = 0;
  /** `guardAll` has a shape for it. */
  isExpected = false;
  isVague = false;
  samples = 0;
  /** It is not stored. */
  readonly sampling = new Sampling();
  readonly undeclared = new PathTally();
  readonly converted = new PathTally();
  readonly issues = new IssueTally();
  readonly excusedIssues = new IssueTally();
  private readonly seen = new Map<string, SeenTally>();
  private forms = 0;
  private unparsed = 0;
  private otherTypes = 0;
  private first = Infinity;
  private last = -Infinity;

  addTime(time: number): void {
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
  }

  addReceived(received: Received, room?: Room): void {
    this.samples += received.samples;
    this.forms += received.forms;
    this.otherTypes += received.otherTypes ?? 0;
    this.unparsed += received.unparsed ?? 0;
    for (const part of SURVEYED_PARTS) {
      if (received[part] !== undefined)
        getOrCreate(this.seen, part, () => new SeenTally()).add(received[part], room);
    }
  }

  /** How many keys of requests it holds. */
  get surveyedKeys(): number {
    return [...this.seen.values()].reduce((sum, { size }) => sum + size, 0);
  }

  add(counts: LabelCount): void {
    const { first, last, received } = counts;
    this.calls += counts.calls;
    this.violations += counts.violations;
    for (const name of OPTIONAL_COUNTS) this[name] += counts[name] ?? 0;
    for (const issue of counts.issues) this.issues.add(issue);
    for (const issue of counts.excusedIssues ?? []) this.excusedIssues.add(issue);
    for (const { path, count } of counts.undeclared ?? []) this.undeclared.add(path, count);
    for (const { path, count } of counts.converted ?? []) this.converted.add(path, count);
    this.isExpected ||= counts.isUnused === true;
    this.isVague ||= counts.isVague === true;
    for (const time of [first, last]) if (time !== undefined) this.addTime(Date.parse(time));
    if (received !== undefined) this.addReceived(received);
  }

  toJSON(): Omit<LabelCount, 'label'> {
    const { calls, violations, samples, forms, unparsed, otherTypes, first, last } = this;
    const undeclared = this.undeclared.toJSON();
    const converted = this.converted.toJSON();
    const excusedIssues = this.excusedIssues.toJSON();
    const parts = Object.fromEntries(sortedByKey(this.seen).map(([part, seen]) => [part, seen.toJSON()]));
    return {
      calls,
      violations,
      issues: this.issues.toJSON(),
      ...Object.fromEntries(
        OPTIONAL_COUNTS.filter((name) => this[name] > 0).map((name) => [name, this[name]]),
      ),
      ...(undeclared.length > 0 && { undeclared }),
      ...(converted.length > 0 && { converted }),
      ...(excusedIssues.length > 0 && { excusedIssues }),
      ...(this.isExpected && calls === 0 && { isUnused: true }),
      ...(this.isVague && { isVague: true }),
      ...(first <= last && { first: new Date(first).toISOString(), last: new Date(last).toISOString() }),
      ...(samples > 0 && {
        received: {
          samples,
          forms,
          ...(unparsed > 0 && { unparsed }),
          ...(otherTypes > 0 && { otherTypes }),
          ...parts,
        },
      }),
    };
  }
}

/** Adds up counts by label. */
export class Tally {
  private readonly labels = new Map<string, LabelTally>();

  of(label: string): LabelTally {
    let tally = this.labels.get(label);
    if (tally === undefined) this.labels.set(label, (tally = new LabelTally()));
    return tally;
  }

  find(label: string): LabelTally | undefined {
    return this.labels.get(label);
  }

  toJSON(): ReportJson {
    return {
      version: VERSION,
      labels: sortedByKey(this.labels).map(([label, tally]) => ({ label, ...tally.toJSON() })),
    };
  }
}
