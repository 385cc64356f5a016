import type { OutgoingHttpHeader } from 'node:http';
import { isBytes } from '../../core/values/values.js';
import type { Outgoing } from '../../http/answer/outgoing.js';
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
export function payloadOf({ body }: Outgoing): Outgoing['body'] {
  return isBytes(body) ? Buffer.from(body.buffer, body.byteOffset, body.byteLength) : body;
}
