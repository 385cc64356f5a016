import type { Input } from '../../core/types/input.js';
import type { StatusesOf } from './status-types.js';
import type { Streamed, WithHeaders } from './statuses.js';

type HeaderValue = string | number | readonly string[] | undefined;
/** The headers of a handler's answer. `set-cookie` takes a list. */
type ReturnedHeaders = Headers | Readonly<Record<string, HeaderValue>>;

type DeclaredHeaders<Values> =
  Headers | (Values & Readonly<Record<string, HeaderValue | Values[keyof Values]>>);

type HeadersOf<Values> =
  Partial<Values> extends Values
    ? { readonly headers?: DeclaredHeaders<Values> | undefined }
    : { readonly headers: DeclaredHeaders<Values> };

/** A file may be given as a stream of its bytes. */
type OrStream<Value> = Value extends Blob ? Value | ReadableStream<Uint8Array | string> : Value;

type BodyOf<Shape> = Shape extends null
  ? { readonly body?: null | undefined }
  : Shape extends Streamed<infer Item>
    ? { readonly body: AsyncIterable<Input<Item>> | Iterable<Input<Item>> }
    : undefined extends Input<Shape>
      ? { readonly body?: OrStream<Input<Shape>> }
      : { readonly body: OrStream<Input<Shape>> };

type AnswerOf<Status, Shape> =
  Shape extends WithHeaders<infer Body, infer Declared>
    ? { readonly status: Status } & HeadersOf<Input<Declared>> & BodyOf<Body>
    : { readonly status: Status; readonly headers?: ReturnedHeaders | undefined } & BodyOf<Shape>;

type ByStatus<Returns> = {
  [Key in keyof Returns]-?: AnswerOf<StatusesOf<Key, keyof Returns>, Returns[Key]>;
}[keyof Returns];

/** What the handler of an endpoint with `returns` gives: `{ status, body, headers? }`, for one of its statuses. */
export type Returned<E> = E extends { readonly '~shapes'?: { readonly returns: infer Returns } }
  ? ByStatus<Returns>
  : never;

type ResultOf<Shapes, Native> = Shapes extends { readonly returns: infer Returns extends object }
  ? ByStatus<Returns> | Promise<ByStatus<Returns>>
  : Native;

/** The handler of an endpoint with these shapes. Without `returns` it gives what its framework expects, a `Native`. */
export type Handler<Shapes, Arguments extends unknown[], Native> = Shapes extends {
  readonly returns: infer Returns extends object;
}
  ? (...given: Arguments) => ByStatus<Returns> | Promise<ByStatus<Returns>>
  : (...given: Arguments) => Native;

/** Its parameters may be typed more closely than they are given. */
interface Loosely<Arguments extends unknown[], Result> {
  handle(...given: Arguments): Result;
}

/**
 * A handler for each endpoint of a tree. `Context` is what `before` gives, and `Arguments` what the framework does.
 * While the compiler has not yet looked at `before`, its context is unknown, and any handler must fit.
 */
export type Handlers<Api, Context = never, Arguments extends unknown[] = [], Native = unknown> = Api extends {
  readonly '~output': infer Params;
  readonly '~shapes'?: infer Shapes;
}
  ? [Context] extends [never]
    ? (params: Params, ...given: Arguments) => ResultOf<Shapes, Native>
    : unknown extends Context
      ? Loosely<[params: Params & { context: unknown }, ...Arguments], ResultOf<Shapes, Native>>['handle']
      : (params: Params & { context: Context }, ...given: Arguments) => ResultOf<Shapes, Native>
  : { readonly [Name in keyof Api]: Handlers<Api[Name], Context, Arguments, Native> };

type AnswersUnder<Shapes, Key> = Key extends keyof Shapes ? Shapes[Key] : unknown;

/** For each endpoint of a tree, the answers that it declares. */
type AnswersIn<Api> = Api extends { readonly '~output': unknown; readonly '~shapes'?: infer Shapes }
  ? AnswersUnder<Shapes, 'returns'> & AnswersUnder<Shapes, 'responses'> & {}
  : { [Name in keyof Api]: AnswersIn<Api[Name]> }[keyof Api];

type KeyOfAny<Answers> = Answers extends unknown ? keyof Answers : never;
type RangeOf<Key> = `${Key & number}` extends `${infer First}${string}` ? `${First}XX` : never;

/** The shapes of a status or range, with `undefined` for an endpoint that lacks it. */
type ShapesAt<Answers, Key> = Answers extends unknown
  ? Key extends keyof Answers
    ? Answers[Key]
    : [RangeOf<Key> & keyof Answers] extends [never]
      ? undefined
      : Answers[RangeOf<Key> & keyof Answers]
  : never;

/** An answer that fits each of these shapes. */
type AnswerOfAll<Status, Shape> = (
  Shape extends unknown ? (answer: AnswerOf<Status, Shape>) => void : never
) extends (answer: infer All) => void
  ? All
  : never;

// For a success, any endpoint's shape will do: each has its own, and to intersect 200 triples the time of a check.
/** The answers that all of these endpoints declare. */
type CommonAnswer<Answers, Key = KeyOfAny<Answers>> = Key extends unknown
  ? undefined extends ShapesAt<Answers, Key>
    ? never
    : '2XX' extends RangeOf<Key>
      ? AnswerOf<StatusesOf<Key>, ShapesAt<Answers, Key>>
      : AnswerOfAll<StatusesOf<Key, KeyOfAny<Answers>>, ShapesAt<Answers, Key>>
  : never;

/** What `before` may give for these endpoints. */
export type Verdict<Api> =
  { readonly context: unknown; readonly status?: undefined } | CommonAnswer<AnswersIn<Api>>;

/** The handlers behind a `before` that gives a `Result`. */
export type HandlersAfter<Result, Api, Arguments extends unknown[], Native> = Handlers<
  Api,
  Result extends { readonly context: infer Context } ? Context : never,
  Arguments,
  Native
>;

// Behind a condition, the compiler works the answers out before it reads the function, and so keeps their literals.
export interface Before<Arguments extends unknown[], Result, Api> {
  /** Runs before the params are read. It gives `{ context }` for the handler, or an answer that the endpoints declare. */
  readonly before: [Api] extends [unknown] ? (...given: Arguments) => Result | Promise<Result> : never;
}
