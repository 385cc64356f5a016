import type { Infer } from '../core/types/infer.js';
import type { Input } from '../core/types/input.js';
import type { Flatten } from '../core/types/objects.js';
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

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type AsNumber<Key> = Key extends number ? Key : Key extends `${infer Status extends number}` ? Status : never;
// As literals, since a member with `status: number` would stay in every narrowed union.
type Statuses<First extends Digit> = AsNumber<`${First}${Digit}${Digit}`>;

type Described<Responses> = 'default' extends keyof Responses
  ? Statuses<2 | 3 | 4 | 5>
  : AsNumber<keyof Responses>;

type Unchecked<Status> = [Status] extends [never]
  ? never
  : { status: Status; body: unknown; headers: Headers };

type Returned<Returns> = {
  [Status in keyof Returns]-?: {
    status: AsNumber<Status>;
    body: Returns[Status] extends null ? undefined : Infer<Returns[Status]>;
    headers: Headers;
  };
}[keyof Returns];

type Answers<S> = S extends { returns: infer Returns extends object }
  ? | Returned<Returns>
    | (S extends { responses: infer Responses extends object }
        ? Unchecked<Exclude<Described<Responses>, AsNumber<keyof Returns>>>
        : never)
  : Unchecked<S extends { responses: infer Responses extends object } ? Described<Responses> : Statuses<2>>;

/** The function of a client for an endpoint with these shapes. It resolves to a union by declared status. */
export interface Call<Shapes> {
  (
    ...call: Arguments<OrNoParts<UrlParts<Shapes> & OtherParts<Shapes>>, [options?: GivenOptions]>
  ): Promise<Answers<Shapes>>;
  /** The URL of such a call, for a link. It throws a `ParameterError` for a bad path or query. */
  readonly url: (...call: Arguments<OrNoParts<UrlParts<Shapes> & Partial<OtherParts<Shapes>>>, []>) => string;
}

/** What `client` gives: a function for each endpoint. */
export type Client<Endpoints> = {
  readonly [Name in keyof Endpoints]: Endpoints[Name] extends { readonly '~shapes'?: infer Shapes }
    ? Call<Shapes>
    : never;
};
