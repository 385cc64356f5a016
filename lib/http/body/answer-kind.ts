import { typed } from '../../core/call/boundary.js';
import { Context, type Mode } from '../../core/call/context.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { takes, takesOnly, takesText } from './body-kind.js';
import { mediaTypeOf } from './media-type.js';

// How an answer is written, for the server that sends it and the client that reads it. A file goes as its
// bytes under its own type. Everything else is JSON, text too, so that `null` and `'null'` stay apart.

export const JSON_ANSWER = 'application/json; charset=utf-8';
export const NDJSON = 'application/x-ndjson';
export const EVENT_STREAM = 'text/event-stream';
export const UNTYPED_FILE = 'application/octet-stream';

/** What the bytes of an answer with this shape and `Content-Type` are. Text is itself where a handler has named a type such as `text/csv`. */
export function answerKindOf(node: Node, contentType: string | undefined): 'file' | 'text' | 'json' {
  if (takesOnly(node, 'file')) return 'file';
  if (mediaTypeOf(contentType ?? JSON_ANSWER).format === 'json') return 'json';
  if (takes(node).has('file')) return 'file';
  return takesText(node) ? 'text' : 'json';
}

/** Whether HTTP allows no body with this status. */
export const isBodiless = (status: number): boolean => status === 204 || status === 205 || status === 304;

/** The headers of answers that the client has read. `fetch` has inflated their bodies, and a handler may pass them on. */
export const receivedHeaders = new WeakSet<object>();

/** The context in which a parser reads the headers of an answer that it declares. */
export function beginAnswerHeaders(node: Node, headers: Headers, mode: Mode): Context {
  const sent = (key: string): unknown => {
    // Older browsers lack the method, and hide these headers anyway.
    const cookies = /^set-cookie$/i.test(key) ? typed<Partial<Headers>>(headers).getSetCookie?.() : undefined;
    return cookies !== undefined && cookies.length > 1 ? cookies : (headers.get(key) ?? undefined);
  };
  return new Context(
    mode,
    true,
    Object.fromEntries(Array.from(declaredKeys(node), (key) => [key, sent(key)])),
  );
}
