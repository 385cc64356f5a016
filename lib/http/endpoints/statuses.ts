import { typed } from '../../core/call/boundary.js';
import type { Definition, Field } from '../../core/parser/definition.js';
import type { Node } from '../../core/parser/node.js';
import { isContainer, mayHave } from '../../core/parser/readers.js';
import { mistake } from '../../core/text/mistakes.js';
import type { ParserLike } from '../../core/types/infer.js';
import { isPlainObject } from '../../core/values/values.js';
import { toNode } from '../../parsers/structures/shorthand.js';
import { isBodiless } from '../body/answer-kind.js';
import { isHeaderName } from '../request/source.js';

/** The statuses from 400 to 499, or from 500 to 599. */
export type StatusRange = '4XX' | '5XX';

/** What `stream` gives. Its members exist only in types. */
export interface Streamed<Item> {
  readonly '~item': Item;
}

/** What `withHeaders` gives. Its members exist only in types. */
export interface WithHeaders<Body, Headers> {
  readonly '~body': Body;
  readonly '~headers': Headers;
}

type BodyShape = ParserLike | Streamed<unknown> | null;
/** What an endpoint declares for one status. */
export type AnswerShape = BodyShape | WithHeaders<unknown, unknown>;

/** One status of an endpoint, as the engine reads it. */
export class DeclaredAnswer {
  constructor(
    /** The parser of the body, or of each item of a stream, unless there is no body. */
    readonly node: Node | undefined,
    readonly isStream = false,
    readonly headers?: Node,
  ) {}
}

function declaredAnswer(shape: unknown, what: string): DeclaredAnswer {
  if (shape instanceof DeclaredAnswer) return shape;
  return new DeclaredAnswer(shape === null ? undefined : toNode(shape, what));
}

/** Declares an answer that the handler gives as an async iterable, and that is sent item by item. */
export function stream<const Item extends ParserLike>(item: Item): Streamed<Item> {
  return typed(new DeclaredAnswer(toNode(item, 'The item of stream'), true));
}

/** `Set-Cookie` alone is not joined into one line on its way. */
function isOneHeader({ key, node }: Field): boolean {
  const isList = (reader: Definition): boolean =>
    reader.kind === 'array' && (reader.separator !== undefined || key.toLowerCase() === 'set-cookie');
  return isHeaderName(key) && !mayHave(node, (reader) => isContainer(reader) && !isList(reader));
}

/** Declares the headers of an answer beside its body. */
export function withHeaders<const Body extends BodyShape, const Headers extends ParserLike>(
  body: Body,
  headers: Headers,
): WithHeaders<Body, Headers> {
  const declared = declaredAnswer(body, 'The body of withHeaders');
  const node = toNode(headers, 'The headers of withHeaders');
  const { definition } = node;
  if (declared.headers !== undefined || definition.kind !== 'map' || definition.rests.length > 0)
    throw new TypeError('withHeaders takes a body, and one object with a parser for each header');
  const wrong = definition.fields.find((field) => !isOneHeader(field));
  if (wrong !== undefined)
    throw new TypeError(
      `"${wrong.key}" of withHeaders must be the name of a header, with one value or a P.list`,
    );
  return typed(new DeclaredAnswer(declared.node, declared.isStream, node));
}

/** By a status, a range or `'default'`. */
export type Answers = ReadonlyMap<string, DeclaredAnswer>;

export const rangeOf = (status: number | string): string => `${String(status).charAt(0)}XX`;

export function answerFor(answers: Answers | undefined, status: number): DeclaredAnswer | undefined {
  return answers?.get(String(status)) ?? answers?.get(rangeOf(status));
}

function answersOf(key: string, shapes: unknown, statuses: RegExp, expected: string): Answers {
  if (!isPlainObject(shapes))
    throw mistake(`The ${key} of an endpoint`, 'an object of shapes by status', shapes);
  return new Map(
    Object.entries(shapes).map(([status, shape]) => {
      if (!statuses.test(status)) throw mistake(`A key of ${key}`, `${expected}, or '4XX' or '5XX'`, status);
      return [status, declaredAnswer(shape, `The response ${status}`)];
    }),
  );
}

export function describedAnswers(responses: unknown = {}): Answers {
  return answersOf('responses', responses, /^(?:[1-5]\d\d|[45]XX|default)$/, "an HTTP status or 'default'");
}

export function returnedAnswers(returns: unknown): Answers | undefined {
  if (returns === undefined) return undefined;
  const answers = answersOf('returns', returns, /^(?:[2-5]\d\d|[45]XX)$/, 'an HTTP status from 200 to 599');
  if (answers.size === 0) throw new TypeError('The returns of an endpoint must have at least one status');
  for (const [status, { node }] of answers) {
    if (node !== undefined && isBodiless(Number(status)))
      throw new TypeError(`An answer with the status ${status} cannot have a body: declare it as null`);
  }
  return answers;
}
