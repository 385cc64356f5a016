import type { ParserOf } from './parser.js';

/** An object of parsers. In it, a plain object stands for `P.map` and `[item]` for `P.array(item)`. */
export interface Shape {
  readonly [key: string]: ParserLike;
}

/** A parser, a shape, or `[item]` for an array. */
export type ParserLike = ParserOf<unknown> | Shape | readonly ParserLike[];

/** Shows an intersection or mapped type as one plain object. */
export type Flatten<T> = { [K in keyof T]: T[K] } & {};

export interface Present {
  readonly '~presence': 'present';
}

/** The type that a parser or a shape gives. */
export type Infer<T> = T extends { readonly '~output': infer A }
  ? A
  : T extends readonly (infer Item)[]
    ? Infer<Item>[]
    : InferShape<T>;

export type InferShape<S> = Flatten<
  { -readonly [K in keyof S as S[K] extends Present ? K : never]: Infer<S[K]> } & {
    -readonly [K in keyof S as S[K] extends Present ? never : K]?: Infer<S[K]>;
  }
>;

type KeyOf<K> = K extends string | number ? K : string;

/** What a record gives whose key parser gives a `K`. */
export type RecordOf<K, V> =
  string extends KeyOf<K>
    ? Record<string, V>
    : number extends KeyOf<K>
      ? Record<number, V>
      : Partial<Record<KeyOf<K>, V>>;

// Class instances and interfaces have no index signature, so this leaves a `Date` or `File` alone.
type WithNullFields<T> = T extends readonly unknown[]
  ? { [K in keyof T]: WithNullFields<T[K]> }
  : T extends Record<string, unknown>
    ? { [K in keyof T]: WithNullFields<T[K]> | (string extends K ? never : null) }
    : T;

/** What a shape gives in a call whose option `allowNull` has the type `AllowNull`. */
export type Permitted<S, AllowNull extends boolean = false> = [AllowNull] extends [true]
  ? WithNullFields<Infer<S>>
  : Infer<S>;
