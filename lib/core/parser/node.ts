import { FAILED, type Context, type Failed, type Run } from '../call/context.js';
import { MISSING } from '../issues/issue-template.js';
import { leaf, marked, reworded } from '../issues/parse-failure.js';
import { keepingSecrets } from '../secrets/secrecy.js';
import type { Definition } from './definition.js';
import { marksOf } from './marks-of.js';
import { Mark } from './marks.js';
import { ifAbsentOf } from './presence.js';
import { operandsOf, partsOf } from './readers.js';
import { NO_TRAITS, overlaid, type Traits } from './traits.js';

/** A parser as the engine sees it. */
export interface Node {
  readonly definition: Definition;
  readonly traits: Traits;
  /** It or a parser inside it has a mark or is a `P.lazy`. Most have neither, and their failures need no work. */
  readonly mayHaveMarks: boolean;
  /** It or a parser inside it has a key of its own, so `keyTraitsOf` may find one. */
  readonly mayHaveKey: boolean;
  /** It or a parser inside it has a shadow or is a `P.lazy`. */
  readonly mayHaveShadow: boolean;
  /** The definition's rule, with the traits applied to its failures. */
  readonly run: Run;
}

/** Whether its failures are those of its operand, which have their marks already. */
const onlyHandsOn = ({ kind }: Definition): boolean =>
  kind === 'nullable' || kind === 'optional' || kind === 'lazy';

/** `parts` spares the look at the definition's kind, which takes a tenth of the time of a shape that a handler builds. */
export function createNode(
  definition: Definition,
  traits: Traits = NO_TRAITS,
  parts?: readonly Node[],
): Node {
  const isLazy = parts === undefined && definition.kind === 'lazy';
  let mayHaveMarks = isLazy || traits.marks !== Mark.none;
  let mayHaveShadow = isLazy || (traits.marks & Mark.shadowed) !== 0;
  let mayHaveKey = (traits.sentAs ?? traits.spelledAs) !== undefined;
  for (const part of parts ?? (isLazy ? [] : partsOf(definition))) {
    mayHaveShadow ||= part.mayHaveShadow;
    mayHaveMarks ||= part.mayHaveMarks;
    mayHaveKey ||= part.mayHaveKey;
  }
  const node = { definition, traits, mayHaveMarks, mayHaveKey, mayHaveShadow, run: definition.run };
  const hasOwn = traits.marks !== Mark.none || traits.message !== undefined;
  if (hasOwn || (mayHaveMarks && !onlyHandsOn(definition)))
    node.run = withTraitsApplied(node, definition.run);
  return node;
}

/** The same parser with other traits, which have all the marks of the old ones. */
export const withTraits = (node: Node, traits: Traits): Node => createNode(node.definition, traits, [node]);

/** Adds to a rule what holds for every kind: its failures and warnings get the parser's traits. */
export function withTraitsApplied(node: Node, run: Run): Run {
  return (value, context, name) => {
    const start = context.warnings?.length ?? 0;
    const result = run(value, context, name);
    if (context.warnings !== undefined)
      context.amendWarnings(start, (warning) => marked(warning, marksOf(node)));
    if (result !== FAILED) return result;
    const { definition } = node;
    // A tag leaves no doubt about which branch a value was meant for.
    const operands = definition.kind === 'tagged' ? [] : operandsOf(definition);
    if (operands.length > 1) context.failure = keepingSecrets(context.failure, operands);
    return failWithTraits(node, context);
  };
}

/** Makes the failure in `context` that of this parser. */
export function failWithTraits(node: Node, context: Context): Failed {
  const { message } = node.traits;
  const { failure } = context;
  return context.failWith(
    marked(message === undefined ? failure : reworded(failure, message), marksOf(node)),
  );
}

export function failAsMissing(node: Node, context: Context, salvage?: unknown): Failed {
  context.failWith(leaf(MISSING, undefined, salvage));
  return failWithTraits(withoutOuterLazy(node), context);
}

/** The default, a `missing` failure, or `undefined` for a value that may be absent. */
export function whenAbsent(node: Node, context: Context): unknown {
  const ifAbsent = ifAbsentOf(node);
  if (ifAbsent?.kind === 'required') return failAsMissing(node, context);
  if (ifAbsent?.kind !== 'default') return undefined;
  const result = ifAbsent.produce(context);
  return result === FAILED ? failWithTraits(withoutOuterLazy(node), context) : result;
}

/** For a `P.lazy`, the parser that it stands for, with the traits of both. `open` is those that are being looked into. */
export function withoutOuterLazy(node: Node, open: readonly Definition[] = []): Node {
  const { definition: lazy, traits } = node;
  if (lazy.kind !== 'lazy' || open.includes(lazy)) return node;
  const target = withoutOuterLazy(lazy.target(), [...open, lazy]);
  const { named = target.definition.named, isBranded = target.definition.isBranded } = lazy;
  const isAlike = named === target.definition.named && isBranded === target.definition.isBranded;
  if (isAlike && traits === NO_TRAITS) return target;
  return createNode(
    isAlike ? target.definition : { ...target.definition, named, isBranded },
    overlaid(target.traits, traits),
  );
}

/** Runs a parser on the whole input, for which `undefined` counts as absent. */
export function runRoot(node: Node, value: unknown, context: Context): unknown {
  const fallback = value === undefined ? whenAbsent(node, context) : undefined;
  return fallback === undefined ? node.run(value, context) : fallback;
}
