import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { typed } from '../../core/boundary.js';
import type { ParameterError } from '../../core/issues/errors.js';
import { mistake } from '../../core/mistakes.js';
import { isObject, ownValue } from '../../core/values.js';
import { answerTo, type ErrorOptions } from '../../http/answer/error-answer.js';
import { isMultipart } from '../../http/body/read-body.js';
import {
  bodyIsGone,
  type BodySource,
  type ByteSource,
  type RequestSource,
} from '../../http/request/source.js';
import { withUploads, type Parsed } from './taken-uploads.js';

export function nodeBytes(stream: Readable): ByteSource {
  // The iterator is never closed, since that would destroy the socket before the answer is sent.
  const chunks: AsyncIterator<Uint8Array | string, undefined> = stream[Symbol.asyncIterator]();
  const next = async (): Promise<Uint8Array | undefined> => {
    const { value } = await chunks.next();
    return typeof value === 'string' ? Buffer.from(value, stream.readableEncoding ?? undefined) : value;
  };
  // Dropped as it comes, as Node does with a body nobody reads: a reset would lose the answer at the client.
  const drain = async (): Promise<void> => {
    while ((await next()) !== undefined);
  };
  return { next, discard: () => void drain().catch(() => undefined) };
}

/** The stream says whether a body has been read: Express 4 sets `req.body` to `{}` on one it never looked at. */
export async function nodeBody(req: IncomingMessage, parsed: Parsed): Promise<BodySource> {
  if (!req.readableDidRead && !req.readableEnded) return { bytes: nodeBytes(req) };
  if (parsed.body === undefined && req.readableDidRead) throw bodyIsGone();
  return { parsed: isMultipart(req.headers['content-type']) ? await withUploads(parsed) : parsed.body };
}

/** Node links a request to its response only through the socket, which a pipelined request may not own yet. */
function responseTo(req: IncomingMessage): ServerResponse | undefined {
  const current = typed<{ _httpMessage?: ServerResponse | null }>(req.socket)._httpMessage;
  return current?.req === req ? current : undefined;
}

export function headerText(value: number | string | readonly string[] | undefined): string | undefined {
  return typeof value === 'object' ? value.join(', ') : value?.toString();
}

/** The parts of a `node:http` request. Frameworks on top of it replace those they know better. */
export function nodeSource(req: IncomingMessage, res?: ServerResponse): RequestSource {
  if (!isObject(req) || typeof req.url !== 'string')
    throw mistake('The first argument of permitRequest', "the framework's request", req);
  return {
    identity: req,
    method: req.method ?? 'GET',
    url: req.url,
    pathParams: undefined,
    route: () => undefined,
    header: (name) => headerText(typed(ownValue(req.headers, name))),
    headers: () => ({ ...req.headers }),
    body: () => nodeBody(req, typed<Parsed>(req)),
    setResponseHeader(name, value) {
      const response = res ?? responseTo(req);
      if (response?.headersSent === false) response.setHeader(name, value);
    },
  };
}

export function sendAnswer(
  error: ParameterError,
  req: IncomingMessage,
  res: ServerResponse,
  options: ErrorOptions,
): void {
  const { status, headers, body } = answerTo(
    error,
    req.headers.accept,
    headerText(res.getHeader('vary')),
    options,
  );
  res.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body);
}
