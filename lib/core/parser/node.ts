import { FAILED, type Context, type Failed, type Run } from '../call/context.js';
import { MISSING } from '../issues/issue-template.js';
import { leaf, marked, reworded, type ParseFailure } from '../issues/parse-failure.js';
import { keepingSecrets } from '../secrets/secrecy.js';
import type { Definition } from './definition.js';
import { Mark } from './marks.js';
import { operandsOf } from './readers.js';
import { NO_TRAITS, settled, type Traits } from './traits.js';

/** A parser as the engine sees it. */
export interface Node {
  readonly definition: Definition;
  readonly traits: Traits;
  /** The definition's rule, with the traits applied to its failures. */
  readonly run: Run;
}

function annotate(failure: ParseFailure, traits: Traits): ParseFailure {
  const { marks, message } = settled(traits);
  return marked(message === undefined ? failure : reworded(failure, message), marks);
}

/** The definition's rule, with what holds for every kind: its failures get the traits, and keep the secrets of all its operands. */
function annotated(definition: Definition, traits: Traits): Run {
  const { run } = definition;
  if (traits.marks === Mark.none && traits.message === undefined && traits.later === undefined) return run;
  return (value, context, name) => {
    const start = context.warnings?.length ?? 0;
    const result = run(value, context, name);
    if (context.warnings !== undefined) {
      context.amendWarnings(start, (warning) => marked(warning, settled(traits).marks));
    }
    if (result !== FAILED) return result;
    // A tag leaves no doubt about which branch a value was meant for.
    const operands = definition.kind === 'tagged' ? [] : operandsOf(definition);
    const failure = operands.length > 1 ? keepingSecrets(context.failure, operands) : context.failure;
    return context.failWith(annotate(failure, traits));
  };
}

export function createNode(definition: Definition, traits: Traits = NO_TRAITS): Node {
  return { definition, traits, run: annotated(definition, traits) };
}

export function isRequired({ traits }: Node): boolean {
  return settled(traits).ifAbsent?.kind === 'required';
}

export function hasDefault({ traits }: Node): boolean {
  return settled(traits).ifAbsent?.kind === 'default';
}

/** Makes the failure in `context` that of a parser with these traits. */
export function failWithTraits(traits: Traits, context: Context): Failed {
  return context.failWith(annotate(context.failure, traits));
}

export function failAsMissing(traits: Traits, context: Context, salvage?: unknown): Failed {
  return context.failWith(annotate(leaf(MISSING, undefined, salvage), traits));
}

/** The default, a `missing` failure, or `undefined` for a value that may be absent. */
export function whenAbsent(node: Node, context: Context): unknown {
  const traits = settled(node.traits);
  const { ifAbsent } = traits;
  if (ifAbsent?.kind === 'required') return failAsMissing(traits, context);
  if (ifAbsent?.kind !== 'default') return undefined;
  const result = ifAbsent.produce(context);
  return result === FAILED ? failWithTraits(traits, context) : result;
}

/** Runs a parser on the whole input, for which `undefined` counts as absent. */
export function runRoot(node: Node, value: unknown, context: Context): unknown {
  const fallback = value === undefined ? whenAbsent(node, context) : undefined;
  return fallback === undefined ? node.run(value, context) : fallback;
}
