import type { ParameterError } from '../../core/issues/errors.js';
import { textForDigits } from '../../core/json/long-numbers.js';
import type { Node } from '../../core/parser/node.js';
import { concatenated } from '../../core/values/values.js';
import { isGetOrHead, type KeptBody, type RequestSource, type UnreadBody } from '../request/source.js';
import { CUT_SHORT, malformed, tooLarge } from './body-errors.js';
import { noBody, withinLimit, type Body } from './body.js';
import { sourceOfBytes } from './bytes.js';
import { compressionOf, inflate, isStillEncoded, otherEncoding } from './compression.js';
import { bytesBehind, undamaged } from './kept-text.js';
import { mediaTypeOf, type MediaType } from './media-type.js';
import { readMultipart } from './multipart.js';
import { oneValueFor, otherTypeFor } from './one-value.js';
import { readJson, readUrlencoded, textOfJson } from './text-formats.js';

const MEBIBYTE = 1024 * 1024;
const FILE_LIMIT = 25 * MEBIBYTE;

function defaultLimit({ format }: MediaType, request: Pick<RequestSource, 'bodyLimit'>): number {
  return format === 'multipart' ? FILE_LIMIT : (request.bodyLimit?.() ?? MEBIBYTE);
}

/** How one call reads a body. */
interface Reading {
  readonly request: RequestSource;
  readonly node: Node | undefined;
  readonly type: MediaType;
  readonly oneValue: ReturnType<typeof oneValueFor>;
  readonly limit: number;
  /** The application has chosen the limit, which then holds for later calls too. */
  readonly isChosen: boolean;
}

function readingOf(request: RequestSource, maxBytes: number | undefined, node: Node | undefined): Reading {
  const type = mediaTypeOf(request.header('content-type'));
  const oneValue = oneValueFor(node, type);
  const limit = maxBytes ?? (oneValue === 'file' ? FILE_LIMIT : defaultLimit(type, request));
  return { request, node, type, oneValue, limit, isChosen: maxBytes !== undefined };
}

function fieldsIn(chunks: readonly Uint8Array[], size: number, type: MediaType): Body {
  if (type.format === 'multipart')
    return { params: readMultipart(chunks, type), form: true, isMultipart: true, size, bytes: chunks };
  const bytes = concatenated(chunks);
  if (type.format === 'urlencoded')
    return { params: readUrlencoded(bytes, type.charset), form: true, size, bytes: chunks, original: bytes };
  const text = textOfJson(bytes, type.charset);
  return { params: readJson(text), form: false, size, bytes: chunks, original: textForDigits(text) };
}

function decoded(bytes: readonly Uint8Array[], { type, oneValue, isChosen, request }: Reading): Body {
  const size = bytes.reduce((sum, { length }) => sum + length, 0);
  if (size === 0) return noBody();
  if (oneValue === undefined) return fieldsIn(bytes, size, type);
  const parsingLimit = isChosen ? undefined : defaultLimit(type, request);
  const body: Body = { params: undefined, form: false, size, bytes, parsingLimit };
  return type.format === undefined
    ? { ...body, isOtherType: true }
    : { ...body, asFields: () => fieldsIn(bytes, size, type) };
}

function notSupported(
  { node, type, oneValue }: Reading,
  compression: string | undefined,
): ParameterError | undefined {
  if ((type.format ?? oneValue) === undefined) return otherTypeFor(node);
  return compression === undefined ? otherEncoding() : undefined;
}

async function readUnread({ source, isInflated }: UnreadBody, reading: Reading): Promise<Body> {
  const { request, type, oneValue, limit } = reading;
  const compression = isInflated ? 'identity' : compressionOf(request);
  // The type and encoding of an empty body do not matter, so only a first byte shows that it must be refused.
  const isSupported = (type.format ?? oneValue) !== undefined && compression !== undefined;
  const most = isSupported ? limit : 0;
  let chunks: readonly Uint8Array[] | undefined;
  try {
    if (!(Number(request.header('content-length')) > most)) chunks = await source.read(most);
  } catch {
    throw malformed(CUT_SHORT);
  }
  if (chunks === undefined) {
    source.discard();
    throw notSupported(reading, compression) ?? tooLarge(limit);
  }
  const isPlain =
    compression === 'identity' || compression === undefined || chunks.every(({ length }) => length === 0);
  return decoded(isPlain ? chunks : await inflate(concatenated(chunks), compression, limit), reading);
}

/** What other code has kept of a type that the first parser does not read. `P.anything` takes it as it is. */
function keptAsItIs({ content, wasLimited }: KeptBody, request: RequestSource): Body {
  const body = { params: content, form: false, size: content.length, isOtherType: true };
  if (typeof content === 'string') return { ...body, keptText: content };
  return isStillEncoded(content, request, wasLimited) ? body : { ...body, bytes: [content] };
}

function bytesOfKept(text: string, { request, oneValue }: Reading): Uint8Array {
  // In JSON or a form, U+FFFD is taken as sent unless the length shows otherwise.
  const isTrusted =
    oneValue === undefined && !request.header('content-length') && compressionOf(request) === 'identity';
  return bytesBehind(text, request) ?? new TextEncoder().encode(isTrusted ? text : undamaged(text));
}

async function readKept(kept: KeptBody, reading: Reading): Promise<Body> {
  const { content, wasLimited } = kept;
  const { request, type, oneValue, isChosen } = reading;
  if (content.length === 0) return noBody();
  if ((type.format ?? oneValue) === undefined)
    return withinLimit(keptAsItIs(kept, request), isChosen ? reading.limit : undefined);
  const isText = typeof content === 'string';
  const bytes = isText ? bytesOfKept(content, reading) : content;
  const isInflated = !isStillEncoded(bytes, request, isText || wasLimited);
  // The limit of the code that kept it holds, for all but JSON and forms that nothing has limited.
  const needsNoLimit = !isChosen && isInflated && (wasLimited === true || type.format === undefined);
  return readUnread(
    { kind: 'unread', source: sourceOfBytes(bytes), isInflated },
    needsNoLimit ? { ...reading, limit: Infinity, isChosen: true } : reading,
  );
}

/**
 * Reads a body that no parser has: as fields, unless `node` takes one value. It rejects with a
 * `ParameterError` if that cannot be done.
 */
export function readBody(
  source: UnreadBody | KeptBody,
  request: RequestSource,
  maxBytes: number | undefined,
  node?: Node,
): Promise<Body> {
  // Nearly every GET is such, and is spared the wait for the end of its stream.
  if (
    source.kind === 'unread' &&
    isGetOrHead(request) &&
    !request.header('content-type') &&
    !mayHaveBody(request)
  )
    return Promise.resolve(noBody());
  const reading = readingOf(request, maxBytes, node);
  return source.kind === 'kept' ? readKept(source, reading) : readUnread(source, reading);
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
  node: Node | undefined,
): ParameterError | undefined {
  const length = Number(request.header('content-length') ?? 0);
  if (length === 0) return undefined;
  const reading = readingOf(request, maxBytes, node);
  return (
    notSupported(reading, compressionOf(request)) ??
    (length > reading.limit ? tooLarge(reading.limit) : undefined)
  );
}
