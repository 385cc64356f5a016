import type { Run } from './context.js';
import type { Node } from './node.js';
import type { Text } from './text.js';
import type { JsonSchema, SchemaWriter } from './types/json-schema.js';

/** Writes a test of the variable `value`, such as `typeof value === 'string'`. `refer` names any other value in it. */
export type InlineTest = (value: string, refer: (constant: unknown) => string) => string;

/** What a container writes its generated code with. `value` is the name of a variable, and `name` a quoted key. */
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
  /** What the client sends it under. */
  readonly key: string;
  /** What the shape and the result have it under. */
  readonly name: string;
  readonly node: Node;
  /** What the user wrote under the key, so that `.shape` can give the same parser back. */
  readonly source?: unknown;
}

/** How a map reads the keys that are none of its fields. */
export interface Rest {
  readonly item: Node;
  /** Keys that it refuses are undeclared. Without one, all are read. */
  readonly key: Node | undefined;
  /** The keys and names of fields that `pick` or `omit` has dropped, which must not come back in this way. */
  readonly dropped: readonly string[];
}

/** What a map is made of. */
export interface MapLayout {
  readonly fields: readonly Field[];
  readonly strict: boolean;
  readonly rest: Rest | undefined;
}

/** What every parser has. */
interface Essentials<A> {
  readonly run: Run<A>;
  /** What it reads, to follow "must be": 'an integer'. */
  readonly expects: Text;
  readonly schema: (writer: SchemaWriter) => JsonSchema;
}

/** What a parser of any kind may add. */
interface Extras {
  /** A test that holds only for values that `run` gives back unchanged. Generated code tries it before `run`. */
  readonly inline?: InlineTest | undefined;
  /** Makes it a check, which converts nothing: adds its rule to the schema of the parser before it. */
  readonly narrow?: ((schema: JsonSchema, writer: SchemaWriter) => JsonSchema) | undefined;
  /** For a branded type, which a user cannot write as a literal: reads the text given to `default`. */
  readonly readDefault?: Run | undefined;
  /** It must not get a rounded number, and asks `context.digits` how a long one was written. */
  readonly readsDigits?: true;
  /** From `named`, with the description that the parser had then. A parser that is made of this one has no name. */
  readonly named?: { readonly name: string; readonly description: string | undefined } | undefined;
}

/** A parser with nothing inside that the engine can see. */
interface ScalarStructure {
  readonly kind?: undefined;
}

interface EnumStructure {
  readonly kind: 'enum';
  readonly members: readonly unknown[];
}

export interface MapStructure extends MapLayout {
  readonly kind: 'map';
  /** From `P.form`: it reads its input as a form in every call. */
  readonly isForm: boolean;
  /** Read through `keysOf`, which fills it in on first use. */
  keys: ReadonlySet<string> | undefined;
  readonly emit: Emit;
}

interface RecordStructure {
  readonly kind: 'record';
  readonly item: Node;
}

interface ArrayStructure {
  readonly kind: 'array';
  readonly item: Node;
  /** Where a `P.list` splits text. A `P.array` has none. */
  readonly separator: string | undefined;
  /** The same array or list of another item. */
  readonly withItem: (item: Node) => Node;
  readonly emit: Emit;
}

/** A parser made of others that read the same value. A wrapper is `and`, `nullable`, `optional`, `transform`, `refine` or `P.tagged`. */
export interface OperatorStructure {
  readonly kind: 'or' | 'lazy' | 'wrapper';
  /** The parsers that it hands its input to. For `P.lazy`, asking runs the user's function. */
  readonly operands: () => readonly Node[];
  /** The `b` of `a.and(b)`, which gets what `a` gives. */
  readonly next?: Node;
  /**
   * Only with maps inside: the same operator around what `change` makes of each operand. That is how
   * `a.or(b).and(c)` becomes `a.and(c).or(b.and(c))`.
   */
  readonly distribute?: ((change: (operand: Node) => Node) => Node) | undefined;
  /** It relies on the required fields of its operands, so a deep `partial` leaves it as it is. */
  readonly needsWhole?: true;
}

export type ContainerStructure = MapStructure | RecordStructure | ArrayStructure;

/** What a parser reads, and how. */
export type Definition<A = unknown> = Essentials<A> &
  Extras &
  (ScalarStructure | EnumStructure | ContainerStructure | OperatorStructure);
