import { getOrCreate } from '../core/values/get-or-create.js';
import { CallerTally } from './caller-tally.js';
import { type IssueCount, MAX_PREVIEWS } from './format.js';
import { OTHER, topicKey } from './names.js';
import { type Room, takeRoom } from './room.js';
import { sortedByKey } from './sorted.js';

/** Counts the kinds of issue of one label. */
export class IssueTally {
  private readonly issues = new Map<string, IssueCount>();
  private readonly callers = new Map<string, CallerTally>();

  add({ callers = [], ...given }: IssueCount, room?: Room): void {
    const hasRoom = this.issues.has(topicKey(given)) || takeRoom(room);
    const added = hasRoom ? given : { ...given, path: OTHER, code: OTHER };
    const key = topicKey(added);
    const known = this.issues.get(key) ?? { ...added, count: 0 };
    this.issues.set(key, {
      ...known,
      count: known.count + added.count,
      first: added.first < known.first ? added.first : known.first,
      last: added.last > known.last ? added.last : known.last,
      previews: [...new Set([...known.previews, ...added.previews])].sort().slice(0, MAX_PREVIEWS),
    });
    for (const caller of callers) getOrCreate(this.callers, key, () => new CallerTally()).add(caller);
  }

  toJSON(): IssueCount[] {
    return sortedByKey(this.issues).map(([key, issue]) => {
      const callers = this.callers.get(key)?.toJSON();
      return { ...issue, previews: [...issue.previews], ...(callers && { callers }) };
    });
  }
}
