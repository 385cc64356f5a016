import { sortedByKey } from '../sorted.js';
import { countOf, KINDS, type Kind, type Seen } from './seen.js';

/** More keys than one object of any API has. */
const MAX_KEYS = 200;
/** So many keys, each in few objects, are data such as user names. */
const MANY_KEYS = 32;
const THINLY_SPREAD = 0.1;

/** How many more places may be remembered. */
export interface Room {
  left: number;
}

/** Adds up what was seen at one place. */
export class SeenTally {
  private readonly kinds = new Map<Kind, number>();
  private keys: Map<string, SeenTally> | undefined;
  private items: SeenTally | undefined;
  private others: { objects: number; overflowed: boolean; readonly tally: SeenTally } | undefined;
  private count = 0;

  note(kind: Kind, count = 1): void {
    this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + count);
    this.count += count;
  }

  forItems(): SeenTally {
    return (this.items ??= new SeenTally());
  }

  /** `undefined` for a new key, once there have been too many. */
  forKey(key: string, room?: Room): SeenTally | undefined {
    let tally = this.keys?.get(key);
    if (tally !== undefined || this.others?.overflowed || (room !== undefined && room.left-- <= 0))
      return tally;
    (this.keys ??= new Map()).set(key, (tally = new SeenTally()));
    return tally;
  }

  /** For the keys that are not kept, which so many more objects have had. */
  forOthers(objects: number): SeenTally {
    this.others ??= { objects: 0, overflowed: false, tally: new SeenTally() };
    this.others.objects += objects;
    return this.others.tally;
  }

  /** If there are too many keys, forgets all but those that most objects have. */
  forgetDataKeys(): void {
    const { keys } = this;
    if (keys === undefined || keys.size <= MANY_KEYS) return;
    const objects = this.kinds.get('object') ?? 0;
    const total = [...keys.values()].reduce((sum, { count }) => sum + count, 0);
    if (keys.size <= MAX_KEYS && total >= THINLY_SPREAD * objects * keys.size) return;
    const rare = [...keys].filter(([, { count }]) => count * 2 <= objects);
    const forgotten = keys.size - rare.length > MANY_KEYS ? [...keys] : rare;
    const others = this.forOthers(
      Math.min(
        objects,
        forgotten.reduce((sum, [, { count }]) => sum + count, 0),
      ),
    );
    for (const [key, tally] of forgotten) {
      others.add(tally.toJSON());
      keys.delete(key);
    }
    if (this.others !== undefined) this.others.overflowed = true;
  }

  add({ kinds, keys = [], items, others }: Seen, room?: Room): this {
    for (const kind of KINDS) if (kinds[kind] !== undefined) this.note(kind, kinds[kind]);
    for (const { key, seen } of keys)
      (this.forKey(key, room) ?? this.forOthers(countOf(seen))).add(seen, room);
    if (items !== undefined) this.forItems().add(items, room);
    if (others !== undefined) this.forOthers(others.objects).add(others.seen, room);
    if (this.others !== undefined && others?.overflowed) this.others.overflowed = true;
    this.forgetDataKeys();
    return this;
  }

  /** How many keys it holds, at every depth. */
  get size(): number {
    let size = (this.items?.size ?? 0) + (this.others?.tally.size ?? 0);
    for (const tally of this.keys?.values() ?? []) size += 1 + tally.size;
    return size;
  }

  toJSON(): Seen {
    const { keys, items, others } = this;
    return {
      kinds: Object.fromEntries(sortedByKey(this.kinds)),
      ...(keys?.size && { keys: sortedByKey(keys).map(([key, tally]) => ({ key, seen: tally.toJSON() })) }),
      ...(items && { items: items.toJSON() }),
      ...(others && {
        others: { objects: others.objects, overflowed: others.overflowed, seen: others.tally.toJSON() },
      }),
    };
  }
}
