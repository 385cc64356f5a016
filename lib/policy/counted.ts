import { typed } from '../core/call/boundary.js';

/** What the reports have counted of one request under one label. It counts once, however many calls read it. */
export class Counted {
  private readonly earlier: Record<string, readonly unknown[] | undefined> = {};

  constructor(readonly label: string | undefined) {}

  /** The items that no earlier call has had as this kind. Only a second call pays for their keys. */
  news<Item>(
    kind: string,
    items: readonly Item[],
    keyOf: (item: Item) => unknown = (item) => item,
  ): readonly Item[] {
    const known = typed<readonly Item[] | undefined>(this.earlier[kind]);
    this.earlier[kind] = known === undefined ? items : [...known, ...items];
    if (known === undefined) return items;
    const keys = new Set(known.map(keyOf));
    return items.filter((item) => !keys.has(keyOf(item)));
  }

  isFirst(kind: string): boolean {
    return this.news(kind, [kind]).length > 0;
  }
}
