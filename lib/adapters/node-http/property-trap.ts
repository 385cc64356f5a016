import { typed } from '../../core/call/boundary.js';
import type { Fields } from '../../core/values/values.js';

// A class, since V8 puts the objects of a literal that outlive a few collections straight into the old
// generation. From there they would keep each request and its body alive, at a third of its cost.
/** The value of a trapped property. `onSet` may put another in its place. */
export class Slot {
  /** Each is called once, before the next read. */
  readonly onNextGet: (() => void)[] = [];

  constructor(
    public value: unknown,
    public onSet: (slot: Slot) => void,
  ) {}
}

/** Where to note things about a request. Adding a property to one whose prototype Express has replaced takes microseconds. */
export function notesOf(owner: object): object {
  return typed<{ _readableState?: object }>(owner)._readableState ?? owner;
}

export interface Trap {
  (owner: object, onSet: Slot['onSet']): Slot;
  /** `undefined` if the property is not trapped, or has been redefined since. */
  readonly slotOf: (owner: object) => Slot | undefined;
}

/** Gives a function that makes a property of a request tell when it is assigned. */
export function propertyTrap(key: string): Trap {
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
  const slotOf = (owner: object): Slot | undefined =>
    SLOT in slotsOf(owner) && Object.getOwnPropertyDescriptor(owner, key)?.get === descriptor.get
      ? slotsOf(owner)[SLOT]
      : undefined;
  const trap = (owner: object, onSet: Slot['onSet']): Slot => {
    const earlier = slotOf(owner);
    if (earlier !== undefined) {
      const before = earlier.onSet;
      earlier.onSet = (slot) => {
        before(slot);
        onSet(slot);
      };
      return earlier;
    }
    const slot = new Slot(typed<Fields>(owner)[key], onSet);
    slotsOf(owner)[SLOT] = slot;
    Object.defineProperty(owner, key, descriptor);
    return slot;
  };
  return Object.assign(trap, { slotOf });
}
