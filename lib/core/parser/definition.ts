import type { Run } from '../call/context.js';
import type { Text } from '../text/text.js';
import type { JsonSchema, SchemaWriter } from '../types/json-schema.js';
import type { Node } from './node.js';
import type { Traits } from './traits.js';

/** Writes a test of the variable `value`, such as `typeof value === 'string'`. `refer` names any other value in it. */
export type InlineTest = (value: string, refer: (constant: unknown) => string) => string;

/** What a container writes its generated code with. `value` is the name of a variable, and `name` a quoted key. */
export interface Coder {
  readonly refer: Parameters<InlineTest>[1];
  /** A name that no other variable has. */
  variable(name: string): string;
  /** A test that `value` is already what the parser would give. */
  test(node: Node, value: string): string;
  /** Statements that replace the input in the variable `value` with the parser's result. `step` leads to it from its container. */
  read(node: Node, value: string, step?: string, name?: string): string;
  /** The code is for calls that collect undeclared keys. */
  readonly warns: boolean;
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

/** How a record, or a map's `rest`, reads the keys that the client chooses. */
export interface Entries {
  readonly item: Node;
  /** Without one, every key is read. */
  readonly key: Node | undefined;
  /** On the `rest` of a joined map: the parser for a key that an earlier `rest` reads too. */
  readonly sharedWith?: (earlier: Node, own: Node) => Node;
}

/** What a map is made of. */
export interface MapLayout {
  readonly fields: readonly Field[];
  readonly strict: boolean;
  /** From `P.form`: it reads its input as a form in every call. */
  readonly isForm: boolean;
  /** Joined maps may have several. */
  readonly rests: readonly Entries[];
  /** The keys and names of the fields that `pick` or `omit` has dropped, which only a field may bring back. */
  readonly dropped: readonly string[];
  /** The maps that are joined to it and read the same object. Their keys count as declared. */
  readonly siblings: readonly MapLayout[];
}

/** A rule of the user's on a value that has passed. */
export interface Refinement {
  readonly predicate: Callback;
  readonly message: string;
  readonly code: string;
  readonly path: readonly (string | number)[];
  /** The fields that the predicate reads. It runs once these are valid. */
  readonly needs: readonly string[] | undefined;
}

export type Callback = (value: unknown) => unknown;

/** A step of the user's on a value that has passed. That of `chain` gives an `Either`. */
export interface Conversion {
  readonly method: 'transform' | 'chain';
  readonly convert: Callback;
  readonly back: Callback | undefined;
}

/** A parser with nothing inside that the engine can see. It says all about itself. */
interface Scalar {
  /** What it reads, to follow "must be": 'an integer'. */
  readonly expects: Text;
  readonly schema: (writer: SchemaWriter) => JsonSchema;
  /** A test that holds only for values that `run` gives back unchanged. Generated code tries it before `run`. */
  readonly inline?: InlineTest | undefined;
  /** Makes it a check, which converts nothing: adds its rule to the schema of the parser before it. */
  readonly narrow?: (schema: JsonSchema, writer: SchemaWriter) => JsonSchema;
  /** It must not get a rounded number, and asks `context.digits` how a long one was written. */
  readonly readsDigits?: true;
  /** It gives any value as it is. */
  readonly isPassthrough?: true;
  /** It gives text as it came, or only trimmed. In a join, a side that converts the same value counts before it. */
  readonly keepsText?: 'whole' | 'trimmed' | undefined;
  /** The parsers of `P.all`, whose traits it has. */
  readonly rules?: readonly Node[];
  readonly withRules?: (...rules: readonly Node[]) => Node;
  /** For `encode`, where a result is not sent as it is: what `run` reads as exactly this value, if anything. */
  readonly spell?: (value: unknown) => unknown;
  /** It runs the user's function or another library, whose keys we cannot see. `encode` takes a one-way parser's input. */
  readonly foreign?: 'oneWay' | 'twoWay';
}

type Container =
  | (MapLayout & { readonly kind: 'map'; readonly emit: Emit })
  | (Entries & { readonly kind: 'record' })
  | { readonly kind: 'tuple'; readonly items: readonly Node[] }
  // A `P.list` is an array with a separator.
  | {
      readonly kind: 'array';
      readonly item: Node;
      readonly separator: string | undefined;
      readonly emit: Emit;
    };

/** A parser that hands its input to others. */
type Operator =
  | { readonly kind: 'or'; readonly branches: readonly Node[] }
  // Each branch declares the tag, and has the fields of `common`, which is what `and` has joined to the union.
  | {
      readonly kind: 'tagged';
      readonly tag: Field;
      readonly branches: ReadonlyMap<string, Node>;
      readonly common: Node;
    }
  | {
      readonly kind: 'join';
      readonly left: Node;
      readonly right: Node;
      /** It reads a field that two maps declare, each of which would deal with a form's blank by itself. */
      readonly isField: boolean;
      /** `left` and `right` as they run, each with what it has from its sibling. Made on first use. */
      readonly sides: () => readonly [Node, Node];
    }
  // `next` converts, and `check` only tests, what `inner` gives. A default is read by `next` as it was declared.
  | { readonly kind: 'pipe'; readonly inner: Node; readonly next: Node; readonly readsDefault: Run }
  | { readonly kind: 'checked'; readonly inner: Node; readonly check: Node }
  | { readonly kind: 'nullable' | 'optional'; readonly inner: Node }
  // `step` is the user's callback as a rule on what `inner` gives.
  | { readonly kind: 'refine'; readonly inner: Node; readonly refinement: Refinement; readonly step: Run }
  | { readonly kind: 'transform'; readonly inner: Node; readonly conversion: Conversion; readonly step: Run }
  | {
      readonly kind: 'lazy';
      /** It runs the user's function, which may name a parser that does not exist yet. */
      readonly target: () => Node;
      /** 0, or one more than that of the `P.lazy` whose function has built it, or of which a rewrite has made it. */
      readonly generation: number;
    };

/** What a parser reads, and how. Whatever walks one is a `switch` over `kind`, which the compiler keeps complete. */
export type Definition<A = unknown> = {
  /** Copies that `named` or `brand` has made share it, so it tells definitions apart. */
  readonly run: Run<A>;
  /** Its type is one that a user cannot write as a literal, so it reads the text given to `default`. */
  readonly isBranded?: true | undefined;
  /** On a request's body that is a union: the branch for each media type, which may have a `*`. */
  readonly byMediaType?: ReadonlyMap<string, Node>;
  /** Its `run` does more than its kind says, as after `exact()`. This adds that to one that is rebuilt from it. */
  readonly rewrap?: (rebuilt: Definition) => Definition;
  /** From `named`, with the parser as it was then. A parser that is made of this one has no name. */
  readonly named?: { readonly name: string; readonly node: Node } | undefined;
  /** From `shadow`: the rule that is to take its place, and the traits that the parser had then. */
  readonly shadow?: { readonly next: Node; readonly before: Traits } | undefined;
} & (
  | (Scalar & { readonly kind?: undefined })
  | (Scalar & { readonly kind: 'enum'; readonly members: readonly unknown[]; readonly isTag: boolean })
  // It is rebuilt through `around`, so that a bundle without `P.json` needs no reader of JSON.
  | { readonly kind: 'json'; readonly inner: Node; readonly around: (inner: Node) => Node }
  | Container
  | Operator
);

export type Kind = Definition['kind'];
export type DefinitionOf<K extends Kind> = Definition & { readonly kind: K };
export type ContainerDefinition = DefinitionOf<Container['kind']>;
