import type { Context } from './context.js';
import { Mark } from './failure.js';

/** What an absent field gives. */
export type Presence =
  | { readonly kind: 'required' | 'optional' }
  | {
      readonly kind: 'default';
      readonly produce: (context: Context) => unknown;
      /** A constant default as it was given, for documents. */
      readonly value: unknown;
      /** `produce` always gives `value` itself. */
      readonly isFixed: boolean;
    };

/** What is said about a parser without changing what it reads. */
export interface Traits {
  readonly marks: number;
  readonly presence: Presence | undefined;
  readonly description: string | undefined;
  readonly message: string | undefined;
  /** With a `P.lazy` inside, whose target did not exist yet: the traits once it does. Read through `settled`. */
  readonly later: (() => Traits) | undefined;
}

export const NO_TRAITS: Traits = {
  marks: Mark.none,
  presence: undefined,
  description: undefined,
  message: undefined,
  later: undefined,
};

const settledTraits = new WeakMap<Traits, Traits>();

/** The traits with those of every `P.lazy` inside. It may run a lazy parser's function, so not while parsers are built. */
export function settled(traits: Traits): Traits {
  if (traits.later === undefined) return traits;
  let known = settledTraits.get(traits);
  if (known === undefined) {
    // A parser that contains itself meets this, and so ends.
    settledTraits.set(traits, { ...traits, later: undefined });
    settledTraits.set(traits, (known = traits.later()));
  }
  return known;
}

/** Applies a change now, and again when the traits are settled. */
export function changed(traits: Traits, change: (traits: Traits) => Partial<Traits>): Traits {
  const {
    marks = traits.marks,
    presence = traits.presence,
    description = traits.description,
    message = traits.message,
  } = change(traits);
  return {
    marks,
    presence,
    description,
    message,
    later: traits.later && (() => changed(settled(traits), change)),
  };
}

export function withPresence(traits: Traits, presence: Presence): Traits {
  // The common case is spelled out, since handlers call `required` and `default` on every request.
  if (traits === NO_TRAITS)
    return { marks: Mark.none, presence, description: undefined, message: undefined, later: undefined };
  return changed(traits, () => ({ presence }));
}

export function withMarks(traits: Traits, added: number): Traits {
  return added === Mark.none ? traits : changed(traits, ({ marks }) => ({ marks: marks | added }));
}

/** The traits that a combinator takes from its operands. A message stays with its own parser. */
export function carried(left: Traits, right: Traits = NO_TRAITS): Traits {
  if (right === NO_TRAITS && left.message === undefined) return left;
  return {
    marks: left.marks | right.marks,
    presence: right.presence ?? left.presence,
    description: right.description ?? left.description,
    message: undefined,
    later: (left.later ?? right.later) && (() => carried(settled(left), settled(right))),
  };
}

/**
 * The traits of a structure with this parser inside. A value that is no such structure has none of
 * its items or required fields, so it fails those that are enforced; an optional field it does not.
 */
export function holding(traits: Traits, inner: Traits, role: 'item' | 'field'): Traits {
  if (inner.marks === Mark.none && inner.later === undefined) return traits;
  const isNeeded = role === 'item' || inner.presence?.kind === 'required';
  const sensitive = inner.marks & (Mark.sensitive | Mark.holdsSensitive) ? Mark.holdsSensitive : Mark.none;
  const enforced =
    isNeeded && inner.marks & (Mark.enforced | Mark.holdsEnforced) ? Mark.holdsEnforced : Mark.none;
  const later =
    (traits.later ?? inner.later) && ((): Traits => holding(settled(traits), settled(inner), role));
  return { ...traits, marks: traits.marks | sensitive | enforced, later };
}
