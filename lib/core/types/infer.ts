import type { WithNullFields } from './deep.js';
import type { SourceOf } from './input.js';
import type { KeysOf } from './objects.js';
import type { ParserOf } from './parser.js';

/** An object of parsers. In it, a plain object stands for `P.map` and `[item]` for `P.array(item)`. */
export interface Shape {
  readonly [key: string]: ParserLike;
}

/** Nothing has this type. The compiler holds a function against it, and so prints the advice. */
interface Uncalled extends ParserOf<unknown> {
  (...args: never): unknown;
  readonly 'call it, as in P.array(P.id) or P.id.required()': never;
}

/** A parser, a shape, or `[item]` for an array. */
export type ParserLike = ParserOf<unknown> | Shape | readonly ParserLike[] | Uncalled;

export interface Present {
  readonly '~presence': 'present';
}

/** The type that a parser or a shape gives. */
export type Infer<T> = T extends { readonly '~output': infer A }
  ? A
  : T extends readonly (infer Item)[]
    ? Infer<Item>[]
    : InferShape<T>;

type Results<S, Keys> = { [K in keyof Keys]: Infer<S[K & keyof S]> } & {};

export type InferShape<S> = Results<S, KeysOf<S, Present>>;

type KeyOf<K> = K extends string | number ? K : string;

/** What a record gives whose key parser gives a `K`. */
export type RecordOf<K, V> =
  string extends KeyOf<K>
    ? Record<string, V>
    : number extends KeyOf<K>
      ? Record<number, V>
      : Partial<Record<KeyOf<K>, V>>;

/** What a shape gives in a call whose option `allowNull` has the type `AllowNull`. */
export type Permitted<S, AllowNull extends boolean = false> = [AllowNull] extends [true]
  ? WithNullFields<Infer<S>, SourceOf<S>>
  : Infer<S>;
