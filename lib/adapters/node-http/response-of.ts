import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ServerHttp2Stream } from 'node:http2';
import { typed } from '../../core/call/boundary.js';
import { warnOf } from '../../http/harmless.js';

// For `permitRequest` of `/node`, which is given a request and no response.

/** HTTP/1 links the two only through the socket, which a pipelined request may not own yet. */
export function responseTo(req: IncomingMessage): ServerResponse | undefined {
  const current = typed<{ _httpMessage?: ServerResponse | null } | null>(req.socket)?._httpMessage;
  return current?.req === req ? current : undefined;
}

const ADDED = Symbol('stronger-params headers');

/** For a request whose response was not found. Under HTTP/2, that sends its headers through the request's stream. */
export function setHeaderThrough(req: IncomingMessage, name: string, value: string): void {
  const { stream } = typed<{ stream?: ServerHttp2Stream }>(req);
  if (typeof stream?.respond !== 'function') {
    warnOf('warningHeader was not sent, since nothing leads from this request to its response. Use handler.');
    return;
  }
  const added = typed<{ [ADDED]?: Record<string, string> }>(stream);
  if (added[ADDED] === undefined) {
    const respond = stream.respond.bind(stream);
    stream.respond = (headers, options) => respond({ ...added[ADDED], ...headers }, options);
  }
  added[ADDED] = { ...added[ADDED], [name.toLowerCase()]: value };
}
