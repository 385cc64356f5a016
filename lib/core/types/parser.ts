import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Either } from 'fp-ts/lib/Either.js';
import type { Brand as CodecBrand } from 'io-ts';
import type { Issues } from '../issues/issue.js';
import type { Flatten, Infer, InferShape, ParserLike, Present, RecordOf, Shape } from './infer.js';

/** Whether a field is always in the result, because it is required or has a default. */
export type Presence = 'optional' | 'present';

/** The mark of a nominal type: `number & Brand<'UserId'>`. It exists only in types. */
export interface Brand<Name extends string> {
  readonly '~brand': Readonly<Record<Name, true>>;
}

/** An exact decimal number as text, padded to its scale: `'12.50'`. */
export type Decimal = string & Brand<'Decimal'>;

export type Joined<Left extends Presence, Right extends Presence> = Right extends 'present'
  ? 'present'
  : Left;

type Branded = { readonly '~brand': unknown } | CodecBrand<unknown>;
type DefaultValue<A> = A | (A extends Branded ? string : never);
type Default<A> = DefaultValue<A> | (() => DefaultValue<A>);

/** A parser as an argument. The compiler compares these two members, and none of the methods. */
export interface ParserOf<A, Pr extends Presence = Presence> {
  readonly '~output': A;
  readonly '~presence': Pr;
}

/** A check that can be applied to an `A`. */
export interface CheckOf<A, Pr extends Presence> extends ParserOf<unknown, Pr> {
  readonly '~accepts': (value: A) => void;
}

/** A parser that is no check. */
export interface Converter<A, Pr extends Presence> extends ParserOf<A, Pr> {
  readonly '~accepts'?: undefined;
}

interface MapsOf<A, Pr extends Presence> extends ParserOf<A, Pr> {
  readonly '~maps': true;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- form libraries take the input type for that of their values, and refuse `unknown`
type FormInput = any;

/** Written in place, the literal would move its overload to the front. */
type FittingCheck = 'a check that applies to the type before it';

/** Nothing is known of an `unknown`, so any check may follow it. */
type Checked<A> = unknown extends A ? never : NonNullable<A>;

/** The options of `refine`. */
export interface RefineOptions {
  /** Where the issue is, from the refined value: `['again']`. */
  readonly path?: readonly (string | number)[] | undefined;
  /** The code of the issue; `'refine'` by default. */
  readonly code?: string | undefined;
}

type KeyOfAny<A> = A extends unknown ? keyof A & string : never;
type Needed<A, K extends string> = A extends unknown ? Flatten<Pick<A, K & keyof A>> : never;

/** Reads an untrusted value as an `A`. It is immutable: every method returns a new parser. */
export interface Parser<out A, out Pr extends Presence = Presence> {
  /** Exists only in types; use `Infer`. */
  readonly '~output': A;
  /** Exists only in types. */
  readonly '~presence': Pr;
  /** Makes every parser a Standard Schema, for tRPC, Hono's validator, TanStack and others. */
  readonly '~standard': StandardSchemaV1.Props<FormInput, A> & StandardJSONSchemaV1.Props<FormInput, A>;

  /** Gives the value or its issues. It never logs or throws on bad input, and works detached. */
  readonly parse: (value: unknown) => Either<Issues, A>;
  /** Gives the value, or throws a `ParseError`. It works detached. */
  readonly assert: (value: unknown) => A;

  /** Gives what the first branch that accepts gives. Maps that declare more of the input's keys go first. */
  or<B, Q extends Presence>(other: ParserOf<B, Q>): Parser<A | B, Joined<Pr, Q>>;
  /** Applies a check to this parser's result. The type stays, and `null` passes. */
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<A, Joined<Pr, Q>>;
  /** Feeds this parser's result to another. */
  and<B, Q extends Presence>(next: Converter<B, Q>): Parser<B, Joined<Pr, Q>>;
  /** Only makes the next overload the fourth. */
  and(nothing: never): never;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;

  /** As a field, must be present. Fields are optional otherwise. */
  required(): Parser<A, 'present'>;
  /** Gives this value, or what this function returns, when the field is absent. */
  default(value: Default<A>): Parser<A, 'present'>;
  /** Gives this default, which may be `null`, when the field is absent. */
  default(value: Default<A | null>): Parser<A | null, 'present'>;
  /** Also accepts `null`. */
  nullable(): Parser<A | null, Pr>;
  /** Also accepts `undefined`. As a field, it undoes `required` and a default. */
  optional(): Parser<A | undefined, 'optional'>;

  /** Converts a value that passed. The function must be synchronous. */
  transform<B>(convert: (value: A) => B): Parser<B, Pr>;
  /** Refuses a value that fails the type guard, and narrows the type. */
  refine<B extends A>(
    guard: (value: A) => value is B,
    message: string,
    options?: RefineOptions,
  ): Parser<B, Pr>;
  /** Refuses a value that fails the predicate, with a message such as 'must be even'. */
  refine(predicate: (value: A) => boolean, message: string, options?: RefineOptions): Parser<A, Pr>;
  /** Gives the result a nominal type: `P.id.brand<'UserId'>()`. */
  brand<Name extends string>(): Parser<A extends null | undefined ? A : A & Brand<Name>, Pr>;

  /** Replaces the message of this parser's own issues, but not of those inside it. */
  message(text: string): this;
  /** Documents the value, for JSON Schema and OpenAPI. */
  describe(text: string): this;
  /** Makes its schema a component of this name, which documents refer to. */
  named(name: string): this;
  /** As a field, it is sent under this key. Issues and documents have that key, and the result has the field's name. */
  sentAs(key: string): this;
  /** Keeps the value, and all inside it, out of logs, listeners, reports and errors. */
  sensitive(): this;
  /** Makes its issues raise under every policy, log-only mode too. */
  enforce(): this;
}

/** Tests a value without converting it. It can follow a parser of `Accepts`, and alone gives an `A`. */
export interface Check<Accepts, A = Accepts, Pr extends Presence = 'optional'> extends Parser<A, Pr> {
  /** Exists only in types. */
  readonly '~accepts': (value: Accepts) => void;

  /** A check that passes if either does. */
  or<T, B, Q extends Presence>(other: Check<T, B, Q>): Check<Accepts | T, A | B, Joined<Pr, Q>>;
  or<B, Q extends Presence>(other: ParserOf<B, Q>): Parser<A | B, Joined<Pr, Q>>;
  /** A check that passes if both do. */
  and<T, B, Q extends Presence>(other: Check<T, B, Q>): Check<Accepts & T, Extract<A, B>, Joined<Pr, Q>>;
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<A, Joined<Pr, Q>>;
  and<B, Q extends Presence>(next: Converter<B, Q>): Parser<B, Joined<Pr, Q>>;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;
  required(): Check<Accepts, A, 'present'>;
}

/** What `P.enum` and `P.literal` can hold. */
export type Member = string | number | bigint | boolean | null;

/** Reads one of a fixed list of values. */
export interface EnumParser<A, Pr extends Presence = Presence> extends Parser<A, Pr> {
  /** The members, in the order they were declared. */
  readonly values: readonly A[];
  /** Reads members in any case, and gives the declared spelling. */
  ignoreCase(): EnumParser<A, Pr>;
  required(): EnumParser<A, 'present'>;
  default(value: Default<A>): EnumParser<A, 'present'>;
  default(value: Default<A | null>): Parser<A | null, 'present'>;
}

type Both<A, B> = A extends unknown ? (B extends unknown ? Flatten<A & B> : never) : never;

/** A map, or an `or` of maps: `and` with another one gives the fields of both. */
export interface MapLike<A, Pr extends Presence = Presence> extends Parser<A, Pr> {
  /** Exists only in types. */
  readonly '~maps': true;

  or<B, Q extends Presence>(other: MapsOf<B, Q>): MapLike<A | B, Joined<Pr, Q>>;
  or<B, Q extends Presence>(other: ParserOf<B, Q>): Parser<A | B, Joined<Pr, Q>>;
  /** Gives the fields of both sides. A field that both declare must satisfy both. */
  and<B, Q extends Presence>(other: MapsOf<B, Q>): MapLike<Both<A, B>, Joined<Pr, Q>>;
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<A, Joined<Pr, Q>>;
  and<B, Q extends Presence>(next: Converter<B, Q>): Parser<B, Joined<Pr, Q>>;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;
  required(): MapLike<A, 'present'>;
  default(value: Default<A>): MapLike<A, 'present'>;
  default(value: Default<A | null>): Parser<A | null, 'present'>;
  /** A rule on the fields that `needs` names. It runs once those are valid, even if others are not. */
  refine<K extends KeyOfAny<A>>(
    predicate: (value: Needed<A, K>) => boolean,
    message: string,
    options: RefineOptions & { readonly needs: readonly K[] },
  ): MapLike<A, Pr>;
  refine<B extends A>(
    guard: (value: A) => value is B,
    message: string,
    options?: RefineOptions,
  ): MapLike<B, Pr>;
  refine(predicate: (value: A) => boolean, message: string, options?: RefineOptions): MapLike<A, Pr>;
}

type Parsers<S> = {
  readonly [K in keyof S]: S[K] extends ParserOf<unknown>
    ? S[K]
    : S[K] extends readonly unknown[]
      ? Parser<Infer<S[K]>, 'optional'>
      : MapParser<S[K], 'optional'>;
};
type Merged<S, T> = Flatten<Omit<S, keyof T> & T>;
type Optional<S> = Flatten<{ [K in keyof S]: Parser<Infer<S[K]>, 'optional'> }>;
// A nullable map is known only by its result. Class instances have no index signature, and a record has every key.
type DeepPartial<A> =
  A extends Record<string, unknown>
    ? string extends keyof A
      ? A
      : { [K in keyof A]?: DeepPartial<A[K]> }
    : A;
type DeepOptional<S> = Flatten<{
  [K in keyof S]: S[K] extends { readonly '~shape': infer Inner; readonly '~others': infer Others }
    ? MapParser<DeepOptional<Inner>, 'optional', Others>
    : Parser<S[K] extends { readonly '~maps': true } ? Infer<S[K]> : DeepPartial<Infer<S[K]>>, 'optional'>;
}>;
type Shared<S, T> = {
  [K in keyof S & keyof T]: Parser<
    Infer<S[K]> & Infer<T[K]>,
    S[K] extends Present ? 'present' : T[K] extends Present ? 'present' : 'optional'
  >;
};

/** Reads an object with the fields of the shape `S`, and leaves other keys out. `Others` is what `rest` adds. */
export interface MapParser<S, Pr extends Presence = Presence, Others = unknown> extends MapLike<
  InferShape<S> & Others,
  Pr
> {
  /** Exists only in types. */
  readonly '~shape': S;
  /** Exists only in types. */
  readonly '~others': Others;
  /** The parser of each field. */
  readonly shape: Parsers<S>;

  /** Adds the fields of another map. Where both have a field, the later one wins. */
  merge<T, O>(other: {
    readonly '~shape': T;
    readonly '~others'?: O;
  }): MapParser<Merged<S, T>, Pr, unknown extends O ? Others : O>;
  /** Adds the fields of a shape. Where both have a field, the later one wins. */
  merge<T extends Shape>(shape: T): MapParser<Merged<S, T>, Pr, Others>;
  /** Keeps only these fields. */
  pick<K extends keyof S & string>(...keys: K[]): MapParser<Flatten<Pick<S, K>>, Pr, Others>;
  /** Drops these fields. */
  omit<K extends keyof S & string>(...keys: K[]): MapParser<Flatten<Omit<S, K>>, Pr, Others>;
  /** Drops `required` and defaults from its own fields, for PATCH. */
  partial(options?: { readonly deep?: false | undefined }): MapParser<Optional<S>, Pr, Others>;
  /** Also from those of nested maps. Items of arrays, unions and refined maps stay whole. */
  partial(options: { readonly deep: boolean }): MapParser<DeepOptional<S>, Pr, Others>;
  /** Reads its other keys, those that `key` accepts, as `P.record` does. */
  rest<Value extends ParserLike, Key = string>(
    value: Value,
    key?: ParserOf<Key>,
  ): MapParser<S, Pr, RecordOf<Key, Infer<Value>>>;
  /** Makes its undeclared keys issues, whatever the option `unknown` says. */
  strict(): MapParser<S, Pr, Others>;

  /** One map with the fields of both. A field that both declare must satisfy both. */
  and<T, Q extends Presence, O>(other: {
    readonly '~shape': T;
    readonly '~others'?: O;
    readonly '~presence': Q;
  }): MapParser<Merged<Merged<S, T>, Shared<S, T>>, Joined<Pr, Q>, Others & O>;
  and<B, Q extends Presence>(other: MapsOf<B, Q>): MapLike<Both<InferShape<S> & Others, B>, Joined<Pr, Q>>;
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<InferShape<S> & Others, Joined<Pr, Q>>;
  and<B, Q extends Presence>(next: Converter<B, Q>): Parser<B, Joined<Pr, Q>>;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;
  required(): MapParser<S, 'present', Others>;
  default(value: Default<InferShape<S> & Others>): MapParser<S, 'present', Others>;
  default(
    value: Default<(InferShape<S> & Others) | null>,
  ): Parser<(InferShape<S> & Others) | null, 'present'>;
}

type Operands = readonly ParserOf<unknown>[];

type AnyPresent<T extends Operands> = [Extract<T[number], Present>] extends [never] ? 'optional' : 'present';
type AcceptedBy<T> = T extends { readonly '~accepts': (value: infer Accepts) => void } ? Accepts : never;

/** What `P.or` gives for these operands. */
export type AnyOf<T extends Operands> = T[number] extends { readonly '~maps': true }
  ? MapLike<T[number]['~output'], AnyPresent<T>>
  : T[number] extends { readonly '~accepts': unknown }
    ? Check<AcceptedBy<T[number]>, T[number]['~output'], AnyPresent<T>>
    : Parser<T[number]['~output'], AnyPresent<T>>;

/** What `left.and(right)` gives, or `never` where it does not compile. */
type And<L extends ParserOf<unknown>, R extends ParserOf<unknown>> = [L, R] extends [
  { readonly '~shape': infer S; readonly '~others': infer O },
  { readonly '~shape': infer T; readonly '~others': infer U },
]
  ? MapParser<Merged<Merged<S, T>, Shared<S, T>>, AnyPresent<[L, R]>, O & U>
  : L | R extends { readonly '~maps': true }
    ? MapLike<Both<L['~output'], R['~output']>, AnyPresent<[L, R]>>
    : R extends { readonly '~accepts': unknown }
      ? L extends { readonly '~accepts': unknown }
        ? Check<AcceptedBy<L> & AcceptedBy<R>, Extract<L['~output'], R['~output']>, AnyPresent<[L, R]>>
        : R extends CheckOf<Checked<L['~output']>, Presence>
          ? Parser<L['~output'], AnyPresent<[L, R]>>
          : never
      : Parser<R['~output'], AnyPresent<[L, R]>>;

/** What `P.and` gives for these operands. */
export type AllOf<T extends Operands> = T extends readonly [
  infer L extends ParserOf<unknown>,
  infer R extends ParserOf<unknown>,
  ...infer Rest extends Operands,
]
  ? [And<L, R>] extends [never]
    ? never
    : AllOf<[And<L, R>, ...Rest]>
  : T[0];
