import type { ParameterError } from '../../core/issues/errors.js';
import { textForDigits } from '../../core/json/long-numbers.js';
import { concatenated } from '../../core/values.js';
import type { Edits } from '../request/edits.js';
import { isGetOrHead, type KeptBody, type RequestSource, type UnreadBody } from '../request/source.js';
import { CUT_SHORT, malformed, otherType, tooLarge, unsupported } from './body-errors.js';
import { inflate, looksCompressed, sourceOfBytes, type Compression } from './bytes.js';
import { mediaTypeOf, type MediaType } from './media-type.js';
import { readMultipart } from './multipart.js';
import { readJson, readUrlencoded, textOfJson } from './text-formats.js';

/** A body as values for a shape to read. */
export interface Body {
  readonly params: unknown;
  readonly form: boolean;
  /** How many bytes were read here. */
  readonly size: number;
  /** The text of JSON that may have long numbers, or the bytes of a urlencoded form. */
  readonly original?: string | Uint8Array | undefined;
  /** Where `params` are the pairs of a form that a body parser has read too. */
  readonly edits?: readonly Edits[];
  /** `params` are bytes or text of a type that is not read here, which only a shape of one value can take. */
  readonly isOtherType?: boolean;
}

const MEBIBYTE = 1024 * 1024;

export function defaultLimit({ format }: MediaType, request: Pick<RequestSource, 'bodyLimit'>): number {
  return format === 'multipart' ? 25 * MEBIBYTE : (request.bodyLimit?.() ?? MEBIBYTE);
}

export function withinLimit(body: Body, maxBytes: number | undefined): Body {
  if (maxBytes !== undefined && body.size > maxBytes) throw tooLarge(maxBytes);
  return body;
}

const COMPRESSIONS = new Map<string, Compression | 'identity'>([
  ['', 'identity'],
  ['identity', 'identity'],
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'deflate'],
]);

/** `undefined` for an encoding that is not read here. */
export function compressionOf(request: RequestSource): Compression | 'identity' | undefined {
  const encoding = request.header('content-encoding');
  return encoding === undefined ? 'identity' : COMPRESSIONS.get(encoding.trim().toLowerCase());
}

/** Whether bytes that other code has kept are still as the `Content-Encoding` says. express.raw inflates them. */
export function isStillEncoded(bytes: Uint8Array, request: RequestSource): boolean {
  const compression = compressionOf(request);
  if (compression === 'identity') return false;
  return (
    looksCompressed(bytes) ||
    (compression !== 'gzip' && Number(request.header('content-length')) === bytes.length)
  );
}

export const noBody = (): Body => ({ params: {}, form: false, size: 0 });

function decoded(chunks: readonly Uint8Array[], type: MediaType): Body {
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  if (size === 0) return noBody();
  if (type.format === 'multipart') return { params: readMultipart(chunks, type), form: true, size };
  const bytes = concatenated(chunks);
  if (type.format === 'urlencoded')
    return { params: readUrlencoded(bytes, type.charset), form: true, size, original: bytes };
  const text = textOfJson(bytes, type.charset);
  return { params: readJson(text), form: false, size, original: textForDigits(text) };
}

function notSupported({ format }: MediaType, compression: string | undefined): ParameterError | undefined {
  if (format === undefined) return otherType();
  return compression === undefined
    ? unsupported('must have the Content-Encoding gzip or deflate, or none')
    : undefined;
}

async function readUnread(
  { source, isInflated }: UnreadBody,
  type: MediaType,
  request: RequestSource,
  limit: number,
): Promise<Body> {
  const compression = isInflated ? 'identity' : compressionOf(request);
  // The type and encoding of an empty body do not matter, so only a first byte shows that it must be refused.
  const isSupported = type.format !== undefined && compression !== undefined;
  const most = isSupported ? limit : 0;
  let chunks: readonly Uint8Array[] | undefined;
  try {
    if (!(Number(request.header('content-length')) > most)) chunks = await source.read(most);
  } catch {
    throw malformed(CUT_SHORT);
  }
  if (chunks === undefined) {
    source.discard();
    throw notSupported(type, compression) ?? tooLarge(limit);
  }
  const isPlain =
    compression === 'identity' || compression === undefined || chunks.every(({ length }) => length === 0);
  return decoded(isPlain ? chunks : await inflate(concatenated(chunks), compression, limit), type);
}

/** Text was decoded as UTF-8 by the code that kept it, whatever it was. Its length shows whether bytes were lost. */
function bytesOfText(text: string, request: RequestSource): Uint8Array {
  const bytes = new TextEncoder().encode(text);
  const sent = Number(request.header('content-length') ?? bytes.length);
  // A byte order mark is dropped in decoding.
  if (
    text.includes('\ufffd') &&
    (compressionOf(request) !== 'identity' || (sent !== bytes.length && sent !== bytes.length + 3))
  )
    throw malformed('is not plain UTF-8 text, and the application has already read it as that');
  return bytes;
}

async function readKept(
  { content, wasLimited }: KeptBody,
  type: MediaType,
  request: RequestSource,
  maxBytes: number | undefined,
): Promise<Body> {
  if (content.length === 0) return noBody();
  if (type.format === undefined)
    return withinLimit({ params: content, form: false, size: content.length, isOtherType: true }, maxBytes);
  const bytes = typeof content === 'string' ? bytesOfText(content, request) : content;
  const isInflated = !isStillEncoded(bytes, request);
  const limit = maxBytes ?? (wasLimited && isInflated ? Infinity : defaultLimit(type, request));
  return readUnread({ kind: 'unread', source: sourceOfBytes(bytes), isInflated }, type, request, limit);
}

/** Reads a body that no parser has. It rejects with a `ParameterError` if that cannot be done. */
export function readBody(
  source: UnreadBody | KeptBody,
  request: RequestSource,
  maxBytes: number | undefined,
): Promise<Body> {
  // Nearly every GET is such, and is spared the wait for the end of its stream.
  if (
    source.kind === 'unread' &&
    isGetOrHead(request) &&
    !request.header('content-type') &&
    !mayHaveBody(request)
  )
    return Promise.resolve(noBody());
  const type = mediaTypeOf(request.header('content-type'));
  return source.kind === 'kept'
    ? readKept(source, type, request, maxBytes)
    : readUnread(source, type, request, maxBytes ?? defaultLimit(type, request));
}

/** Whether the headers announce a body that would be read. */
export function mayHaveBody(request: RequestSource): boolean {
  const length = request.header('content-length');
  if (length !== undefined) return Number(length) > 0;
  // HTTP/2 needs neither of these headers, but many clients send a type with every GET.
  const hasType = !isGetOrHead(request) && request.header('content-type') !== undefined;
  return hasType || request.header('transfer-encoding') !== undefined;
}

/** The error that reading a body would end in, as far as the headers tell. */
export function errorByHeaders(
  request: RequestSource,
  maxBytes: number | undefined,
): ParameterError | undefined {
  const length = Number(request.header('content-length') ?? 0);
  const type = mediaTypeOf(request.header('content-type'));
  const limit = maxBytes ?? defaultLimit(type, request);
  if (length === 0) return undefined;
  return notSupported(type, compressionOf(request)) ?? (length > limit ? tooLarge(limit) : undefined);
}
