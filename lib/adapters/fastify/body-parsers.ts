import type { FastifyRequest } from 'fastify';
import { isUtf8 } from 'node:buffer';
import type { Readable } from 'node:stream';
import { typed } from '../../core/boundary.js';
import { textForDigits } from '../../core/json/long-numbers.js';
import { charsetNamed, decode, hasUtf8Mark, UTF_8 } from '../../form/charset.js';
import { bodyIsGone, CUT_SHORT, malformed } from '../../http/body/body-errors.js';
import { sourceOfBytes } from '../../http/body/bytes.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import type { UnreadBody } from '../../http/request/source.js';
import { rawBodyOf } from '../node-http/node-body.js';
import { responseTo } from '../node-http/node-source.js';
import { bufferOf, consume, wasCancelled } from '../node-http/stream-events.js';
import { StreamSource } from '../node-http/stream-source.js';
import { holdBack } from './held-back.js';
import { STATE, type FastifyError, type Stateful } from './request-state.js';

type Done = (error: Error | null, body?: unknown) => void;
export type ContentTypeParser = (request: Stateful, payload: Readable, done: Done) => void;
type ParseText = (request: FastifyRequest, text: string, done: Done) => unknown;

/** As Fastify makes it. Its own classes cannot be imported, since it is an optional peer. */
function fastifyError(statusCode: number, code: string, message: string): FastifyError {
  return Object.assign(new Error(message), { name: 'FastifyError', code: `FST_ERR_CTP_${code}`, statusCode });
}

/** A preParsing hook that inflates, as in @fastify/compress, counts the bytes that were sent here. */
const encodedLength = (payload: Readable): number | undefined =>
  typed<{ receivedEncodedLength?: number }>(payload).receivedEncodedLength;

/** The bytes, if a host such as Cloud Functions has read the stream already. */
function hostedBytes({ raw }: FastifyRequest): Uint8Array | undefined {
  const kept = raw.readableEnded ? rawBodyOf(typed(raw)) : undefined;
  return typeof kept === 'string' ? Buffer.from(kept) : kept;
}

function unreadOf(request: FastifyRequest, payload: Readable, bytes = hostedBytes(request)): UnreadBody {
  const source = bytes ? sourceOfBytes(bytes) : new StreamSource(payload, () => responseTo(request.raw));
  return { kind: 'unread', source, isInflated: encodedLength(payload) !== undefined };
}

function refuseLater(request: Stateful, error: FastifyError, unread: UnreadBody, done: Done): void {
  holdBack(request, error, unread).then((body) => done(null, body), done);
}

// What Fastify's JSON parser guards against, unless an escape spells it.
const POISON = /__proto__|constructor/;

/** Fastify's JSON parser, but for its two slow searches of text that cannot have what they look for. */
export function quickly(parseJson: ParseText): ParseText {
  return (request, text, done) => {
    let body: unknown;
    try {
      if (!POISON.test(text) && !text.includes('\\u00')) body = JSON.parse(text);
    } catch {
      // Fastify's parser says why.
    }
    if (body === undefined) parseJson(request, text, done);
    else done(null, body);
  };
}

/** Gives `request.body` what Fastify's own parser of this type would, and keeps what that was made from. */
export function likeFastify(parse: ParseText): ContentTypeParser {
  return (request, payload, done) => {
    const limit = request.routeOptions.bodyLimit;
    const length = Number(request.headers['content-length']);
    const onRead = (chunks: readonly Uint8Array[] | undefined): void => {
      if (chunks === undefined) {
        const error = fastifyError(413, 'BODY_TOO_LARGE', 'Request body is too large');
        refuseLater(request, error, unreadOf(request, payload), done);
        return;
      }
      const bytes = bufferOf(chunks);
      if (
        !Number.isNaN(length) &&
        (encodedLength(payload) ?? bytes.length) !== length &&
        !hostedBytes(request)
      ) {
        done(fastifyError(400, 'INVALID_CONTENT_LENGTH', 'Request body size did not match Content-Length'));
        return;
      }
      const text = bytes.toString();
      parse(request, text, (error, body) => {
        if (error === null) done(null, accepted(request, bytes, text, body));
        else refuseLater(request, error, unreadOf(request, payload, bytes), done);
      });
    };
    const onBroken = (error: FastifyError): void => done(error.statusCode ? error : malformed(CUT_SHORT));

    if (length > limit) onRead(undefined);
    else if (request.raw.readableEnded && payload === request.raw) {
      const bytes = hostedBytes(request);
      if (bytes === undefined && payload.readableDidRead) done(bodyIsGone());
      else onRead((bytes?.length ?? 0) > limit ? undefined : [bytes ?? new Uint8Array(0)]);
    }
    // A body of unknown length may turn out too large for Fastify, and not for `maxBodyBytes`.
    else if (payload !== request.raw || Number.isNaN(length))
      unreadOf(request, payload)
        .source.read(limit)
        .then((chunks) => {
          if (chunks !== undefined) payload.resume();
          onRead(chunks);
        }, onBroken);
    else if (wasCancelled(payload)) done(malformed(CUT_SHORT));
    else consume(payload, limit, (error, chunks) => (error === undefined ? onRead(chunks) : onBroken(error)));
  };
}

/** Notes what a body was parsed from. Fastify takes all JSON for UTF-8, so JSON in another charset is parsed again. */
function accepted(request: Stateful, bytes: Buffer, text: string, body: unknown): unknown {
  const { format, charset } = mediaTypeOf(request.headers['content-type']);
  const isWellFormed = isUtf8(bytes);
  const isPlain = isWellFormed && charset === undefined && !hasUtf8Mark(bytes);
  const original = format === 'json' ? (isPlain ? textForDigits(text) : bytes) : text;
  request[STATE] = { parsedFrom: { original, size: bytes.length } };
  const declared = isWellFormed || format !== 'json' ? undefined : charsetNamed(charset ?? UTF_8);
  const decoded = declared && decode(bytes, declared);
  let reread = body;
  if (decoded)
    void request.server.getDefaultJsonParser('remove', 'remove')(
      request,
      decoded,
      (_error, value: unknown) => (reread = value ?? body),
    );
  return reread;
}

/** For the types that Fastify has no parser for. */
export const otherTypes: ContentTypeParser = (request, payload, done) => {
  if (request.is404) done(null);
  else
    refuseLater(
      request,
      fastifyError(415, 'INVALID_MEDIA_TYPE', 'Unsupported Media Type'),
      unreadOf(request, payload),
      done,
    );
};
