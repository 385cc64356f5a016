import { MAX_PREVIEWS, VERSION, type IssueCount, type ReportJson } from './format.js';
import { topicKey } from './names.js';

export interface LabelTally {
  calls: number;
  violations: number;
  readonly issues: Map<string, IssueCount>;
}

const byKey = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number => (a < b ? -1 : 1);

/** Adds up counts. The JSON is sorted, so that it does not depend on the order they came in. */
export class Tally {
  private readonly labels = new Map<string, LabelTally>();

  of(label: string): LabelTally {
    let tally = this.labels.get(label);
    if (tally === undefined) this.labels.set(label, (tally = { calls: 0, violations: 0, issues: new Map() }));
    return tally;
  }

  addIssue(label: string, added: IssueCount): void {
    const { issues } = this.of(label);
    const known = issues.get(topicKey(added)) ?? { ...added, count: 0 };
    issues.set(topicKey(added), {
      ...known,
      count: known.count + added.count,
      first: added.first < known.first ? added.first : known.first,
      last: added.last > known.last ? added.last : known.last,
      previews: [...new Set([...known.previews, ...added.previews])].sort().slice(0, MAX_PREVIEWS),
    });
  }

  toJSON(): ReportJson {
    const labels = [...this.labels].sort(byKey).map(([label, { calls, violations, issues }]) => ({
      label,
      calls,
      violations,
      issues: [...issues].sort(byKey).map(([, issue]) => ({ ...issue, previews: [...issue.previews] })),
    }));
    return { version: VERSION, labels };
  }
}
