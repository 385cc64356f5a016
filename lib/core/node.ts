import { FAILED, type Context, type Failed, type Run } from './context.js';
import { leaf, Mark, marked, type Failure } from './failure.js';
import type { JsonSchema, SchemaWriter } from './json-schema/schema.js';
import { MISSING } from './problem.js';
import type { Text } from './text.js';

/** Writes a JavaScript test of the variable `value`; `refer` gives a name to any value it needs. */
export type InlineTest = (value: string, refer: (constant: unknown) => string) => string;

/** What a container is given to write its code with. Values and keys are the source text of one. */
export interface Coder {
  readonly refer: Parameters<InlineTest>[1];
  /** A name that no other variable has. */
  variable(name: string): string;
  /** A test that `value` is already what the parser would give. */
  test(node: Node, value: string): string;
  /** Statements that replace the input in the variable `value` with the parser's result. */
  read(node: Node, value: string, name?: string): string;
}

/** Writes statements that replace the input in the variable `value` with a result or `FAILED`. */
export type Emit = (value: string, coder: Coder) => string;

export interface Field {
  readonly key: string;
  readonly node: Node;
  /** What the shape holds under the key, if the field was declared in one. */
  readonly source?: unknown;
}

/** All that the library knows about one kind of parser. Only the first three are needed. */
export interface Definition<A = unknown> {
  readonly run: Run<A>;
  /** What it reads, to follow "must be": 'an integer'. */
  readonly expects: Text;
  readonly schema: (writer: SchemaWriter) => JsonSchema;

  /** A test that holds only for values that `run` gives back unchanged. Hot containers try it first. */
  readonly inline?: InlineTest | undefined;
  /** A container's generated code. */
  readonly emit?: Emit;
  /** Makes it a check: adds its rule to the schema of what comes before it. */
  readonly narrow?: ((schema: JsonSchema, writer: SchemaWriter) => JsonSchema) | undefined;
  /** Makes it branded: reads the text given to `default`. */
  readonly readDefault?: Run | undefined;

  readonly structure?: 'map' | 'record' | 'array' | 'list';
  readonly fields?: readonly Field[];
  readonly strict?: boolean;
  readonly item?: Node;
  readonly separator?: string;
  readonly members?: readonly unknown[];
  readonly branches?: readonly Node[];
  /** The parser that a `P.lazy` stands for. */
  readonly target?: () => Node;

  /** The parsers that a combinator hands its input to. */
  readonly delegates?: () => readonly Node[];
  /** For a combinator around maps: the same combinator around what `change` makes of each. */
  readonly around?: ((change: (inner: Node) => Node) => Node) | undefined;
}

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
}

/** A parser as the engine sees it. */
export interface Node {
  readonly definition: Definition;
  readonly traits: Traits;
  /** The definition's rule, with the traits applied to its failures. */
  readonly run: Run;
}

export const NO_TRAITS: Traits = traitsOf(Mark.none, undefined, undefined, undefined);

export function traitsOf(
  marks: number,
  presence: Presence | undefined,
  description: string | undefined,
  message: string | undefined,
): Traits {
  return { marks, presence, description, message };
}

export function withPresence(
  { marks, description, message }: Traits,
  presence: Presence | undefined,
): Traits {
  return traitsOf(marks, presence, description, message);
}

export function withMarks(traits: Traits, marks: number): Traits {
  if (marks === traits.marks) return traits;
  return traitsOf(marks, traits.presence, traits.description, traits.message);
}

/** The traits that a combinator takes from its operands. A message stays with its own parser. */
export function carried(left: Traits, right: Traits = NO_TRAITS): Traits {
  if (right === NO_TRAITS && left.message === undefined) return left;
  const presence = right.presence ?? left.presence;
  return traitsOf(left.marks | right.marks, presence, right.description ?? left.description, undefined);
}

/** The marks that a structure gets from a parser inside it. */
export function heldMarks({ traits: { marks } }: Node): number {
  if (marks === Mark.none) return marks;
  const sensitive = marks & (Mark.sensitive | Mark.holdsSensitive) ? Mark.holdsSensitive : Mark.none;
  return marks & (Mark.enforced | Mark.holdsEnforced) ? sensitive | Mark.holdsEnforced : sensitive;
}

function annotate(failure: Failure, { marks, message }: Traits): Failure {
  const { problem } = failure;
  const reworded = problem !== undefined && message !== undefined;
  return marked(reworded ? { ...failure, problem: { ...problem, message } } : failure, marks);
}

/** Makes the failures of `run` those of a parser with these traits. */
function annotated(run: Run, traits: Traits): Run {
  if (traits.marks === Mark.none && traits.message === undefined) return run;
  return (value, context, name) => {
    const start = context.warnings?.length ?? 0;
    const result = run(value, context, name);
    if (context.warnings !== undefined) {
      context.amendWarnings(start, (warning) => marked(warning, traits.marks));
    }
    return result === FAILED ? context.failWith(annotate(context.failure, traits)) : result;
  };
}

export function createNode(definition: Definition, traits: Traits = NO_TRAITS): Node {
  return { definition, traits, run: annotated(definition.run, traits) };
}

/** The traits that decide what happens when a value is absent; a bare `P.lazy` has its target's. */
export function traitsWhenAbsent({ traits, definition }: Node): Traits {
  if (traits.presence !== undefined || definition.target === undefined) return traits;
  const inner = definition.target().traits;
  return withMarks(inner, inner.marks | traits.marks);
}

export function failAsMissing(traits: Traits, context: Context, salvage?: unknown): Failed {
  return context.failWith(annotate(leaf(MISSING, undefined, salvage), traits));
}

/** The default, a `missing` failure, or `undefined` for a value that may be absent. */
export function whenAbsent(node: Node, context: Context): unknown {
  const traits = traitsWhenAbsent(node);
  const { presence } = traits;
  if (presence?.kind === 'required') return failAsMissing(traits, context);
  if (presence?.kind !== 'default') return undefined;
  const result = presence.produce(context);
  return result === FAILED ? context.failWith(annotate(context.failure, traits)) : result;
}

/** Runs a parser on a value that is no field. */
export function runRoot(node: Node, value: unknown, context: Context): unknown {
  const fallback = value === undefined ? whenAbsent(node, context) : undefined;
  return fallback === undefined ? node.run(value, context) : fallback;
}
