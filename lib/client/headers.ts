import { typed } from '../core/call/boundary.js';
import type { Issue } from '../core/issues/issue.js';
import { isArray, isPlainObject } from '../core/values/values.js';
import { isHeaderName } from '../http/request/source.js';
import type { Draft } from './draft.js';
import type { SentBody } from './request-body.js';

export type GivenHeaders = RequestInit['headers'] | Readonly<Record<string, string | undefined>>;
type Header = [name: string, value: string];

// What HTTP carries unchanged: Latin-1 without controls, and no white space at either end.
const OTHER_THAN_A_VALUE = /[^\t\x20-\x7e\xa0-\xff]|^[\t ]|[\t ]$/;
const NO_NAME = "must have a name of ASCII letters, digits and !#$%&'*+.^_`|~-";

/** The client's `headers`, its `fetch` or the browser may add one that is required. If none does, the server says so. */
const isLeftToOthers = ({ kind, path }: Issue): boolean => kind === 'missing' && path.length === 1;

function givenTexts(draft: Draft, part: 'headers' | 'cookies'): Header[] {
  return draft.parts[part] === undefined ? [] : draft.textsOf(part, isLeftToOthers);
}

/** A browser drops `Cookie`, `Origin` and some others from a request without a word. */
const isDropped = (name: string, value: string): boolean =>
  !new Request('http://localhost/', { headers: [[name, value]] }).headers.has(name);

// Node's `fetch` lets these into a request, and then replaces or refuses them.
const SET_BY_FETCH = /^(?:host|content-length|transfer-encoding|keep-alive|upgrade|expect|sec-fetch-mode)$/i;
const REPLACED = 'is a header that fetch sets by itself';

function faultOfHeader(name: string, value: string): string | undefined {
  if (!isHeaderName(name)) return NO_NAME;
  if (OTHER_THAN_A_VALUE.test(value))
    return 'must be one line of Latin-1 text, with no space at either end, to be sent as a header';
  if (SET_BY_FETCH.test(name)) return REPLACED;
  return isDropped(name, value) ? 'is a header that only the browser itself can send' : undefined;
}

export function writeHeaders(draft: Draft): Header[] {
  const headers = givenTexts(draft, 'headers');
  const names = new Set<string>();
  for (const [name, value] of headers) {
    const fault = names.has(name.toLowerCase()) ? 'is given in two spellings' : faultOfHeader(name, value);
    if (fault !== undefined) draft.refuse('headers', name, fault);
    names.add(name.toLowerCase());
  }
  return headers;
}

export function writeCookies(draft: Draft): Header[] {
  const cookies = givenTexts(draft, 'cookies').map(([name, value]) => {
    if (!isHeaderName(name)) draft.refuse('cookies', name, NO_NAME);
    else if (isDropped('cookie', 'a=b'))
      draft.refuse('cookies', name, 'is a cookie, which only the browser itself can send');
    return `${name}=${encodeURIComponent(value)}`;
  });
  return cookies.length === 0 ? [] : [['cookie', cookies.join('; ')]];
}

/** The type of multipart names its boundary, which only `fetch` knows. */
export function requireNoOwnType(draft: Draft, declared: readonly Header[], body: SentBody): void {
  for (const [name] of declared)
    if (body.type === undefined && name.toLowerCase() === 'content-type')
      draft.refuse('headers', name, REPLACED);
}

/** `Headers` would send the text `undefined`. */
function headersOf(given: GivenHeaders): Headers {
  const entries = isPlainObject(given) ? Object.entries(given) : given;
  return new Headers(typed(isArray(entries) ? entries.filter(([, value]) => value !== undefined) : entries));
}

/** All headers of a request. The declared ones win over those of the call, and these over the client's. */
export function headersWith(
  shared: GivenHeaders,
  ofCall: GivenHeaders,
  declared: readonly Header[],
  body: SentBody | undefined,
): Record<string, string> {
  const headers = headersOf(shared);
  // Fastify refuses the type of JSON on a request without a body.
  if (body?.type === undefined) headers.delete('content-type');
  else headers.set('content-type', body.type);
  for (const [name, value] of [...headersOf(ofCall), ...declared]) {
    // Of two cookies with one name, the first counts.
    const others = name.toLowerCase() === 'cookie' ? headers.get(name) : null;
    headers.set(name, others === null ? value : `${value}; ${others}`);
  }
  if (body !== undefined && body.type === undefined) headers.delete('content-type');
  // A plain object, since a `fetch` that spreads `Headers` into its own would lose them all.
  return Object.fromEntries(headers);
}
