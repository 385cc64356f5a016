import { MAX_PREVIEWS, type IssueCount } from './format.js';
import { topicKey } from './names.js';
import { sortedByKey } from './sorted.js';

/** Counts the kinds of issue of one label. */
export class IssueTally {
  private readonly issues = new Map<string, IssueCount>();

  add(added: IssueCount): void {
    const known = this.issues.get(topicKey(added)) ?? { ...added, count: 0 };
    this.issues.set(topicKey(added), {
      ...known,
      count: known.count + added.count,
      first: added.first < known.first ? added.first : known.first,
      last: added.last > known.last ? added.last : known.last,
      previews: [...new Set([...known.previews, ...added.previews])].sort().slice(0, MAX_PREVIEWS),
    });
  }

  toJSON(): IssueCount[] {
    return sortedByKey(this.issues).map(([, issue]) => ({ ...issue, previews: [...issue.previews] }));
  }
}
