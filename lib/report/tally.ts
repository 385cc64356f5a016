import { getOrCreate } from '../core/get-or-create.js';
import { MAX_PREVIEWS, VERSION, type IssueCount, type LabelCount, type ReportJson } from './format.js';
import { topicKey } from './names.js';
import { sortedByKey } from './sorted.js';
import { Sampling } from './survey/sampling.js';
import { SeenTally, type Room } from './survey/seen-tally.js';
import { SURVEYED_PARTS, type Received } from './survey/seen.js';
import { UndeclaredTally } from './undeclared-tally.js';

/** Adds up the counts of one label. */
export class LabelTally {
  calls = 0;
  violations = 0;
  unguarded = 0;
  unchecked = 0;
  samples = 0;
  /** It is not stored. */
  readonly sampling = new Sampling();
  readonly undeclared = new UndeclaredTally();
  private readonly issues = new Map<string, IssueCount>();
  private readonly seen = new Map<string, SeenTally>();
  private forms = 0;
  private unparsed = 0;
  private first = Infinity;
  private last = -Infinity;

  addTime(time: number): void {
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
  }

  addIssue(added: IssueCount): void {
    const known = this.issues.get(topicKey(added)) ?? { ...added, count: 0 };
    this.issues.set(topicKey(added), {
      ...known,
      count: known.count + added.count,
      first: added.first < known.first ? added.first : known.first,
      last: added.last > known.last ? added.last : known.last,
      previews: [...new Set([...known.previews, ...added.previews])].sort().slice(0, MAX_PREVIEWS),
    });
  }

  addReceived(received: Received, room?: Room): void {
    this.samples += received.samples;
    this.forms += received.forms;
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

  add({
    calls,
    violations,
    issues,
    unguarded = 0,
    unchecked = 0,
    undeclared = [],
    first,
    last,
    received,
  }: LabelCount): void {
    this.calls += calls;
    this.violations += violations;
    this.unguarded += unguarded;
    this.unchecked += unchecked;
    for (const issue of issues) this.addIssue(issue);
    for (const { path, count } of undeclared) this.undeclared.add(path, count);
    for (const time of [first, last]) if (time !== undefined) this.addTime(Date.parse(time));
    if (received !== undefined) this.addReceived(received);
  }

  toJSON(): Omit<LabelCount, 'label'> {
    const { calls, violations, unguarded, unchecked, samples, forms, unparsed, first, last } = this;
    const undeclared = this.undeclared.toJSON();
    const parts = Object.fromEntries(sortedByKey(this.seen).map(([part, seen]) => [part, seen.toJSON()]));
    return {
      calls,
      violations,
      issues: sortedByKey(this.issues).map(([, issue]) => ({ ...issue, previews: [...issue.previews] })),
      ...(unguarded > 0 && { unguarded }),
      ...(unchecked > 0 && { unchecked }),
      ...(undeclared.length > 0 && { undeclared }),
      ...(first <= last && { first: new Date(first).toISOString(), last: new Date(last).toISOString() }),
      ...(samples > 0 && { received: { samples, forms, ...(unparsed > 0 && { unparsed }), ...parts } }),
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
