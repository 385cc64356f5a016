import { mistake } from '../../core/text/mistakes.js';
import type { Fields } from '../../core/values/values.js';
import type { FormPairs } from '../../form/pairs.js';
import type { Body } from '../body/body.js';
import type { Edits } from './edits.js';

/** A body that nobody has read yet. */
export interface ByteSource {
  /** All of it, or `undefined` if that is more than the limit. It rejects if the client has gone. */
  read(limit: number): Promise<readonly Uint8Array[] | undefined>;
  /** Lets go of what is unread, without closing the connection that the answer needs. */
  discard(): void;
}

export interface UnreadBody {
  readonly kind: 'unread';
  readonly source: ByteSource;
  /** A hook has undone its `Content-Encoding`. */
  readonly isInflated?: boolean;
  /** What the application has set and deleted in a form that it has not seen. */
  readonly edits?: readonly Edits[];
}

/** Other code has read the body, and kept it as bytes (inflated or not) or as text. */
export interface KeptBody {
  readonly kind: 'kept';
  readonly content: Uint8Array | string;
  /** A body parser kept it, under a limit of its own. */
  readonly wasLimited?: boolean;
}

/** What a body parser has made of the body, and the application may have changed since. */
export interface ParsedBody {
  readonly kind: 'parsed';
  readonly value: unknown;
  /** What it was made from, if that was kept too. */
  readonly original?: Uint8Array | string | undefined;
  /** The inflated bytes, where `original` may not be them. */
  readonly bytes?: Body['bytes'];
  /** How many bytes that was, if they were counted. */
  readonly size?: number;
}

/** What there is of a request's body. It is `read` if the adapter has read it ahead, and `gone` if others have and kept nothing. */
export type BodySource =
  | UnreadBody
  | KeptBody
  | ParsedBody
  | { readonly kind: 'read'; readonly body: Body }
  | { readonly kind: 'gone' };

export const GONE: BodySource = { kind: 'gone' };

/** For a body that the host keeps from the application, whatever the headers announce. */
export const WITHHELD: BodySource = { kind: 'kept', content: '' };

/** A framework's own object of the query, which the application may have changed. */
export interface HeldQuery {
  readonly value: unknown;
  /** The URL that the framework made it from, if that is not the present one. */
  readonly firstUrl?: string | undefined;
  /** It stands in place of the framework's, which shows that the application has been at it. */
  readonly isReplaced?: boolean;
  /** Its parser reads plain keys and valid escapes just as we do, and cuts nothing off. */
  readonly isFaithful?: boolean;
  /** What the framework's parser makes of a query string. */
  parse(text: string): unknown;
}

/** The parts that a guard puts its values in place of. */
export type Replaceable = 'path' | 'query' | 'body';

/** Where a framework keeps the parts of a request. This is all that an adapter has to find. */
export interface RequestSource {
  /** The same object in middleware and handler, on which earlier calls are noted. */
  readonly identity: object;
  /** What the framework gives a handler as the request. */
  readonly native: object;
  readonly method: string;
  /** As it is now, after any rewrite, with or without the origin. */
  readonly url: string;
  pathParams(): object | undefined;
  /** The route's pattern, where the framework knows it. */
  route(): string | undefined;
  /** Whether other routes may have that pattern too, since a part of it is not known. */
  isRouteVague?(): boolean;
  /** Takes a name in lower case. */
  header(name: string): string | undefined;
  headers(): Fields;
  /** `undefined` where the application cannot have changed the query but through the URL. */
  heldQuery(): HeldQuery | undefined;
  /** The query as a handler gets it, or `undefined` where that cannot differ from our own reading of these keys. */
  handedQuery?(keys: ReadonlySet<string>): unknown;
  /** The same for a urlencoded form that the framework reads only when a handler asks. */
  handedForm?(form: FormPairs): unknown;
  /** What cookie middleware has made of the header, if any has run. */
  handedCookies?(): unknown;
  /** In place of the URL's query, where the platform has already grouped its pairs by key. */
  groupedQuery?(): Fields | undefined;
  /** Reads nothing yet. `wasRead` says that an earlier call has read the body. */
  body(wasRead: boolean): BodySource | Promise<BodySource>;
  /** Is told that a call answers for the body, and does not just watch it. */
  claimBody?(): void;
  /** Whether there is a body that no header announces, as there may be in HTTP/2 or a Fetch request. */
  hasUnannouncedBody?(): boolean;
  /** The application's own limit on a body's bytes. */
  bodyLimit?(): number;
  setResponseHeader(name: string, value: string): void;
  /** What a handler finds as this part now. Absent where a guard's values go elsewhere, and so hide nothing. */
  current?(part: Replaceable): unknown;
}

/** Some hosts hand over no body with these methods, though a client may send one. */
export const isGetOrHead = ({ method }: { readonly method: string }): boolean =>
  method === 'GET' || method === 'HEAD';

export function notARequest(given: unknown): TypeError {
  return mistake('The first argument of permitRequest', "the framework's request", given);
}

export function isHeaderName(name: unknown): boolean {
  return typeof name === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(name);
}

export function labelOf({ method }: Pick<RequestSource, 'method'>, route: string): string {
  return `${method} ${route}`;
}
