import type { Declared, Flatten, IsInstance, Primitive } from './objects.js';
import type { Converted } from './input.js';

// A deep `partial` and `allowNull` change every map inside a parser. These types find those maps in
// its result, and follow its source to see where a callback made the value instead.

type ItemIn<Source> = Source extends readonly (infer Item)[] ? Item : never;
type FieldIn<Source, K> = Source extends unknown ? Source[K & keyof Source] : never;
type IsConverted<Source> = [Exclude<Source, Converted<unknown> | Primitive>] extends [never] ? true : false;

type PartialFields<A, Source> = { [K in keyof A]?: DeepPartial<A[K], FieldIn<Source, K>> };
type OtherKeys<A> = { [K in keyof A as K extends keyof Declared<A> ? never : K]: A[K] };

/** What a parser of `A` gives under a deep `partial`. The items of arrays, records and a `rest` stay whole. */
export type DeepPartial<A, Source> = A extends Primitive | readonly unknown[] | Converted<unknown>
  ? A
  : true extends IsInstance<A> | IsConverted<Source>
    ? A
    : keyof A extends keyof Declared<A>
      ? Flatten<PartialFields<A, Source>>
      : [keyof Declared<A>] extends [never]
        ? A
        : Flatten<PartialFields<Declared<A>, Source>> & Flatten<OtherKeys<A>>;

type NullFields<A, Source> = {
  [K in keyof A]: WithNullFields<A[K], FieldIn<Source, K>> | (string extends K ? never : null);
} & {};

// A callback may hand on the fields that it got, so its plain objects get `null` too.
export type WithNullFields<A, Source> = A extends Primitive
  ? A
  : A extends readonly (infer Item)[]
    ? Item[] extends A
      ? A extends unknown[]
        ? WithNullFields<Item, ItemIn<Source>>[]
        : readonly WithNullFields<Item, ItemIn<Source>>[]
      : { [K in keyof A]: WithNullFields<A[K], FieldIn<Source, K>> }
    : A extends Record<string, unknown>
      ? NullFields<A, Source>
      : true extends IsInstance<A> | IsConverted<Source>
        ? A
        : NullFields<A, Source>;
