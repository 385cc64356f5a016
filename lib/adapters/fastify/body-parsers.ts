import { isUtf8 } from 'node:buffer';
import type { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { typed } from '../../core/call/boundary.js';
import { textForDigits } from '../../core/json/long-numbers.js';
import { charsetNamed, decode, hasUtf8Mark, UTF_8 } from '../../form/charset.js';
import { bodyIsGone, CUT_SHORT, malformed } from '../../http/body/body-errors.js';
import { sourceOfBytes } from '../../http/body/bytes.js';
import { mediaTypeOf } from '../../http/body/media-type.js';
import type { UnreadBody } from '../../http/request/source.js';
import { rawBodyOf } from '../node-http/node-body.js';
import { bufferOf, consume, wasCancelled } from '../node-http/stream-events.js';
import { StreamSource } from '../node-http/stream-source.js';
import { BodyTooLarge, InvalidLength, invalidMediaType, type FastifyError } from './fastify-errors.js';
import { readAhead, showToHooks } from './held-back.js';
import { isLeftAlone, markOf } from './marks.js';
import { REPLY, STATE, type HeldBack, type Stateful } from './request-state.js';
import { holdBackUnmarked } from './unmarked/late-refusal.js';

type Done = (error: Error | null, body?: unknown) => void;
export type ContentTypeParser = (request: Stateful, payload: Readable, done: Done) => void;
type ParseText = (request: FastifyRequest, text: string, done: Done) => unknown;

/** A preParsing hook that inflates, as in @fastify/compress, counts the bytes that were sent here. */
const encodedLength = (payload: Readable): number | undefined =>
  typed<{ receivedEncodedLength?: number }>(payload).receivedEncodedLength;

/** The bytes, if a host such as Cloud Functions has read the stream already. */
function hostedBytes({ raw }: FastifyRequest): Uint8Array | undefined {
  const kept = raw.readableEnded ? rawBodyOf(typed(raw)) : undefined;
  return typeof kept === 'string' ? Buffer.from(kept) : kept;
}

function unreadOf(request: Stateful, payload: Readable, bytes = hostedBytes(request)): UnreadBody {
  const source = bytes ? sourceOfBytes(bytes) : new StreamSource(payload, () => request[REPLY]?.raw);
  return { kind: 'unread', source, isInflated: encodedLength(payload) !== undefined };
}

/** Lets the route run with a body that Fastify would have refused. It gives what hooks see as the body. */
async function holdBack(request: Stateful, heldBack: HeldBack): Promise<unknown> {
  request[STATE] = { heldBack };
  // Whatever of it nobody has read by the end of the answer is dropped.
  heldBack.unread.source.discard();
  return heldBack.mark === undefined
    ? holdBackUnmarked(request, heldBack)
    : showToHooks(request, heldBack, await readAhead(request, heldBack));
}

function refuseOrHoldBack(request: Stateful, heldBack: HeldBack, done: Done): void {
  const refuse = (error: FastifyError): void => {
    const reply = request[REPLY];
    if (error.statusCode === 413) void reply?.header('connection', 'close');
    // Fastify closes the connection after a parser's error, but not when it has no parser.
    if (error.statusCode === 415 && reply) void reply.send(error);
    else done(error);
  };
  // A route with a schema for its body has asked Fastify to judge it.
  if (
    isLeftAlone(request, heldBack.mark) ||
    request.is404 ||
    request.routeOptions.schema?.body !== undefined
  ) {
    heldBack.unread.source.discard();
    refuse(heldBack.error);
  } else holdBack(request, heldBack).then((body) => done(null, body), refuse);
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
    const { routeOptions } = request;
    const { bodyLimit: limit } = routeOptions;
    const mark = markOf(request, routeOptions);
    const length = Number(request.headers['content-length']);
    const refuse = (error: FastifyError, bytes?: Uint8Array): void =>
      refuseOrHoldBack(request, { error, unread: unreadOf(request, payload, bytes), mark }, done);
    const onRead = (chunks: readonly Uint8Array[] | undefined): void => {
      if (chunks === undefined) {
        refuse(new BodyTooLarge());
        return;
      }
      const bytes = bufferOf(chunks);
      if (
        !Number.isNaN(length) &&
        (encodedLength(payload) ?? bytes.length) !== length &&
        !hostedBytes(request)
      ) {
        done(new InvalidLength());
        return;
      }
      const text = bytes.toString();
      parse(request, text, (error, body) => {
        if (error !== null) refuse(error, bytes);
        else done(null, isLeftAlone(request, mark) ? body : accepted(request, bytes, text, body));
      });
    };
    const onBroken = (error: FastifyError): void => {
      if (isLeftAlone(request, mark)) error.statusCode ??= 400;
      done(error.statusCode ? error : malformed(CUT_SHORT));
    };

    if (length > limit) onRead(undefined);
    else if (request.raw.readableEnded && payload === request.raw) {
      const bytes = hostedBytes(request);
      if (bytes === undefined && payload.readableDidRead) done(bodyIsGone());
      else onRead((bytes?.length ?? 0) > limit ? undefined : [bytes ?? new Uint8Array(0)]);
    }
    // A body of unknown length may turn out too large for Fastify, and not for `maxBodyBytes`.
    else if ((payload !== request.raw || Number.isNaN(length)) && !isLeftAlone(request, mark))
      unreadOf(request, payload)
        .source.read(limit)
        .then((chunks) => {
          if (chunks !== undefined) payload.resume();
          onRead(chunks);
        }, onBroken);
    else if (wasCancelled(payload)) onBroken(new Error('aborted'));
    else consume(payload, limit, (error, chunks) => (error === undefined ? onRead(chunks) : onBroken(error)));
  };
}

/** Notes what a body was parsed from. Fastify takes all JSON for UTF-8, so JSON in another charset is parsed again. */
function accepted(request: Stateful, bytes: Buffer, text: string, body: unknown): unknown {
  const { format, charset } = mediaTypeOf(request.headers['content-type']);
  const isWellFormed = isUtf8(bytes);
  const isPlain = isWellFormed && charset === undefined && !hasUtf8Mark(bytes);
  const original = format === 'json' ? (isPlain ? textForDigits(text) : bytes) : text;
  request[STATE] = { parsedFrom: { original, size: bytes.length, bytes: [bytes] } };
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
  if (request.is404) {
    done(null);
    return;
  }
  const error = invalidMediaType(request);
  const mark = markOf(request, request.routeOptions);
  refuseOrHoldBack(request, { error, unread: unreadOf(request, payload), mark }, done);
};
