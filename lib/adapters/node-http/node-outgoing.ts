import type { OutgoingHttpHeader, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { typed } from '../../core/call/boundary.js';
import { ignoreRejection } from '../../core/text/mistakes.js';
import { isBytes } from '../../core/values/values.js';
import { contentOnNode, hasLatin1, isStream, type Outgoing } from '../../http/answer/outgoing.js';
import { addsUp } from '../../http/answer/returned-headers.js';

/** Node's response, or Fastify's reply. */
interface HeaderStore {
  getHeader(name: string): OutgoingHttpHeader | undefined;
  removeHeader(name: string): unknown;
}

/** Puts an answer's headers on top of those that were set earlier. */
export function setHeaders(
  { headers, type }: Outgoing,
  store: HeaderStore,
  set: (name: string, value: string | string[]) => unknown,
): void {
  if (type === undefined) store.removeHeader('content-type');
  else set('content-type', type);
  if (headers === undefined) return;
  for (const [name, lines] of headers) {
    const all = addsUp(name) ? [store.getHeader(name) ?? [], lines].flat().map(String) : lines;
    // Fastify would add the earlier cookies once more.
    store.removeHeader(name);
    set(name, name === 'set-cookie' ? all : all.join(', '));
  }
}

// While a client keeps up with a source that never waits, no other request would get its turn.
const CHUNKS_PER_TURN = 256;

/** A stream to pipe into `res`, which ends when the client leaves. If it fails it cuts the connection, which not every framework would. */
function readableOf(stream: ReadableStream<Uint8Array>, res: ServerResponse, flushes: boolean): Readable {
  const reader = stream.getReader();
  let chunks = 0;
  const readable: Readable = new Readable({
    read() {
      const next = ++chunks % CHUNKS_PER_TURN === 0 ? nextTurn().then(() => reader.read()) : reader.read();
      next.then(
        ({ value }) => readable.push(value ?? null),
        () => res.destroy(),
      );
    },
  });
  const end = (): void => ignoreRejection(reader.cancel());
  readable.once('close', end);
  if (res.destroyed || res.socket?.destroyed) end();
  else res.once('close', end);
  // The client is not to wait for the headers until there is an item.
  if (flushes) res.once('pipe', () => res.flushHeaders());
  return readable;
}

/** The body, with bytes as the `Buffer` that Express and Koa would not take for JSON, and a stream as one of Node. */
export function payloadOf(
  outgoing: Outgoing,
  res: ServerResponse,
): Exclude<Outgoing['body'], ReadableStream> | Readable {
  // Node writes headers that are flushed alone as UTF-8.
  if (isStream(outgoing.body)) return readableOf(outgoing.body, res, !hasLatin1(outgoing.headers));
  const body = hasLatin1(outgoing.headers) ? contentOnNode(outgoing) : outgoing.body;
  return isBytes(body) ? Buffer.from(body.buffer, body.byteOffset, body.byteLength) : typed(body);
}

/**
 * Node garbles Latin-1 in `Content-Disposition` if it knows the body's length when it writes that header.
 * So this writes the headers before the body is given, and the length last.
 */
export function protectDisposition({ headers }: Outgoing, res: ServerResponse): void {
  if (!headers?.has('content-disposition') || !hasLatin1(headers)) return;
  const end = typed<(...given: unknown[]) => ServerResponse>(res.end.bind(res));
  res.end = (...given: unknown[]): ServerResponse => {
    if (res.headersSent) return end(...given);
    const length = res.getHeader('content-length');
    if (length !== undefined) {
      res.removeHeader('content-length');
      res.setHeader('content-length', length);
    }
    res.writeHead(res.statusCode);
    return end(...given);
  };
}
