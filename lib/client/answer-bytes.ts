import { typed } from '../core/call/boundary.js';
import { type IssueTemplate, pastLimit } from '../core/issues/issue-template.js';
import { isObject } from '../core/values/values.js';
import { isBodiless } from '../http/body/answer-kind.js';
import { readStream } from '../http/body/bytes.js';

// Older releases of Node cancel the body of a response once its clone is collected (nodejs/undici, pull 4414).
const clones = new WeakMap<Response, Response>();

/** Frees the connection. Not awaited: a branch of a tee is only cancelled once the other is too. */
export function discard({ body }: Response): void {
  if (typeof body?.cancel === 'function') body.cancel().catch(() => undefined);
}

/** The same answer with a web stream, if it has one of Node, as in node-fetch 2. A clone of that stalls while the original is unread. */
export function withWebStream(response: Response, leaving: AbortController | undefined): Response {
  const body: unknown = response.body;
  if (!isObject(body) || 'getReader' in body || !(Symbol.asyncIterator in body)) return response;
  const chunks = typed<AsyncIterable<Uint8Array>>(body)[Symbol.asyncIterator]();
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel() {
      void chunks.return?.();
      leaving?.abort();
    },
  });
  const { status, headers } = response;
  return new Response(isBodiless(status) ? null : stream, { status, headers: [...headers] });
}

/** The bytes of an answer, or `undefined` past the limit. They are read from a clone, so that a `ResponseError` still has them. */
export async function bytesOf(response: Response, limit: number): Promise<Uint8Array[] | undefined> {
  const clone = response.clone();
  clones.set(response, clone);
  if (typeof clone.body?.getReader === 'function') return readStream(clone.body, limit);
  // React Native has no streams, and holds the whole body already.
  const bytes = new Uint8Array(await clone.arrayBuffer());
  return bytes.length > limit ? undefined : bytes.length === 0 ? [] : [bytes];
}

export const tooLargeAnswer = (limit: number): IssueTemplate =>
  pastLimit(limit, `must be at most ${limit} bytes, or the client needs a higher maxBodyBytes`);
