import { readStream } from '../http/body/bytes.js';

// Older releases of Node cancel the body of a response once its clone is collected (nodejs/undici, pull 4414).
const clones = new WeakMap<Response, Response>();

/** Frees the connection. Not awaited: a branch of a tee is only cancelled once the other is too. */
export function discard({ body }: Response): void {
  body?.cancel().catch(() => undefined);
}

/** The bytes of an answer, or `undefined` past the limit. They are read from a clone, so that a `ResponseError` still has them. */
export async function bytesOf(response: Response, limit: number): Promise<Uint8Array[] | undefined> {
  const clone = response.clone();
  clones.set(response, clone);
  return clone.body === null ? [] : readStream(clone.body, limit);
}
