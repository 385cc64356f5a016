import type { Infer } from '../core/types/infer.js';
import type { Input } from '../core/types/input.js';
import type { Flatten } from '../core/types/objects.js';
import type { Statuses, StatusesOf } from '../http/endpoints/status-types.js';
import type { Streamed, WithHeaders } from '../http/endpoints/statuses.js';
import type { GivenHeaders } from './headers.js';

/** What one call hands on to `fetch`, such as a `signal` or more `headers`. */
export type CallOptions = Omit<RequestInit, 'method' | 'body'>;

/** A call also takes headers that may be `undefined`. `CallOptions` stays a `RequestInit`, for those who pass it on. */
type GivenOptions = Omit<CallOptions, 'headers'> & { headers?: GivenHeaders };

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it asks whether an empty object would do
type NeedsNothing<T> = {} extends T ? true : false;

type MayBeLeftOut<Shape> = Shape extends { readonly '~presence': infer Presence }
  ? '~defaulted' extends keyof Presence
    ? true
    : undefined extends Input<Shape>
      ? true
      : NeedsNothing<Input<Shape>>
  : NeedsNothing<Input<Shape>>;

type Argument<Name extends string, Shape> =
  MayBeLeftOut<Shape> extends true
    ? Partial<Record<Name, Input<Shape> | undefined>>
    : Record<Name, Input<Shape>>;

type AllRequired<Fields> = { [K in keyof Fields]-?: Exclude<Fields[K], undefined> } & {};

type UrlParts<S> = (S extends { path: infer Path extends object }
  ? [keyof Input<Path>] extends [never]
    ? { path?: Input<Path> }
    : { path: AllRequired<Input<Path>> }
  : unknown) &
  (S extends { query: infer Query extends object } ? Argument<'query', Query> : unknown);

// Any header or cookie may come from elsewhere: from the client's `headers`, its `fetch` or the browser.
type OtherParts<S> = {
  [Part in keyof S & ('headers' | 'cookies')]?: Partial<Input<S[Part]>> | undefined;
} & (S extends { body: infer Body extends object } ? Argument<'body', Body> : unknown);

// Any object fits an empty type.
type OrNoParts<Parts> = [keyof Parts] extends [never] ? Record<string, never> : Flatten<Parts>;

type Arguments<Parts, More extends unknown[]> =
  NeedsNothing<Parts> extends true ? [parts?: Parts, ...More] : [parts: Parts, ...More];

type Described<Responses> = 'default' extends keyof Responses
  ? Statuses<2 | 3 | 4 | 5>
  : StatusesOf<keyof Responses>;

type Unchecked<Status> = [Status] extends [never]
  ? never
  : { status: Status; body: unknown; headers: Headers };

type BodyOf<Shape> = Shape extends null
  ? undefined
  : Shape extends Streamed<infer Item>
    ? AsyncIterable<Infer<Item>>
    : Infer<Shape>;

type Checked<Status, Shape> = [Status] extends [never]
  ? never
  : Shape extends WithHeaders<infer Body, infer Declared>
    ? { status: Status; body: BodyOf<Body>; headers: Headers; headerValues: Infer<Declared> }
    : { status: Status; body: BodyOf<Shape>; headers: Headers };

/** A range stands for neither the statuses beside it nor those of `responses`, which are `Apart`. */
type Returned<Returns, Apart, Thrown> = {
  [Key in keyof Returns]-?: Checked<Exclude<StatusesOf<Key, keyof Returns | Apart>, Thrown>, Returns[Key]>;
}[keyof Returns];

type Answers<S, Thrown> = S extends { returns: infer Returns extends object }
  ? S extends { responses: infer Responses extends object }
    ? | Returned<Returns, keyof Responses, Thrown>
      | Unchecked<Exclude<Described<Responses>, StatusesOf<keyof Returns, keyof Responses> | Thrown>>
    : Returned<Returns, never, Thrown>
  : Unchecked<
      S extends { responses: infer Responses extends object }
        ? Exclude<Described<Responses>, Thrown>
        : Statuses<2>
    >;

/** The function of a client for an endpoint with these shapes. It resolves to a union by declared status. */
export interface Call<Shapes, Throws extends boolean = false> {
  (
    ...call: Arguments<OrNoParts<UrlParts<Shapes> & OtherParts<Shapes>>, [options?: GivenOptions]>
  ): Promise<Answers<Shapes, [Throws] extends [true] ? Statuses<4 | 5> : never>>;
  /** The URL of such a call, for a link. It throws a `ParameterError` for a bad path or query. */
  readonly url: (...call: Arguments<OrNoParts<UrlParts<Shapes> & Partial<OtherParts<Shapes>>>, []>) => string;
}

/** What `client` gives: a function for each endpoint. */
export type Client<Api, Throws extends boolean = false> = {
  readonly [Name in keyof Api]: Api[Name] extends {
    readonly '~output': unknown;
    readonly '~shapes'?: infer Shapes;
  }
    ? Call<Shapes, Throws>
    : Client<Api[Name], Throws>;
};
