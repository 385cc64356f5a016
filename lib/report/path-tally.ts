import type { UndeclaredCount } from './format.js';
import { detached, OTHER } from './names.js';
import { type Room, takeRoom } from './room.js';
import { sortedByKey } from './sorted.js';

const MAX_PER_LABEL = 100;

/** Counts the undeclared keys, or the converted fields, of one label. */
export class PathTally {
  private readonly counts = new Map<string, number>();

  add(given: string, count: number, room?: Room): void {
    const path = this.counts.has(given) || takeRoom(room) ? given : OTHER;
    this.counts.set(path, (this.counts.get(path) ?? 0) + count);
  }

  /** Without room, a new key takes the place of the oldest that came only once, so junk cannot crowd out what clients really send. */
  addBounded(path: string, room: Room): void {
    const { counts } = this;
    const known = counts.get(path);
    if (known !== undefined) counts.set(path, known + 1);
    else if (counts.size < MAX_PER_LABEL && room.left > 0) {
      room.left--;
      this.add(detached(path), 1);
    } else {
      const single = this.oldestSingle();
      this.add(OTHER, 1);
      if (single !== undefined && counts.delete(single)) this.add(detached(path), 1);
    }
  }

  private oldestSingle(): string | undefined {
    for (const [path, count] of this.counts) if (count === 1 && path !== OTHER) return path;
    return undefined;
  }

  toJSON(): UndeclaredCount[] {
    return sortedByKey(this.counts).map(([path, count]) => ({ path, count }));
  }
}
