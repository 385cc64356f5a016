import type { Fields } from '../../core/values.js';

/** A body that nobody has read yet. */
export interface ByteSource {
  /** The next chunk, or `undefined` at the end. It rejects if the client has gone. */
  next(): Promise<Uint8Array | undefined>;
  /** Lets go of the rest, without closing the connection that the answer needs. */
  discard(): void;
}

/** A request's body: its bytes, or what the framework has made of them. */
export type BodySource =
  { readonly bytes: ByteSource; readonly isInflated?: boolean } | { readonly parsed: unknown };

/** Where a framework keeps the parts of a request. This is all that an adapter has to find. */
export interface RequestSource {
  /** The same object in middleware and handler, to remember earlier calls by. */
  readonly identity: object;
  readonly method: string;
  /** As the client sent it, with or without the origin. */
  readonly url: string;
  readonly pathParams: object | undefined;
  /** The route's pattern, where the framework knows it. */
  route(): string | undefined;
  /** Takes a name in lower case. */
  header(name: string): string | undefined;
  headers(): Fields;
  /** Called at most once for a request. */
  body(): BodySource | Promise<BodySource>;
  setResponseHeader(name: string, value: string): void;
}

/** The programmer's mistake of consuming a body and keeping nothing of it. */
export function bodyIsGone(): TypeError {
  return new TypeError(
    'The request body has already been read by other code, which left no parsed body on the request',
  );
}

export function isHeaderName(name: unknown): boolean {
  return typeof name === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(name);
}
