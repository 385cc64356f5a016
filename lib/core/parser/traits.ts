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

/**
 * What a parser's own methods have said of it, without changing what it reads. What it has from its
 * parts is derived when it is needed: see `ifAbsentOf`, `marksOf` and `notesOf`.
 */
export interface Traits {
  readonly marks: number;
  readonly ifAbsent: IfAbsent | undefined;
  readonly description: string | undefined;
  /** More keywords for its schema. */
  readonly meta: Readonly<Record<string, unknown>> | undefined;
  /** Each with the parser that it was given to. */
  readonly examples: readonly { readonly value: unknown; readonly node: Node }[] | undefined;
  readonly message: string | undefined;
  /** The key that a client sends it under, if that is not the name of its field. */
  readonly sentAs: string | undefined;
  /** The key that `keysSentAs` has made of its field's name. Any `sentAs` counts before it. */
  readonly spelledAs: string | undefined;
}

export const NO_TRAITS: Traits = {
  marks: Mark.none,
  ifAbsent: undefined,
  description: undefined,
  meta: undefined,
  examples: undefined,
  message: undefined,
  sentAs: undefined,
  spelledAs: undefined,
};

// Spelled out, since handlers call `required` and `default` on every request, and a spread makes that a fifth slower.
export function withIfAbsent(traits: Traits, ifAbsent: IfAbsent): Traits {
  const { marks, description, meta, examples, message, sentAs, spelledAs } = traits;
  return { marks, ifAbsent, description, meta, examples, message, sentAs, spelledAs };
}

export const withMarks = (traits: Traits, added: number): Traits => ({
  ...traits,
  marks: traits.marks | added,
});

/** What both say. Where they differ, the later counts, and marks and examples add up. */
export function overlaid(earlier: Traits, later: Traits): Traits {
  if (earlier === NO_TRAITS) return later;
  if (later === NO_TRAITS) return earlier;
  return {
    marks: earlier.marks | later.marks,
    ifAbsent: later.ifAbsent ?? earlier.ifAbsent,
    description: later.description ?? earlier.description,
    meta: later.meta ? { ...earlier.meta, ...later.meta } : earlier.meta,
    examples: later.examples
      ? [...new Set([...(earlier.examples ?? []), ...later.examples])]
      : earlier.examples,
    message: later.message ?? earlier.message,
    sentAs: later.sentAs ?? earlier.sentAs,
    spelledAs: later.spelledAs ?? earlier.spelledAs,
  };
}
