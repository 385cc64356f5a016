import { getOrCreate } from '../core/values/get-or-create.js';
import { CallerTally } from './caller-tally.js';
import { type IssueCount, MAX_PREVIEWS } from './format.js';
import { OTHER, topicKey } from './names.js';
import { type Room, takeRoom } from './room.js';
import { sortedByKey } from './sorted.js';

/** One kind of issue. It is changed in place, since a flood of violations would copy it for each. */
interface Row extends Omit<IssueCount, 'count' | 'first' | 'last' | 'previews' | 'callers'> {
  count: number;
  first: string;
  last: string;
  previews: readonly string[];
  callers: CallerTally | undefined;
}

/** Counts the kinds of issue of one label. */
export class IssueTally {
  private readonly rows = new Map<string, Row>();

  private rowFor({ path, code, first, last }: IssueCount, room: Room | undefined): Row {
    const known = this.rows.get(topicKey({ path, code }));
    if (known !== undefined) return known;
    const topic = takeRoom(room) ? { path, code } : { path: OTHER, code: OTHER };
    const create = (): Row => ({ ...topic, count: 0, first, last, previews: [], callers: undefined });
    return getOrCreate(this.rows, topicKey(topic), create);
  }

  add(added: IssueCount, room?: Room): void {
    const row = this.rowFor(added, room);
    row.count += added.count;
    if (added.first < row.first) row.first = added.first;
    if (added.last > row.last) row.last = added.last;
    row.previews = [...new Set([...row.previews, ...added.previews])].sort().slice(0, MAX_PREVIEWS);
    for (const caller of added.callers ?? []) (row.callers ??= new CallerTally()).add(caller);
  }

  toJSON(): IssueCount[] {
    return sortedByKey(this.rows).map(([, { callers, ...row }]) => ({
      ...row,
      previews: [...row.previews],
      ...(callers && { callers: callers.toJSON() }),
    }));
  }
}
