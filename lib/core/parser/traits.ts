import type { Context } from '../call/context.js';
import { Mark } from './marks.js';
import type { Node } from './node.js';

export interface Default {
  readonly kind: 'default';
  readonly produce: (context: Context) => unknown;
  /** A constant default as it was given, for documents. */
  readonly value: unknown;
  /** `produce` always gives `value` itself. */
  readonly isFixed: boolean;
  /** A browser sends nothing for an unticked box. Its `false` is still what the client said, so rules apply to it. */
  readonly isUnticked?: boolean | undefined;
  /** It goes through a parser or rule that may refuse it. */
  readonly mayFail?: boolean | undefined;
}

/** What an absent field gives. */
export type IfAbsent = { readonly kind: 'required' | 'optional' } | Default;

export const REQUIRED: IfAbsent = { kind: 'required' };
export const OPTIONAL: IfAbsent = { kind: 'optional' };

/** What is said about a parser without changing what it reads. */
export interface Traits {
  readonly marks: number;
  readonly ifAbsent: IfAbsent | undefined;
  readonly description: string | undefined;
  /** Each with the parser that it was given to. */
  readonly examples: readonly { readonly value: unknown; readonly node: Node }[] | undefined;
  readonly message: string | undefined;
  /** The key that a client sends it under, if that is not the name of its field. */
  readonly sentAs: string | undefined;
  /** The key that `keysSentAs` has made of its field's name. Any `sentAs` counts before it. */
  readonly spelledAs: string | undefined;
  /**
   * Set when a `P.lazy` is inside. What it stands for may not exist while parsers are built, so the
   * other members may be incomplete, and this gives the complete ones. Read through `settled`.
   */
  readonly later: (() => Traits) | undefined;
}

export const NO_TRAITS: Traits = {
  marks: Mark.none,
  ifAbsent: undefined,
  description: undefined,
  examples: undefined,
  message: undefined,
  sentAs: undefined,
  spelledAs: undefined,
  later: undefined,
};

const settledTraits = new WeakMap<Traits, Traits>();

/** The complete traits. It may run the function given to `P.lazy`, so call it only while parsing, never while building. */
export function settled(traits: Traits): Traits {
  if (traits.later === undefined) return traits;
  let known = settledTraits.get(traits);
  if (known === undefined) {
    // Stored first, so that a parser that contains itself finds it and the recursion ends.
    settledTraits.set(traits, { ...traits, later: undefined });
    try {
      settledTraits.set(traits, (known = traits.later()));
    } catch (mistake) {
      // Else the next call would go on with the incomplete ones.
      settledTraits.delete(traits);
      throw mistake;
    }
  }
  return known;
}

/** Changes traits. Those with a `P.lazy` inside get the same change again once they are complete. */
export function changed(traits: Traits, change: (traits: Traits) => Partial<Traits>): Traits {
  const {
    marks = traits.marks,
    ifAbsent = traits.ifAbsent,
    description = traits.description,
    examples = traits.examples,
    message = traits.message,
    sentAs = traits.sentAs,
    spelledAs = traits.spelledAs,
  } = change(traits);
  return {
    marks,
    ifAbsent,
    description,
    examples,
    message,
    sentAs,
    spelledAs,
    later: traits.later && (() => changed(settled(traits), change)),
  };
}

export function withIfAbsent(traits: Traits, ifAbsent: IfAbsent): Traits {
  // The common case is spelled out, since handlers call `required` and `default` on every request.
  if (traits === NO_TRAITS)
    return {
      marks: Mark.none,
      ifAbsent,
      description: undefined,
      examples: undefined,
      message: undefined,
      sentAs: undefined,
      spelledAs: undefined,
      later: undefined,
    };
  return changed(traits, () => ({ ifAbsent }));
}

export function withMarks(traits: Traits, added: number): Traits {
  return added === Mark.none ? traits : changed(traits, ({ marks }) => ({ marks: marks | added }));
}

export function withoutMarks(traits: Traits, dropped: number): Traits {
  return traits === NO_TRAITS ? traits : changed(traits, ({ marks }) => ({ marks: marks & ~dropped }));
}

/** The traits that an operator takes from its operands: `a.required().or(b)` is required. A message stays behind. */
export function carried(left: Traits, right: Traits = NO_TRAITS): Traits {
  if (right === NO_TRAITS && left.message === undefined) return left;
  return {
    marks: left.marks | right.marks,
    ifAbsent: right.ifAbsent ?? left.ifAbsent,
    description: right.description ?? left.description,
    examples:
      left.examples && right.examples
        ? [...left.examples, ...right.examples]
        : (left.examples ?? right.examples),
    message: undefined,
    sentAs: right.sentAs ?? left.sentAs,
    spelledAs: right.spelledAs ?? left.spelledAs,
    later: (left.later ?? right.later) && (() => carried(settled(left), settled(right))),
  };
}

/**
 * A container's traits with the marks that it gets from a child: `holdsSensitive` from any sensitive
 * one, and `needsEnforced` from an enforced item or an enforced field that is required.
 */
export function withChild(traits: Traits, inner: Traits, role: 'item' | 'field'): Traits {
  if (inner.marks === Mark.none && inner.later === undefined) return traits;
  const isNeeded = role === 'item' || inner.ifAbsent?.kind === 'required';
  const sensitive = inner.marks & (Mark.sensitive | Mark.holdsSensitive) ? Mark.holdsSensitive : Mark.none;
  const enforced =
    isNeeded && inner.marks & (Mark.enforced | Mark.needsEnforced) ? Mark.needsEnforced : Mark.none;
  const later =
    (traits.later ?? inner.later) && ((): Traits => withChild(settled(traits), settled(inner), role));
  return { ...traits, marks: traits.marks | sensitive | enforced, later };
}
