/** Shows an intersection or mapped type as one plain object. */
export type Flatten<T> = { [K in keyof T]: T[K] } & {};

export type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/** The fields of an object, without its index signatures. */
export type Declared<A> = {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an empty object fits only an index signature
  [K in keyof A as {} extends Record<K, unknown> ? never : K]: A[K];
};

type MethodsOf<A> = {
  [K in keyof A]-?: unknown extends A[K] ? never : A[K] extends (...args: never) => unknown ? K : never;
}[keyof A];

/** Whether no map can have made an `A`. Only methods and private members tell a class from an interface. */
export type IsInstance<A> =
  A extends Record<string, unknown>
    ? false
    : A extends Date | Blob
      ? true
      : [keyof A] extends [never]
        ? true
        : [MethodsOf<A>, Flatten<A>] extends [never, A]
          ? false
          : true;

/** The keys of a shape, which are optional unless their parser is a `Needed`. */
export type KeysOf<S, Needed> = { -readonly [K in keyof S]?: unknown } & {
  -readonly [K in keyof S as S[K] extends Needed ? K : never]: object;
};
