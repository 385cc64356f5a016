import { getOrCreate } from '../../core/values/get-or-create.js';
import { isObject, type Fields } from '../../core/values/values.js';
import { readStream } from '../../http/body/bytes.js';
import { mayHaveBody } from '../../http/body/read-body.js';
import {
  GONE,
  isGetOrHead,
  isHeaderName,
  notARequest,
  WITHHELD,
  type BodySource,
  type RequestSource,
} from '../../http/request/source.js';

// In Node 20, collecting a clone cancels the body of the request it was made from.
const clones = new WeakMap<Request, Request>();

/** Reads a clone, so that the handler can still read the request. */
export function clonedBody(request: Request): BodySource {
  if (request.bodyUsed) return GONE;
  const read = async (limit: number): Promise<Uint8Array[] | undefined> => {
    const clone = request.clone();
    clones.set(request, clone);
    const chunks = clone.body === null ? [] : await readStream(clone.body, limit);
    // A cancelled upload of HTTP/2 ends like a whole one.
    request.signal.throwIfAborted();
    return chunks;
  };
  return request.body?.locked ? GONE : { kind: 'unread', source: { read, discard: () => undefined } };
}

/** Response headers that wait for a response, which a Fetch handler makes only at its end. */
const waitingHeaders = new WeakMap<object, Map<string, string>>();

export class FetchSource implements RequestSource {
  constructor(
    protected readonly request: Request,
    readonly identity: object = request,
    readonly native: object = request,
  ) {
    if (!isObject(request) || typeof request.clone !== 'function') throw notARequest(request);
  }

  get method(): string {
    return this.request.method;
  }

  get url(): string {
    return this.request.url;
  }

  pathParams(): object | undefined {
    return undefined;
  }

  route(): string | undefined {
    return undefined;
  }

  header(name: string): string | undefined {
    // `get` throws on a name that no header can have, where Node finds nothing.
    return isHeaderName(name) ? (this.request.headers.get(name) ?? undefined) : undefined;
  }

  headers(): Fields {
    return Object.fromEntries(this.request.headers);
  }

  heldQuery(): undefined {
    return undefined;
  }

  body(wasRead: boolean): BodySource | Promise<BodySource> {
    if (wasRead) return GONE;
    return this.isBodyWithheld() ? WITHHELD : clonedBody(this.request);
  }

  /** The standard allows a GET no body, but a host may make one that has. The headers are quicker to ask. */
  protected isBodyWithheld(): boolean {
    return isGetOrHead(this) && (!mayHaveBody(this) || this.request.body === null);
  }

  setResponseHeader(name: string, value: string): void {
    getOrCreate(waitingHeaders, this.identity, () => new Map<string, string>()).set(name, value);
  }
}

/** A copy of the response with the waiting headers, since those of a redirect or fetched response are frozen. */
export function withWaitingHeaders(response: Response, identity: object): Response {
  const waiting = waitingHeaders.get(identity);
  if (waiting === undefined || response.status < 200) return response;
  const copy = new Response(response.body, response);
  for (const [name, value] of waiting) copy.headers.set(name, value);
  return copy;
}
