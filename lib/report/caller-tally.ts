import type { CallerCount } from './format.js';
import { detached } from './names.js';
import { mostFrequentFirst, sortedByKey } from './sorted.js';

const MAX_KEPT = 32;
const MAX_STORED = 10;

/**
 * Counts the most frequent callers of one issue, by Metwally's Space-Saving. A new caller takes the place
 * and the weight of the lightest, so one that comes late is not the next to go.
 */
export class CallerTally {
  private readonly kept = new Map<string, { count: number; weight: number }>();

  add({ caller, count }: CallerCount): void {
    const tally = this.kept.get(caller) ?? { count: 0, weight: this.makeRoom() };
    if (tally.count === 0) this.kept.set(detached(caller), tally);
    tally.count += count;
    tally.weight += count;
  }

  /** Gives the weight of the caller that had to go. */
  private makeRoom(): number {
    if (this.kept.size < MAX_KEPT) return 0;
    const [caller, { weight }] = [...this.kept].reduce((least, one) =>
      one[1].weight < least[1].weight ? one : least,
    );
    this.kept.delete(caller);
    return weight;
  }

  toJSON(): CallerCount[] {
    return mostFrequentFirst(sortedByKey(this.kept).map(([caller, { count }]) => ({ caller, count }))).slice(
      0,
      MAX_STORED,
    );
  }
}
