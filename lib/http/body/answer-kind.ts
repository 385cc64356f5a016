import type { Node } from '../../core/parser/node.js';
import { takes, takesOnly, takesText } from './body-kind.js';
import { mediaTypeOf } from './media-type.js';

// How an answer is written, for the server that sends it and the client that reads it. A file goes as its
// bytes under its own type. Everything else is JSON, text too, so that `null` and `'null'` stay apart.

export const JSON_ANSWER = 'application/json; charset=utf-8';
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
