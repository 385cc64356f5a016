import { FAILED, type Context, type Failed, type Run } from './context.js';
import { leaf, Mark, marked, type Failure } from './failure.js';
import type { JsonSchema, SchemaWriter } from './json-schema/schema.js';
import { MISSING } from './problem.js';
import type { Text } from './text.js';
import { NO_TRAITS, settled, type Traits } from './traits.js';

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
  /** The same array or list of another item. */
  readonly withItem?: (item: Node) => Node;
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

/** A parser as the engine sees it. */
export interface Node {
  readonly definition: Definition;
  readonly traits: Traits;
  /** The definition's rule, with the traits applied to its failures. */
  readonly run: Run;
}

function annotate(failure: Failure, traits: Traits): Failure {
  const { marks, message } = settled(traits);
  const { problem } = failure;
  const reworded = problem !== undefined && message !== undefined;
  return marked(reworded ? { ...failure, problem: { ...problem, message } } : failure, marks);
}

/** Makes the failures of `run` those of a parser with these traits. */
function annotated(run: Run, traits: Traits): Run {
  if (traits.marks === Mark.none && traits.message === undefined && traits.later === undefined) return run;
  return (value, context, name) => {
    const start = context.warnings?.length ?? 0;
    const result = run(value, context, name);
    if (context.warnings !== undefined) {
      context.amendWarnings(start, (warning) => marked(warning, settled(traits).marks));
    }
    return result === FAILED ? context.failWith(annotate(context.failure, traits)) : result;
  };
}

export function createNode(definition: Definition, traits: Traits = NO_TRAITS): Node {
  return { definition, traits, run: annotated(definition.run, traits) };
}

export function isRequired({ traits }: Node): boolean {
  return settled(traits).presence?.kind === 'required';
}

export function failAsMissing(traits: Traits, context: Context, salvage?: unknown): Failed {
  return context.failWith(annotate(leaf(MISSING, undefined, salvage), traits));
}

/** The default, a `missing` failure, or `undefined` for a value that may be absent. */
export function whenAbsent(node: Node, context: Context): unknown {
  const traits = settled(node.traits);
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
