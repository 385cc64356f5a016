import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import { isBytes, isMap, isObject, isPlainObject } from '../../core/values/values.js';
import { isBareObject } from '../../form/pairs.js';
import { CUT_SHORT, malformed } from '../../http/body/body-errors.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import { GONE, type BodySource } from '../../http/request/source.js';
import { wasCancelled } from './stream-events.js';
import { requireKnownStream, StreamSource } from './stream-source.js';
import { withUploads, type UploadHolder } from './taken-uploads.js';

/** Where body parsers, upload middleware and hosts leave their results. A client cannot write to any but `body`. */
export interface BodyHolder extends UploadHolder {
  readonly rawBody?: unknown;
}

/** The parsers of Express 4, which alone has `req.param`, set `req.body` to `{}` for a type that they skip. */
function isPlaceholder(body: unknown, holder: BodyHolder): boolean {
  return 'param' in holder && !('_body' in holder) && isPlainObject(body) && Object.keys(body).length === 0;
}

/** Cloud Functions and Firebase keep the bytes here, and Koa's body parsers the text. */
export function rawBodyOf({ rawBody }: BodyHolder): Uint8Array | string | undefined {
  return typeof rawBody === 'string' || isBytes(rawBody) ? rawBody : undefined;
}

/** Whether anyone has taken multipart apart. Parsers of other types leave `{}`, and multer an object without a prototype. */
function hasParts({ body, file, files }: BodyHolder): boolean {
  return isObject(file ?? files) || isBareObject(body) || (isMap(body) && Object.keys(body).length > 0);
}

/** What others have left of a body that they have read. */
export function bodyLeftBy(holder: BodyHolder, req: IncomingMessage): BodySource | Promise<BodySource> {
  const original = rawBodyOf(holder) ?? rawBodyOf(typed(req));
  const body = isPlaceholder(holder.body, holder) && original !== undefined ? undefined : holder.body;
  const isMultipart = mediaTypeOf(req.headers['content-type']).format === 'multipart';
  if (isMultipart && !(isBytes(body) && !isObject(holder.files))) {
    // express-fileupload leaves `files` as null, and no body, for a form with nothing in it.
    if (hasParts(holder) || holder.files === null)
      return withUploads(holder).then((value) => ({ kind: 'parsed', value }));
    if (original !== undefined) return { kind: 'kept', content: original };
  }
  // A raw body parser, as for webhook signatures, has kept the bytes.
  if (isBytes(body)) return { kind: 'kept', content: body, wasLimited: true };
  if (body !== undefined && !isPlaceholder(body, holder)) return { kind: 'parsed', value: body, original };
  if (original !== undefined) return { kind: 'kept', content: original };
  if (wasCancelled(req)) throw malformed(CUT_SHORT);
  // Express 4's own mark is missing if the application has parsed the body, and found `{}`.
  if (body !== undefined) return { kind: 'parsed', value: body };
  return req.readableDidRead ? GONE : { kind: 'parsed', value: undefined };
}

/** The stream says whether a body has been read, since parsers leave `{}` for one that they never looked at. */
export function nodeBody(
  req: IncomingMessage,
  holder: BodyHolder,
  wasRead: boolean,
  response: () => ServerResponse | undefined,
): BodySource | Promise<BodySource> {
  const wasPutBack = wasRead && req.readableLength > 0;
  if (wasPutBack || (!req.readableDidRead && !req.readableEnded)) {
    requireKnownStream(req);
    return { kind: 'unread', source: new StreamSource(req, response) };
  }
  return wasRead && !holder.files && (holder.body === undefined || isPlaceholder(holder.body, holder))
    ? GONE
    : bodyLeftBy(holder, req);
}
