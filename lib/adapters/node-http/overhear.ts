import type { IncomingMessage } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import { concatenated, isBytes } from '../../core/values/values.js';

const MAX_BYTES = 1024 * 1024;

/** Keeps the chunks that others read from a request. It gives a function that has the whole of a small body, once that has ended. */
export function overhear(req: IncomingMessage): (() => Uint8Array | undefined) | undefined {
  if (req.readableDidRead || Number(req.headers['content-length']) > MAX_BYTES) return undefined;
  let chunks: Uint8Array[] | undefined = [];
  let size = 0;
  // A listener for 'data' would start the flow.
  const emit = req.emit.bind(req);
  req.emit = typed((event: string, ...given: unknown[]): boolean => {
    if (event === 'data') {
      const [chunk] = given;
      const bytes = isBytes(chunk) ? chunk : Buffer.from(String(chunk), req.readableEncoding ?? 'utf8');
      if ((size += bytes.length) > MAX_BYTES) chunks = undefined;
      chunks?.push(bytes);
    }
    return emit(event, ...given);
  });
  // What is put back will be read a second time.
  const unshift = req.unshift.bind(req);
  req.unshift = (chunk: unknown, encoding?: BufferEncoding): void => {
    chunks = undefined;
    unshift(chunk, encoding);
  };
  return () => (req.readableEnded && chunks !== undefined && size > 0 ? concatenated(chunks) : undefined);
}
