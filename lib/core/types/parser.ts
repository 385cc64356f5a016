import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Either } from 'fp-ts/lib/Either.js';
import type { Brand as CodecBrand } from 'io-ts';
import type { Issues } from '../issues/issue.js';
import type { DeepPartial } from './deep.js';
import type { Infer, InferShape, ParserLike, Present, RecordOf, Shape } from './infer.js';
import type {
  Carries,
  Converted,
  Defaulted,
  HasDefault,
  Input,
  InputFrom,
  OneWay,
  ShapeSource,
  SourceOf,
} from './input.js';
import type { Flatten } from './objects.js';

/** Whether a field is always in the result, because it is required or has a default. */
export type Presence = 'optional' | 'present';

/** The mark of a nominal type: `number & Brand<'UserId'>`. It exists only in types. */
export interface Brand<Name extends string> {
  readonly '~brand': Readonly<Record<Name, true>>;
}

/** An exact decimal number as text, padded to its scale: `'12.50'`. */
export type Decimal = string & Brand<'Decimal'>;

export type Joined<Left extends Presence, Right extends Presence> = Right extends 'present' ? Right : Left;

type Branded = { readonly '~brand': unknown } | CodecBrand<unknown>;
type DefaultValue<A> = A | (A extends Branded ? string : never);
type Default<A> = DefaultValue<A> | (() => DefaultValue<A>);

/** A parser as an argument. The compiler compares these members, and none of the methods. */
export interface ParserOf<A, Pr extends Presence = Presence, Source = unknown> {
  readonly '~output': A;
  readonly '~presence': Pr;
  readonly '~source'?: Carries<Source>;
}

/** A check that can be applied to an `A`. */
export interface CheckOf<A, Pr extends Presence> extends ParserOf<unknown, Pr> {
  readonly '~accepts': (value: A) => void;
}

/** A parser that is no check. */
export interface Converter<A, Pr extends Presence, Source> extends ParserOf<A, Pr, Source> {
  readonly '~accepts'?: undefined;
}

interface MapsOf<A, Pr extends Presence, Source> extends ParserOf<A, Pr, Source> {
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

// These are not exported, so that the compiler writes them out in an application's declaration files.

/** A parser's source, or else its result. The index keeps the compiler from inferring `A` from a source. */
type Stated<A, Source> = unknown extends Source ? [A][A extends unknown ? 0 : never] : Source;

/** An index signature must allow the fields beside it too, or no object could be written for it. */
type WithOthers<Fields, Others> = unknown extends Others
  ? Fields
  : string extends keyof Others
    ? Fields & Record<string, Others[keyof Others] | Fields[keyof Fields]>
    : Fields & Others;

type HasFields<Source> = Source extends readonly unknown[] | Date | Blob | Converted<unknown>
  ? false
  : Source extends null | undefined
    ? never
    : Source extends object
      ? true
      : false;

/**
 * The source of `first.and(next)`. Nothing leads back through a one-way conversion. Maps are joined,
 * also behind `nullable` or `P.lazy`, where the types no longer know them as maps.
 */
type Piped<First, Next> = [Extract<First, OneWay<unknown>>] extends [never]
  ? [HasFields<First | Next>] extends [true]
    ? First & Next
    : Next
  : First;

type Branding<A, Name extends string> = A extends null | undefined ? A : A & Brand<Name>;

/**
 * Reads an untrusted value as an `A`. It is immutable: every method returns a new parser.
 * `Input` is worked out from `Source`, or from `A` where that is `unknown`.
 */
export interface Parser<out A, out Pr extends Presence = Presence, Source = unknown> {
  /** Exists only in types; use `Infer`. */
  readonly '~output': A;
  /** Exists only in types. */
  readonly '~presence': Pr;
  /** Exists only in types; use `Input`. */
  readonly '~source'?: Carries<Source>;
  /** Makes every parser a Standard Schema, for tRPC, Hono's validator, TanStack and others. */
  readonly '~standard': StandardSchemaV1.Props<FormInput, A> & StandardJSONSchemaV1.Props<FormInput, A>;

  /** Gives the value or its issues. It never logs or throws on bad input, and works detached. */
  readonly parse: (value: unknown) => Either<Issues, A>;
  /** Gives the value, or throws a `ParseError`. It works detached. */
  readonly assert: (value: unknown) => A;

  /** Gives what the first branch that accepts gives. Maps that declare more of the input's keys go first. */
  or<B, Q extends Presence, From = unknown>(
    other: ParserOf<B, Q, From>,
  ): Parser<A | B, Joined<Pr, Q>, Stated<A, Source> | Stated<B, From>>;
  /** Applies a check to this parser's result. The type stays, and `null` passes. */
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<A, Joined<Pr, Q>, Source>;
  /** Feeds this parser's result to another. */
  and<B, Q extends Presence, From = unknown>(
    next: Converter<B, Q, From>,
  ): Parser<B, Joined<Pr, Q>, Piped<Stated<A, Source>, Stated<B, From>>>;
  /** Only makes the next overload the fourth. */
  and(nothing: never): never;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;

  /** As a field, must be present. Fields are optional otherwise. */
  required(): Parser<A, 'present', Source>;
  /** Gives this value, or what this function returns, when the field is absent. */
  default(value: Default<A>): Parser<A, Defaulted, Source>;
  /** Gives this default, which may be `null`, when the field is absent. */
  default(value: Default<A | null>): Parser<A | null, Defaulted, Source | null>;
  /** Also accepts `null`. */
  nullable(): Parser<A | null, Pr, Source | null>;
  /** Also accepts `undefined`. As a field, it undoes `required` and a default. */
  optional(): Parser<A | undefined, 'optional', Source | undefined>;

  /** Converts a value that passed. The function must be synchronous. `encode` takes the value from before it. */
  transform<B>(convert: (value: A) => B): Parser<B, Pr, OneWay<InputFrom<Stated<A, Source>>>>;
  /** Converts both ways: `encode` takes the converted value, and hands it to `back`. */
  transform<B, Self = this>(
    this: Self,
    convert: (value: A) => B,
    back: (value: B) => Input<Self>,
  ): Parser<B, Pr, Converted<B>>;
  /** Converts a value that passed, or refuses it with a message. `encode` takes the value from before it. */
  chain<B>(step: (value: A) => Either<string, B>): Parser<B, Pr, OneWay<InputFrom<Stated<A, Source>>>>;
  /** As `chain`, but `encode` takes the converted value, and hands it to `back`. */
  chain<B, Self = this>(
    this: Self,
    step: (value: A) => Either<string, B>,
    back: (value: B) => Input<Self>,
  ): Parser<B, Pr, Converted<B>>;
  /** Refuses a value that fails the type guard, and narrows the type. */
  refine<B extends A>(
    guard: (value: A) => value is B,
    message: string,
    options?: RefineOptions,
  ): Parser<B, Pr, Source>;
  /** Refuses a value that fails the predicate, with a message such as 'must be even'. */
  refine(predicate: (value: A) => boolean, message: string, options?: RefineOptions): Parser<A, Pr, Source>;
  /** Gives the result a nominal type: `P.id.brand<'UserId'>()`. */
  brand<Name extends string>(): Parser<
    Branding<A, Name>,
    Pr,
    unknown extends Source ? unknown : Branding<Source, Name>
  >;

  /** Replaces the message of this parser's own issues, but not of those inside it. */
  message(text: string): this;
  /** Documents the value, for JSON Schema and OpenAPI. */
  describe(text: string): this;
  /** Adds keywords to its schema, such as `{ format: 'ipv4', deprecated: true }`. They check nothing. */
  meta(keywords: Readonly<Record<string, unknown>>): this;
  /** Adds an example to JSON Schema and OpenAPI. It is a value as `encode` takes it. */
  example<Self>(this: Self, value: Input<Self>): Self;
  /** Makes its schema a component of this name, which documents refer to. */
  named(name: string): this;
  /** As a field, it is sent under this key. Issues and documents have that key, and the result has the field's name. */
  sentAs(key: string): this;
  /** As `sentAs` for every declared field inside, tags too, at any depth. A field's own `sentAs` wins. */
  keysSentAs(spelling: 'snake_case' | 'kebab-case' | ((name: string) => string)): this;
  /** Reads each field inside under its name, at any depth: it undoes `sentAs` and `keysSentAs`. */
  ownNames(): this;
  /** Outside a form, each value inside must already have the JSON type that its input schema names. */
  exact(): this;
  /** Still reads as this parser. On a call that passes, `permit` also tries `next`, and logs and counts what that would refuse. */
  shadow(next: ParserOf<unknown>): this;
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
  or<B, Q extends Presence, From = unknown>(
    other: ParserOf<B, Q, From>,
  ): Parser<A | B, Joined<Pr, Q>, Stated<A, unknown> | Stated<B, From>>;
  /** A check that passes if both do. */
  and<T, B, Q extends Presence>(other: Check<T, B, Q>): Check<Accepts & T, Extract<A, B>, Joined<Pr, Q>>;
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<A, Joined<Pr, Q>>;
  and<B, Q extends Presence, From = unknown>(next: Converter<B, Q, From>): Parser<B, Joined<Pr, Q>, From>;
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
  default(value: Default<A>): EnumParser<A, Defaulted>;
  default(value: Default<A | null>): Parser<A | null, Defaulted>;
}

type Both<A, B> = A extends unknown ? (B extends unknown ? Flatten<A & B> : never) : never;

/** A map, or an `or` of maps: `and` with another one gives the fields of both. */
export interface MapLike<A, Pr extends Presence = Presence, Source = unknown> extends Parser<A, Pr, Source> {
  /** Exists only in types. */
  readonly '~maps': true;

  or<B, Q extends Presence, From = unknown>(
    other: MapsOf<B, Q, From>,
  ): MapLike<A | B, Joined<Pr, Q>, Stated<A, Source> | Stated<B, From>>;
  or<B, Q extends Presence, From = unknown>(
    other: ParserOf<B, Q, From>,
  ): Parser<A | B, Joined<Pr, Q>, Stated<A, Source> | Stated<B, From>>;
  /** Gives the fields of both sides. A field that both declare must satisfy both. */
  and<B, Q extends Presence, From = unknown>(
    other: MapsOf<B, Q, From>,
  ): MapLike<Both<A, B>, Joined<Pr, Q>, Both<Stated<A, Source>, Stated<B, From>>>;
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<A, Joined<Pr, Q>, Source>;
  and<B, Q extends Presence, From = unknown>(
    next: Converter<B, Q, From>,
  ): Parser<B, Joined<Pr, Q>, Piped<Stated<A, Source>, Stated<B, From>>>;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;
  required(): MapLike<A, 'present', Source>;
  default(value: Default<A>): MapLike<A, Defaulted, Source>;
  default(value: Default<A | null>): Parser<A | null, Defaulted, Source | null>;
  /** A rule on the fields that `needs` names. It runs once those are valid, even if others are not. */
  refine<K extends KeyOfAny<A>>(
    predicate: (value: Needed<A, K>) => boolean,
    message: string,
    options: RefineOptions & { readonly needs: readonly K[] },
  ): MapLike<A, Pr, Source>;
  refine<B extends A>(
    guard: (value: A) => value is B,
    message: string,
    options?: RefineOptions,
  ): MapLike<B, Pr, Source>;
  refine(predicate: (value: A) => boolean, message: string, options?: RefineOptions): MapLike<A, Pr, Source>;
}

type Parsers<S> = {
  readonly [K in keyof S]: S[K] extends ParserOf<unknown>
    ? S[K]
    : S[K] extends readonly unknown[]
      ? AsOptional<S[K]>
      : MapParser<S[K], 'optional'>;
};
type Merged<S, T> = Flatten<Omit<S, keyof T> & T>;
type AsOptional<T> = Parser<Infer<T>, 'optional', SourceOf<T>>;
type Optional<S> = { [K in keyof S]: AsOptional<S[K]> } & {};
type Only<S, Kept extends keyof S> = { [K in Kept]: S[K] } & {};

interface MapOf<S, Others, OthersSource> {
  readonly '~shape': S;
  readonly '~others'?: Others;
  readonly '~othersSource'?: Carries<OthersSource>;
}

type DeepOptional<S> = Flatten<{
  [K in keyof S]: S[K] extends MapOf<infer Inner, infer Others, infer From>
    ? MapParser<DeepOptional<Inner>, 'optional', Others, From>
    : S[K] extends { readonly '~maps': true } | readonly unknown[]
      ? AsOptional<S[K]>
      : S[K] extends ParserOf<infer A>
        ? Parser<DeepPartial<A, SourceOf<S[K]>>, 'optional', DeepPartial<SourceOf<S[K]>, SourceOf<S[K]>>>
        : MapParser<DeepOptional<S[K]>, 'optional'>;
}>;

type PresenceOf<T> = T extends Present ? T['~presence'] : never;
/** A default fills the field for all that read it, those that require it too. */
type AnyPresent<T> = [PresenceOf<T>] extends [never]
  ? 'optional'
  : true extends HasDefault<PresenceOf<T>>
    ? Defaulted
    : 'present';
/** Two parsers may read one value as different types, and then either may be the one that counts. */
type Agreed<A, B> = [A & B] extends [never] ? A | B : A & B;
/** The other parser is not asked about a default. */
type NullByDefault<T> = true extends HasDefault<PresenceOf<T>> ? Extract<Infer<T>, null> : never;
type Shared<S, T> = {
  [K in keyof S & keyof T]: Parser<
    Agreed<Infer<S[K]>, Infer<T[K]>> | NullByDefault<S[K]> | NullByDefault<T[K]>,
    AnyPresent<S[K] | T[K]>,
    Agreed<SourceOf<S[K]>, SourceOf<T[K]>>
  >;
};

type MapSource<S, Others, OthersSource> = WithOthers<ShapeSource<S>, Stated<Others, OthersSource>>;

/** Reads an object with the fields of the shape `S`, and leaves other keys out. `Others` is what `rest` adds. */
export interface MapParser<
  S,
  Pr extends Presence = Presence,
  Others = unknown,
  OthersSource = unknown,
> extends MapLike<InferShape<S> & Others, Pr, MapSource<S, Others, OthersSource>> {
  /** Exists only in types. */
  readonly '~shape': S;
  /** Exists only in types. */
  readonly '~others': Others;
  /** Exists only in types. */
  readonly '~othersSource'?: Carries<OthersSource>;
  /** The parser of each field. */
  readonly shape: Parsers<S>;

  /** Adds the fields of another map. Where both have a field, the later one wins. */
  merge<T, O, From = unknown>(
    other: MapOf<T, O, From>,
  ): MapParser<Merged<S, T>, Pr, unknown extends O ? Others : O, unknown extends O ? OthersSource : From>;
  /** Adds the fields of a shape. Where both have a field, the later one wins. */
  merge<T extends Shape>(shape: T): MapParser<Merged<S, T>, Pr, Others, OthersSource>;
  /** Keeps only these fields. */
  pick<K extends keyof S & string>(...keys: K[]): MapParser<Only<S, K>, Pr, Others, OthersSource>;
  /** Drops these fields. */
  omit<K extends keyof S & string>(
    ...keys: K[]
  ): MapParser<Only<S, Exclude<keyof S, K>>, Pr, Others, OthersSource>;
  /** Drops `required` and defaults from its own fields, for PATCH. */
  partial(options?: { readonly deep?: false | undefined }): MapParser<Optional<S>, Pr, Others, OthersSource>;
  /** Also from those of nested maps. Items of arrays, unions and refined maps stay whole. */
  partial(options: { readonly deep: boolean }): MapParser<DeepOptional<S>, Pr, Others, OthersSource>;
  /** Reads its other keys, those that `key` accepts, as `P.record` does. */
  rest<Value extends ParserLike, Key = string>(
    value: Value,
    key?: ParserOf<Key>,
  ): MapParser<S, Pr, RecordOf<Key, Infer<Value>>, RecordOf<Key, SourceOf<Value>>>;
  /** Makes its undeclared keys issues, whatever the option `unknown` says. */
  strict(): MapParser<S, Pr, Others, OthersSource>;

  /** One map with the fields of both. A field that both declare must satisfy both. */
  and<T, Q extends Presence, O, From = unknown>(
    other: MapOf<T, O, From> & { readonly '~presence': Q },
  ): MapParser<Merged<Merged<S, T>, Shared<S, T>>, Joined<Pr, Q>, Others & O, OthersSource & From>;
  and<B, Q extends Presence, From = unknown>(
    other: MapsOf<B, Q, From>,
  ): MapLike<
    Both<InferShape<S> & Others, B>,
    Joined<Pr, Q>,
    Both<MapSource<S, Others, OthersSource>, Stated<B, From>>
  >;
  and<Self extends ParserOf<unknown>, Q extends Presence>(
    this: Self,
    check: CheckOf<Checked<Self['~output']>, Q>,
  ): Parser<InferShape<S> & Others, Joined<Pr, Q>, MapSource<S, Others, OthersSource>>;
  and<B, Q extends Presence, From = unknown>(
    next: Converter<B, Q, From>,
  ): Parser<B, Joined<Pr, Q>, Piped<MapSource<S, Others, OthersSource>, Stated<B, From>>>;
  /** Only for a short error: of more than three overloads, the compiler explains the last. */
  and(check: FittingCheck): never;
  required(): MapParser<S, 'present', Others, OthersSource>;
  default(value: Default<InferShape<S> & Others>): MapParser<S, Defaulted, Others, OthersSource>;
  default(
    value: Default<(InferShape<S> & Others) | null>,
  ): Parser<(InferShape<S> & Others) | null, Defaulted, MapSource<S, Others, OthersSource> | null>;
}

type Operands = readonly ParserOf<unknown>[];

type AcceptedBy<T> = T extends { readonly '~accepts': (value: infer Accepts) => void } ? Accepts : never;

/** What `P.or` gives for these operands. */
export type AnyOf<T extends Operands> = T[number] extends { readonly '~maps': true }
  ? MapLike<T[number]['~output'], AnyPresent<T[number]>, SourceOf<T[number]>>
  : T[number] extends { readonly '~accepts': unknown }
    ? Check<AcceptedBy<T[number]>, T[number]['~output'], AnyPresent<T[number]>>
    : Parser<T[number]['~output'], AnyPresent<T[number]>, SourceOf<T[number]>>;

/** What `left.and(right)` gives, or `never` where it does not compile. */
type And<L extends ParserOf<unknown>, R extends ParserOf<unknown>> = [L, R] extends [
  MapOf<infer S, infer O, infer From>,
  MapOf<infer T, infer U, infer Next>,
]
  ? MapParser<Merged<Merged<S, T>, Shared<S, T>>, AnyPresent<L | R>, O & U, From & Next>
  : L | R extends { readonly '~maps': true }
    ? MapLike<Both<L['~output'], R['~output']>, AnyPresent<L | R>, Both<SourceOf<L>, SourceOf<R>>>
    : R extends { readonly '~accepts': unknown }
      ? L extends { readonly '~accepts': unknown }
        ? Check<AcceptedBy<L> & AcceptedBy<R>, Extract<L['~output'], R['~output']>, AnyPresent<L | R>>
        : R extends CheckOf<Checked<L['~output']>, Presence>
          ? Parser<L['~output'], AnyPresent<L | R>, SourceOf<L>>
          : never
      : Parser<R['~output'], AnyPresent<L | R>, Piped<SourceOf<L>, SourceOf<R>>>;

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

/** What a parser takes, as far as its type shows. Most read other spellings than their result, but those of text do not. */
type Takes<T extends ParserOf<unknown>> = T extends { readonly '~accepts': unknown }
  ? T['~output']
  : [SourceOf<T>, string] extends [string, SourceOf<T>]
    ? string
    : unknown;
type Common<A, B> = unknown extends A ? B : unknown extends B ? A : Extract<A, B> | Extract<B, A>;
type Every<Each extends readonly unknown[]> = Each extends readonly [infer First, ...infer Rest]
  ? Common<First, Every<Rest>>
  : unknown;

/** What `P.all` gives for these operands. The condition keeps this name out of declaration files. */
export type AllAtOnce<T extends Operands> = T extends unknown
  ? Check<
      Every<{ [K in keyof T]: T[K] extends { readonly '~accepts': unknown } ? AcceptedBy<T[K]> : unknown }>,
      Every<{ [K in keyof T]: Takes<T[K]> }>,
      AnyPresent<T[number]>
    >
  : never;
