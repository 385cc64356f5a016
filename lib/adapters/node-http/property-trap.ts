import { typed } from '../../core/call/boundary.js';
import type { Fields } from '../../core/values/values.js';

/** The value of a trapped property. `onSet` may put another in its place. */
export interface Slot {
  value: unknown;
  readonly onSet: (slot: Slot) => void;
  /** Each is called once, before the next read. */
  readonly onNextGet: (() => void)[];
}

/** Where to note things about a request. Adding a property to one whose prototype Express has replaced takes microseconds. */
export function notesOf(owner: object): object {
  return typed<{ _readableState?: object }>(owner)._readableState ?? owner;
}

/** Gives a function that makes a property of a request tell when it is assigned. */
export function propertyTrap(key: string): (owner: object, onSet: Slot['onSet']) => Slot {
  const SLOT = Symbol(key);
  const slotsOf = (owner: object): { [SLOT]: Slot } => typed(notesOf(owner));
  // One for all requests: V8 keeps a request's own getter, with all that it refers to, until a full collection.
  const descriptor: PropertyDescriptor = {
    get(this: object): unknown {
      const slot = slotsOf(this)[SLOT];
      if (slot.onNextGet.length > 0) for (const notify of slot.onNextGet.splice(0)) notify();
      return slot.value;
    },
    set(this: object, value: unknown): void {
      const slot = slotsOf(this)[SLOT];
      slot.value = value;
      slot.onSet(slot);
    },
    enumerable: true,
    configurable: true,
  };
  return (owner, onSet) => {
    const earlier: Slot | undefined = slotsOf(owner)[SLOT];
    const afterEarlier = (slot: Slot): void => {
      earlier?.onSet(slot);
      onSet(slot);
    };
    const slot: Slot = {
      value: typed<Fields>(owner)[key],
      onSet: afterEarlier,
      onNextGet: earlier?.onNextGet ?? [],
    };
    slotsOf(owner)[SLOT] = slot;
    Object.defineProperty(owner, key, descriptor);
    return slot;
  };
}
