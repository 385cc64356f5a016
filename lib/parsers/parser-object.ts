import { isLeft, type Either } from 'fp-ts/lib/Either.js';
import { parseWith, typed } from '../core/call/boundary.js';
import { ParseError } from '../core/issues/errors.js';
import type { Issues } from '../core/issues/issue.js';
import type { Callback, Definition } from '../core/parser/definition.js';
import { Mark } from '../core/parser/marks.js';
import { createNode, type Node, withTraits } from '../core/parser/node.js';
import { REQUIRED, type Traits, withIfAbsent, withMarks } from '../core/parser/traits.js';
import {
  mistake,
  OURS,
  requireComponentName,
  requireFunction,
  requireKey,
  requireText,
} from '../core/text/mistakes.js';
import type { Parser, RefineOptions } from '../core/types/parser.js';
import { isObject, isPlainObject } from '../core/values/values.js';
import { deferred } from '../engine/deferred.js';
import { keysSentAsNode, ownNamesNode } from '../engine/keys-sent-as.js';
import { andNode } from '../engine/operators/and.js';
import { defaultOf } from '../engine/operators/defaults.js';
import { nullableNode, optionalNode } from '../engine/operators/nullable.js';
import { orNode } from '../engine/operators/or.js';
import { refineNode } from '../engine/operators/refine.js';
import { transformNode } from '../engine/operators/transform.js';
import { shadowNode } from '../engine/shadow.js';
import { asJson } from '../schema/combine.js';
import { exactNode } from '../schema/exact.js';
import { standardProps } from '../schema/standard.js';
import { printed } from './printing.js';
import { refinementOf } from './refinement.js';
import { parseAsyncForTrpc } from './trpc.js';

/** The methods of every parser, over a private `Node`. `core/types/parser.ts` has their types and docs. */
export class ParserObject {
  readonly #node: Node;
  // Made on first use, so that building a parser allocates no function for them.
  #parse: ((value: unknown) => Either<Issues, unknown>) | undefined;
  #assert: ((value: unknown) => unknown) | undefined;
  #standard: Parser<unknown>['~standard'] | undefined;

  constructor(node: Node) {
    this.#node = node;
  }

  static nodeIn(value: unknown): Node | undefined {
    return isObject(value) && #node in value ? value.#node : undefined;
  }

  /** The parser itself or, if `node` is what a rewrite has made of it, one of its class for that. */
  static rewritten(parser: ParserObject, node: Node): ParserObject {
    const { definition, traits } = parser.#node;
    const isSame =
      definition === node.definition &&
      traits.spelledAs === node.traits.spelledAs &&
      traits.sentAs === node.traits.sentAs;
    return isSame ? parser : parser.like(node);
  }

  // eslint-disable-next-line @typescript-eslint/class-literal-property-style -- a field would be set on every parser
  get [OURS](): true {
    return true;
  }

  protected get node(): Node {
    return this.#node;
  }

  /** A parser of the same class, so that a map or enum keeps its own members. */
  protected like(node: Node): ParserObject {
    return new ParserObject(node);
  }

  private withTraits(traits: Traits): ParserObject {
    return this.like(withTraits(this.#node, traits));
  }

  get parse(): (value: unknown) => Either<Issues, unknown> {
    const node = this.#node;
    return (this.#parse ??= (value) => parseWith(node, value));
  }

  get assert(): (value: unknown) => unknown {
    return (this.#assert ??= (value) => {
      const result = parseWith(this.#node, value);
      if (isLeft(result)) throw new ParseError(result.left);
      return result.right;
    });
  }

  get parseAsync(): (value: unknown) => unknown {
    return parseAsyncForTrpc(this.parse, this.assert);
  }

  get '~standard'(): Parser<unknown>['~standard'] {
    return (this.#standard ??= standardProps(this.#node));
  }

  [Symbol.for('nodejs.util.inspect.custom')](depth: number | null): string {
    return `Parser<${printed(this.#node, depth ?? Infinity)}>`;
  }

  or(other: unknown): ParserObject {
    return new ParserObject(orNode([this.#node, nodeOf(other, 'The argument of or')]));
  }

  and(other: unknown): ParserObject {
    return new ParserObject(andNode(this.#node, nodeOf(other, 'The argument of and')));
  }

  required(): ParserObject {
    return this.withTraits(withIfAbsent(this.#node.traits, REQUIRED));
  }

  default(value: unknown): ParserObject {
    return this.withTraits(withIfAbsent(this.#node.traits, defaultOf(value, this.#node)));
  }

  nullable(): ParserObject {
    return new ParserObject(nullableNode(this.#node));
  }

  optional(): ParserObject {
    return new ParserObject(optionalNode(this.#node));
  }

  transform(convert: Callback, back?: Callback): ParserObject {
    // NestJS takes any object with this method for a pipe, and calls it with a value and its metadata.
    if (isObject(back) && 'metatype' in back)
      throw new TypeError(
        "A parser is no NestJS pipe: use @Permit({ body: shape }) from 'stronger-params/nest'",
      );
    requireFunction('The argument of transform', convert);
    if (back !== undefined) requireFunction('The second argument of transform', back);
    return new ParserObject(transformNode(this.#node, { method: 'transform', convert, back }));
  }

  chain(step: Callback, back?: Callback): ParserObject {
    requireFunction('The argument of chain', step);
    if (back !== undefined) requireFunction('The second argument of chain', back);
    return new ParserObject(transformNode(this.#node, { method: 'chain', convert: step, back }));
  }

  refine(predicate: Callback, message: string, options?: RefineOptions): ParserObject {
    return new ParserObject(refineNode(this.#node, refinementOf(this.#node, predicate, message, options)));
  }

  brand(): ParserObject {
    const { definition, traits } = this.#node;
    return new ParserObject(createNode({ ...definition, isBranded: true }, traits));
  }

  message(text: string): ParserObject {
    requireText('The argument of message', text);
    return this.withTraits({ ...this.#node.traits, message: text });
  }

  describe(text: string): ParserObject {
    if (typeof text !== 'string') throw mistake('The argument of describe', 'a string', text);
    return this.withTraits({ ...this.#node.traits, description: text });
  }

  meta(keywords: unknown): ParserObject {
    if (!isPlainObject(keywords)) throw mistake('The argument of meta', 'an object of keywords', keywords);
    const { traits } = this.#node;
    return this.withTraits({ ...traits, meta: { ...traits.meta, ...typed<object>(asJson(keywords)) } });
  }

  example(value: unknown): ParserObject {
    if (value === undefined) throw mistake('The argument of example', 'a value', value);
    const { traits } = this.#node;
    return this.withTraits({
      ...traits,
      examples: [...(traits.examples ?? []), { value, node: this.#node }],
    });
  }

  named(name: string): ParserObject {
    requireComponentName('The argument of named', name);
    const { definition, traits } = this.#node;
    return this.like(createNode({ ...definition, named: { name, node: this.#node } }, traits));
  }

  sentAs(key: string): ParserObject {
    requireKey('The argument of sentAs', key);
    return this.withTraits({ ...this.#node.traits, sentAs: key });
  }

  keysSentAs(spelling: unknown): ParserObject {
    return this.like(keysSentAsNode(this.#node, spelling));
  }

  ownNames(): ParserObject {
    return this.like(ownNamesNode(this.#node));
  }

  exact(): ParserObject {
    return this.like(exactNode(this.#node));
  }

  shadow(next: unknown): ParserObject {
    const rule = nodeOf(next, 'The argument of shadow');
    return this.like(deferred([this.#node], (current) => shadowNode(current, rule)));
  }

  sensitive(): ParserObject {
    return this.withTraits(withMarks(this.#node.traits, Mark.sensitive));
  }

  enforce(): ParserObject {
    return this.withTraits(withMarks(this.#node.traits, Mark.enforced));
  }
}

export function nodeOf(parser: unknown, what: string): Node {
  const node = ParserObject.nodeIn(parser);
  if (node === undefined) throw mistake(what, 'a parser', parser);
  return node;
}

export function nodesOf(parsers: readonly unknown[], owner: string, read = nodeOf): Node[] {
  if (parsers.length === 0) throw new TypeError(`${owner} needs at least one parser`);
  return parsers.map((parser, index) => read(parser, `Argument ${index + 1} of ${owner}`));
}

/** Makes a parser of the definition of a scalar. */
export function define<A>(definition: Definition<A>, traits?: Traits): Parser<A, 'optional'> {
  return typed(new ParserObject(createNode(definition, traits, [])));
}
