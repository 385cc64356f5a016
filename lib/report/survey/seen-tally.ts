import { typed } from '../../core/call/boundary.js';
import { type Room, takeRoom } from '../room.js';
import { sortedByKey } from '../sorted.js';
import { countOf, FEW, type Kind, type Seen } from './seen.js';

/** More keys than one object of any API has. */
export const MAX_KEYS = 200;
/** So many keys, each in few objects, are data such as user names. */
const MANY_KEYS = 32;
const THINLY_SPREAD = 0.1;

type Entry = [key: string, tally: SeenTally];

const clamped = (count: number, most: number): number => Math.max(0, Math.min(count, most));

/** Adds up what was seen at one place. */
export class SeenTally {
  private readonly kinds = new Map<Kind, number>();
  private readonly keys = new Map<string, SeenTally>();
  private items: SeenTally | undefined;
  private others: { objects: number; overflowed: boolean; readonly tally: SeenTally } | undefined;
  private count = 0;
  /** A key's share of the object that first had it, so that one object with 300 odd keys does not count as 300. */
  private share = 1;
  /** From then on, a new key is held only to see whether it comes back, and is not stored until it has. */
  private hasForgotten = false;

  note(kind: Kind, count = 1): void {
    this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + count);
    this.count += count;
  }

  forItems(): SeenTally {
    return (this.items ??= new SeenTally());
  }

  /** `undefined` for a new key that there is no room for. */
  forKey(key: string, room?: Room): SeenTally | undefined {
    let tally = this.keys.get(key);
    if (tally !== undefined || this.keys.size >= 2 * MAX_KEYS || !takeRoom(room)) return tally;
    this.keys.set(key, (tally = new SeenTally()));
    return tally;
  }

  /** For the keys that are not kept, which so many more objects have had. */
  forOthers(objects: number): SeenTally {
    this.others ??= { objects: 0, overflowed: false, tally: new SeenTally() };
    this.others.objects += objects;
    return this.others.tally;
  }

  add({ kinds, keys = [], items, others }: Seen, room?: Room): this {
    for (const kind of typed<Kind[]>(Object.keys(kinds)))
      if (kinds[kind] !== undefined) this.note(kind, kinds[kind]);
    const known = this.keys.size;
    let turnedAway = 0;
    for (const { key, seen } of keys) {
      const named = this.forKey(key, room);
      if (named === undefined) turnedAway += countOf(seen);
      (named ?? this.forOthers(0)).add(seen, room);
    }
    const brought = this.keys.size > known ? [...this.keys.values()].slice(known) : [];
    for (const tally of brought) tally.share = Math.min(1, (kinds.object ?? 0) / brought.length);
    if (items !== undefined) this.forItems().add(items, room);
    if (others !== undefined) this.forOthers(others.objects).add(others.seen, room);
    if (turnedAway > 0) this.forOthers(clamped(turnedAway, (kinds.object ?? 0) - (others?.objects ?? 0)));
    if (this.others !== undefined && others?.overflowed) this.others.overflowed = true;
    // It takes a second object to show which keys come back.
    if (this.objects > 1 && this.hasTooManyKeys()) this.forget(this.dataKeys());
    return this;
  }

  private get objects(): number {
    return this.kinds.get('object') ?? 0;
  }

  private hasTooManyKeys(): boolean {
    const { size } = this.keys;
    if (size <= MANY_KEYS) return false;
    const total = [...this.keys.values()].reduce((sum, { count }) => sum + count, 0);
    return size > MAX_KEYS || total < THINLY_SPREAD * this.objects * size;
  }

  /** Among too many keys, all are data but those that most objects have, or that keep coming back. */
  private dataKeys(): Entry[] {
    const { keys, objects } = this;
    const isCommon = (count: number): boolean =>
      (count > 1 && count * 2 > objects) || count >= Math.max(FEW, THINLY_SPREAD * objects);
    const rare = [...keys].filter(([, { count }]) => !isCommon(count));
    return keys.size - rare.length > MAX_KEYS ? [...keys] : rare;
  }

  /** About how many more objects had one of these keys. */
  private objectsWith(entries: readonly Entry[]): number {
    const objects = entries.reduce((sum, [, { count, share }]) => sum + share + count - 1, 0);
    return clamped(Math.max(1, Math.round(objects)), this.objects - (this.others?.objects ?? 0));
  }

  private forget(entries: readonly Entry[]): void {
    const others = this.forOthers(this.objectsWith(entries));
    for (const [key, tally] of entries) {
      others.add(tally.toJSON());
      this.keys.delete(key);
    }
    this.hasForgotten = true;
    if (this.others !== undefined) this.others.overflowed = true;
  }

  /** How many keys it holds, at every depth. */
  get size(): number {
    let size = (this.items?.size ?? 0) + (this.others?.tally.size ?? 0);
    for (const tally of this.keys.values()) size += 1 + tally.size;
    return size;
  }

  /** All that it holds, with the keys that may yet turn out to be data. It is never stored. */
  held(): Seen {
    return this.seenWith((tally) => tally.held());
  }

  toJSON(): Seen {
    const hidden = new Map(this.hasForgotten || this.hasTooManyKeys() ? this.dataKeys() : []);
    const seen = this.seenWith((tally) => tally.toJSON());
    if (hidden.size === 0) return seen;
    const { keys: all = [], others, ...rest } = seen;
    const keys = all.filter(({ key }) => !hidden.has(key));
    const values = sumOfSeen([
      others?.seen,
      ...all.filter(({ key }) => hidden.has(key)).map((entry) => entry.seen),
    ]);
    const objects = (others?.objects ?? 0) + this.objectsWith([...hidden]);
    return { ...rest, ...(keys.length > 0 && { keys }), others: { objects, overflowed: true, seen: values } };
  }

  private seenWith(inside: (tally: SeenTally) => Seen): Seen {
    const { keys, items, others } = this;
    return {
      kinds: Object.fromEntries(sortedByKey(this.kinds)),
      ...(keys.size > 0 && { keys: sortedByKey(keys).map(([key, tally]) => ({ key, seen: inside(tally) })) }),
      ...(items && { items: inside(items) }),
      ...(others && {
        others: { objects: others.objects, overflowed: others.overflowed, seen: inside(others.tally) },
      }),
    };
  }
}

export function sumOfSeen(all: readonly (Seen | undefined)[]): Seen {
  const tally = new SeenTally();
  for (const seen of all) if (seen !== undefined) tally.add(seen);
  return tally.toJSON();
}
