import type { Input } from '../../core/types/input.js';

/** The headers of a handler's answer. `set-cookie` takes a list. */
type ReturnedHeaders = Headers | Readonly<Record<string, string | number | readonly string[] | undefined>>;

type BodyOf<Shape> = Shape extends null
  ? { readonly body?: null | undefined }
  : undefined extends Input<Shape>
    ? { readonly body?: Input<Shape> }
    : { readonly body: Input<Shape> };

type ByStatus<Returns> = {
  [Status in keyof Returns]-?: {
    readonly status: Status extends `${infer Code extends number}` ? Code : Status;
    readonly headers?: ReturnedHeaders | undefined;
  } & BodyOf<Returns[Status]>;
}[keyof Returns];

/** What the handler of an endpoint with `returns` gives: `{ status, body, headers? }`, for one of its statuses. */
export type Returned<E> = E extends { readonly '~shapes'?: { readonly returns: infer Returns } }
  ? ByStatus<Returns>
  : never;

/** The handler of an endpoint with these shapes. Without `returns` it gives what its framework expects, a `Native`. */
export type Handler<Shapes, Arguments extends unknown[], Native> = Shapes extends {
  readonly returns: infer Returns extends object;
}
  ? (...given: Arguments) => ByStatus<Returns> | Promise<ByStatus<Returns>>
  : (...given: Arguments) => Native;
