import { getOrCreate } from '../../core/get-or-create.js';
import { mistake } from '../../core/mistakes.js';
import { isObject } from '../../core/values.js';
import { replaying, streamSource } from '../../http/body/bytes.js';
import { bodyIsGone, isHeaderName, type BodySource, type RequestSource } from '../../http/request/source.js';

// In Node 20, collecting a clone cancels the body of the request it was made from.
const clones = new WeakMap<Request, Request>();

/** Reads a clone, so that the handler can still read the request. */
export function fetchBody(request: Request): BodySource {
  if (request.bodyUsed) throw bodyIsGone();
  const clone = request.clone();
  clones.set(request, clone);
  return { bytes: clone.body === null ? replaying(new Uint8Array(0)) : streamSource(clone.body) };
}

/** Response headers that wait for a response, which a Fetch handler makes only at its end. */
const waitingHeaders = new WeakMap<Request, Map<string, string>>();

export function fetchSource(request: Request): RequestSource {
  if (!isObject(request) || typeof request.clone !== 'function')
    throw mistake('The first argument of permitRequest', "the framework's request", request);
  const { method, url, headers } = request;
  return {
    identity: request,
    method,
    url,
    pathParams: undefined,
    route: () => undefined,
    // `get` throws on a name that no header can have, where Node finds nothing.
    header: (name) => (isHeaderName(name) ? (headers.get(name) ?? undefined) : undefined),
    headers: () => Object.fromEntries(headers),
    body: () => fetchBody(request),
    setResponseHeader(name, value) {
      getOrCreate(waitingHeaders, request, () => new Map<string, string>()).set(name, value);
    },
  };
}

/** A copy of the response with the waiting headers, since those of a redirect or fetched response are frozen. */
export function withWaitingHeaders(response: Response, request: Request): Response {
  const waiting = waitingHeaders.get(request);
  if (waiting === undefined || response.status < 200) return response;
  const copy = new Response(response.body, response);
  for (const [name, value] of waiting) copy.headers.set(name, value);
  return copy;
}
