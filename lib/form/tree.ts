import { general } from '../core/issues/issue-template.js';
import { noteUnreadableInside, Unreadable, unreadableIn, withFallbacks } from '../core/issues/unreadable.js';
import { objectFor, ownValue, putOwn, type Fields } from '../core/values/values.js';

const VALUE_AND_OBJECT = general(
  'invalid',
  'was sent both as a value and with keys in brackets or after a dot',
);
const MIXED_BRACKETS = general(
  'invalid',
  'was sent both with empty brackets and with an index or key in them',
);
const UNPAIRED = general(
  'invalid',
  'has inner keys that cannot be paired into items; number them, as in [0]',
);

/** What has been sent under one name of a form. */
export class Entry {
  /** In the order sent. An item of `name[][key]` is an entry itself. */
  private readonly values: unknown[] = [];
  private isList = false;
  /** A deep key has one child at each level, for which a `Map` would be most of the form's memory. */
  private children: Map<string, Entry> | readonly [string, Entry] | undefined;
  /** Without the order of the pairs: the items of `name[][key]`, and how many values each key had. */
  private unordered: { readonly items: Entry[]; readonly counts: Set<number> } | undefined;

  /** The first key that was meant for this name and could not be read. */
  private badKey: Unreadable | undefined;

  private put(value: unknown): void {
    if (value instanceof Unreadable && value.isOneKey) this.badKey ??= value;
    else this.values.push(value);
  }

  private find(key: string): Entry | undefined {
    const { children } = this;
    if (children instanceof Map) return children.get(key);
    return children?.[0] === key ? children[1] : undefined;
  }

  private child(key: string): Entry {
    const known = this.find(key);
    if (known !== undefined) return known;
    const [{ children }, child] = [this, new Entry()];
    if (children === undefined) this.children = [key, child];
    else this.children = (children instanceof Map ? children : new Map([children])).set(key, child);
    return child;
  }

  private newItem(): Entry {
    const item = new Entry();
    this.values.push(item);
    return item;
  }

  /** Whether these steps have been sent already, and so start the next item. A list inside an item just grows. */
  private has(steps: readonly string[], from: number): boolean {
    const step = steps[from];
    return step === undefined || (step !== '' && this.find(step)?.has(steps, from + 1) === true);
  }

  /** Adds one pair of a form whose order is known. */
  add(steps: readonly string[], value: unknown, from = 0): void {
    const step = steps[from];
    if (step === undefined) this.put(value);
    else if (step !== '' || from === 0) this.child(step).add(steps, value, from + 1);
    else {
      this.isList = true;
      const last = this.values.at(-1);
      if (from === steps.length - 1) this.put(value);
      else
        (last instanceof Entry && !last.has(steps, from + 1) ? last : this.newItem()).add(
          steps,
          value,
          from + 1,
        );
    }
  }

  /** Adds all values of one key, from an object that has lost the order of its pairs. */
  addAll(steps: readonly string[], values: readonly unknown[], isList: boolean, from = 0): void {
    const step = steps[from];
    if (step === undefined || (step === '' && from > 0 && from === steps.length - 1)) {
      this.isList ||= isList || step === '';
      for (const value of values) this.put(value);
    } else if (step !== '' || from === 0) this.child(step).addAll(steps, values, isList, from + 1);
    else {
      this.isList = true;
      const { items, counts } = (this.unordered ??= { items: [], counts: new Set<number>() });
      // The values of a list inside an item can only be placed if there is one item.
      const groups = steps.includes('', from + 1) ? [values] : values.map((value) => [value]);
      counts.add(groups.length);
      groups.forEach((group, index) => {
        (items[index] ??= this.newItem()).addAll(steps, group, false, from + 1);
      });
    }
  }

  private toArray(): unknown[] {
    const items = this.values.map((value) => (value instanceof Entry ? value.toValue() : value));
    const index = items.findIndex((item) => unreadableIn(item) !== undefined);
    if (index >= 0) markHolder(items, index, items[index], items.map(withFallbacks));
    return items;
  }

  toObject(): Fields {
    const children = this.children instanceof Map ? [...this.children] : this.children ? [this.children] : [];
    const keys = children.map(([key]) => key);
    const object = objectFor(keys);
    for (const [key, child] of children) putOwn(object, key, child.toValue());
    const spoiled = keys.find((key) => unreadableIn(ownValue(object, key)) !== undefined);
    if (spoiled === undefined) return object;
    const fallback = objectFor(keys);
    for (const key of keys) putOwn(fallback, key, withFallbacks(ownValue(object, key)));
    markHolder(object, spoiled, object[spoiled], fallback);
    return object;
  }

  private toValue(): unknown {
    const { badKey } = this;
    if (badKey === undefined) return this.readableValue();
    const isAlone = this.children === undefined && this.values.length === 0;
    const others = isAlone ? undefined : withFallbacks(this.readableValue());
    return new Unreadable(badKey.template, others, badKey.path, true);
  }

  private readableValue(): unknown {
    if (this.children !== undefined) {
      const object = this.toObject();
      if (this.values.length === 0) return object;
      return new Unreadable(this.isList ? MIXED_BRACKETS : VALUE_AND_OBJECT, withFallbacks(object));
    }
    if (!this.isList && this.values.length === 1) return this.values[0];
    const items = this.toArray();
    return (this.unordered?.counts.size ?? 0) > 1 ? new Unreadable(UNPAIRED, withFallbacks(items)) : items;
  }
}

function markHolder(holder: object, key: string | number, spoiled: unknown, fallback: unknown): void {
  const unreadable = unreadableIn(spoiled);
  if (unreadable !== undefined)
    noteUnreadableInside(holder, new Unreadable(unreadable.template, fallback, [key, ...unreadable.path]));
}
