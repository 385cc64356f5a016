import type { OutgoingHttpHeader, ServerResponse } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import { isBytes } from '../../core/values/values.js';
import { contentOnNode, hasLatin1, type Outgoing } from '../../http/answer/outgoing.js';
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

/** The body, with bytes as the `Buffer` that Express and Koa would not take for JSON. */
export function payloadOf(outgoing: Outgoing): Outgoing['body'] {
  const body = hasLatin1(outgoing.headers) ? contentOnNode(outgoing) : outgoing.body;
  return isBytes(body) ? Buffer.from(body.buffer, body.byteOffset, body.byteLength) : body;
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
