import type { Issue } from '../core/issues/issue.js';
import { isHeaderName } from '../http/request/source.js';
import type { Draft } from './draft.js';
import type { SentBody } from './request-body.js';

export type GivenHeaders = RequestInit['headers'];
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

function faultOfHeader(name: string, value: string): string | undefined {
  if (!isHeaderName(name)) return NO_NAME;
  if (OTHER_THAN_A_VALUE.test(value))
    return 'must be one line of Latin-1 text, with no space at either end, to be sent as a header';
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

/** All headers of a request. The declared ones win over those of the call, and these over the client's. */
export function headersWith(
  shared: GivenHeaders,
  ofCall: GivenHeaders,
  declared: readonly Header[],
  body: SentBody | undefined,
): Record<string, string> {
  const headers = new Headers(shared);
  // Fastify refuses the type of JSON on a request without a body.
  if (body?.type === undefined) headers.delete('content-type');
  else headers.set('content-type', body.type);
  for (const [name, value] of [...new Headers(ofCall), ...declared]) {
    // Of two cookies with one name, the first counts.
    const others = name.toLowerCase() === 'cookie' ? headers.get(name) : null;
    headers.set(name, others === null ? value : `${value}; ${others}`);
  }
  // The type of multipart names its boundary, which only `fetch` knows.
  if (body !== undefined && body.type === undefined) headers.delete('content-type');
  // A plain object, since a `fetch` that spreads `Headers` into its own would lose them all.
  return Object.fromEntries(headers);
}
