import type { Infer } from './infer.js';
import type { Converted, SourceOf } from './input.js';
import type { Declared, Flatten } from './objects.js';

/** The values that are sent as this text. */
type Spelled<Tag extends string> =
  | Tag
  | (Tag extends `${infer Value extends number}` ? Value : never)
  | (Tag extends `${infer Value extends bigint}` ? Value : never)
  | (Tag extends `${infer Value extends boolean}` ? Value : never);

/** What a field of the type `Value` gives for this tag, as narrowly as can be known. */
type TagValue<Tag extends string, Value, Source> = [Extract<Spelled<Tag>, Value>] extends [never]
  ? Value
  : [Extract<Source, Converted<unknown>>] extends [never]
    ? Extract<Spelled<Tag>, Value>
    : Value;

type WithDeclaredTag<Key extends string, Tag extends string, A, Source> = Flatten<
  Record<Key, TagValue<Tag, Exclude<A[Key & keyof A], undefined>, Source[Key & keyof Source]>> & {
    [K in keyof A as K extends Key ? never : K]: A[K];
  }
>;

/** The tag is text, unless the branch declares its field. */
type WithTag<Key extends string, Tag extends string, A, Branch> = A extends unknown
  ? Key extends (string extends keyof A ? keyof Declared<A> : keyof A)
    ? WithDeclaredTag<Key, Tag, A, SourceOf<Branch>>
    : Flatten<Record<Key, Tag> & A>
  : never;

type TagOf<Branches> = keyof Branches & (string | number);

/** What `P.tagged` gives. */
export type Tagged<Key extends string, Branches> = {
  [Tag in TagOf<Branches>]: WithTag<Key, `${Tag}`, Infer<Branches[Tag]>, Branches[Tag]>;
}[TagOf<Branches>];

export type TaggedSource<Key extends string, Branches> = {
  [Tag in TagOf<Branches>]: WithTag<Key, `${Tag}`, SourceOf<Branches[Tag]>, Branches[Tag]>;
}[TagOf<Branches>];
