import type { NonEmptyString } from 'io-ts-types/lib/NonEmptyString.js';
import type { UUID } from 'io-ts-types/lib/UUID.js';
import type { IsInstance, KeysOf, Primitive } from './objects.js';

// A parser's third type argument is its source: its result, but with a default's field optional and a
// mark wherever a callback makes the value. It is `unknown` where the result says it all, as for a
// scalar or the annotation `Parser<A>`.

/** Holds a source without using it, so that two parsers are assignable whatever their sources are. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- a member of that type would be compared
export interface Carries<_Source> {
  readonly '~carries': true;
}

/** In a parser's type, marks a value that a callback makes, or text that is made of other types. `encode` takes a `Value` for it. */
export interface Converted<Value> {
  readonly '~takes': Value;
}

/** In a parser's type, marks a conversion with no way back. `encode` takes the `Value` from before it. */
export interface OneWay<Value> extends Converted<Value> {
  readonly '~oneWay': true;
}

/** The presence of a parser with a default: it is `'present'` in the result, and optional in the `Input`. */
export type Defaulted = 'present' & { readonly '~defaulted'?: true };

export type HasDefault<Pr> = Pr extends unknown ? ('~defaulted' extends keyof Pr ? true : false) : never;

/** In the type of a generic function's parser, stands for what the result of `T` is made from. */
export type SourceOf<T> = T extends {
  readonly '~output': infer A;
  readonly '~source'?: Carries<infer Source>;
}
  ? unknown extends Source
    ? A
    : Source
  : T extends readonly (infer Item)[]
    ? SourceOf<Item>[]
    : ShapeSource<T>;

interface MustBeSent {
  readonly '~presence': 'present' & { readonly '~defaulted'?: never };
}

// An optional key may also be `undefined`, under `exactOptionalPropertyTypes` too.
type Sources<S, Keys> = { [K in keyof Keys]: SourceOf<S[K & keyof S]> | (Keys[K] & undefined) } & {};

export type ShapeSource<S> = Sources<S, KeysOf<S, MustBeSent>>;

/** A brand of the application's own stays, since it is there to keep values apart. */
type Unbranded<T> = T extends { readonly '~brand': infer Names }
  ? keyof Names extends 'Decimal'
    ? string
    : T
  : T extends UUID | NonEmptyString
    ? string
    : T;

/** In the type of a generic function's parser, stands for the `Input` of one with this source. */
export type InputFrom<Source> =
  Source extends Converted<infer Value>
    ? Value
    : Source extends Primitive
      ? Unbranded<Source>
      : Source extends readonly (infer Item)[]
        ? Item[] extends Source
          ? readonly InputFrom<Item>[]
          : { readonly [K in keyof Source]: InputFrom<Source[K]> }
        : IsInstance<Source> extends true
          ? Source
          : { [K in keyof Source]: InputFrom<Source[K]> };

// The same as `InputFrom<ShapeSource<S>>`, which costs the compiler half as much again.
type Inputs<S, Keys> = { [K in keyof Keys]: Input<S[K & keyof S]> | (Keys[K] & undefined) } & {};

/**
 * What `encode` takes for a parser or a shape: typed values under our names. A field with a default is
 * optional, a decimal or UUID may be a plain string, and arrays may be readonly.
 */
export type Input<T> = T extends { readonly '~shape': infer S; readonly '~others': infer Others }
  ? unknown extends Others
    ? Inputs<S, KeysOf<S, MustBeSent>>
    : InputFrom<SourceOf<T>>
  : T extends { readonly '~output': unknown } | readonly unknown[]
    ? InputFrom<SourceOf<T>>
    : Inputs<T, KeysOf<T, MustBeSent>>;
