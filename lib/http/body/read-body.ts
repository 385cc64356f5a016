import { parse as parseContentType, type ContentType } from 'content-type';
import { ParameterError } from '../../core/issues/errors.js';
import { isMap } from '../../core/values.js';
import type { BodySource, ByteSource, RequestSource } from '../request/source.js';
import { CUT_SHORT, tooLarge, unsupported } from './body-errors.js';
import { inflate, readAll, type Compression } from './bytes.js';
import { readMultipart } from './multipart.js';
import { readJson, readUrlencoded, refuseJsonInForm } from './text-formats.js';

export interface Body {
  readonly params: unknown;
  readonly form: boolean;
  /** How many bytes were read here. */
  readonly size: number;
}

interface Format {
  readonly form: boolean;
  readonly maxBytes: number;
  readonly read: (bytes: Uint8Array, parameters: ContentType['parameters']) => unknown;
}

const MEBIBYTE = 1024 * 1024;
const JSON_FORMAT: Format = {
  form: false,
  maxBytes: MEBIBYTE,
  read: (bytes, { charset }) => readJson(bytes, charset),
};
const URLENCODED: Format = {
  form: true,
  maxBytes: MEBIBYTE,
  read: (bytes, { charset }) => readUrlencoded(bytes, charset),
};
const MULTIPART: Format = { form: true, maxBytes: 25 * MEBIBYTE, read: readMultipart };

function formatOf(type: string): Format | undefined {
  if (type === 'application/json' || type.endsWith('+json')) return JSON_FORMAT;
  if (type === 'application/x-www-form-urlencoded') return URLENCODED;
  return type === 'multipart/form-data' ? MULTIPART : undefined;
}

export function isMultipart(contentType: string | undefined): boolean {
  return formatOf(parseContentType(contentType ?? '').type) === MULTIPART;
}

const COMPRESSIONS = new Map<string, Compression | 'identity'>([
  ['', 'identity'],
  ['identity', 'identity'],
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'deflate'],
]);

const noBody = (): Body => ({ params: {}, form: false, size: 0 });

/** The body's bytes as they were sent, or `undefined` if there are more than the limit. */
async function sentBytes(
  source: ByteSource,
  request: RequestSource,
  limit: number,
): Promise<Uint8Array | undefined> {
  if (!(Number(request.header('content-length')) > limit)) return readAll(source, limit, CUT_SHORT);
  source.discard();
  return undefined;
}

/** The type and encoding of an empty body do not matter, so only a first byte shows that it must be refused. */
async function refuseUnlessEmpty(source: ByteSource, request: RequestSource, message: string): Promise<Body> {
  if ((await sentBytes(source, request, 0)) === undefined) throw unsupported(message);
  return noBody();
}

function decoded(bytes: Uint8Array, format: Format, { parameters }: ContentType): Body {
  return bytes.length === 0
    ? noBody()
    : { params: format.read(bytes, parameters), form: format.form, size: bytes.length };
}

function asParsed(parsed: unknown, format: Format | undefined, contentType: ContentType): Body {
  if (parsed === undefined) return noBody();
  // A raw body parser, as for webhook signatures, has kept the bytes.
  if (parsed instanceof Uint8Array && format !== undefined) return decoded(parsed, format, contentType);
  if (format === URLENCODED && isMap(parsed)) refuseJsonInForm(Object.keys(parsed)[0] ?? '');
  return { params: parsed, form: format?.form ?? false, size: 0 };
}

async function readSource(
  source: BodySource,
  request: RequestSource,
  maxBytes: number | undefined,
): Promise<Body> {
  const contentType = parseContentType(request.header('content-type') ?? '');
  const format = formatOf(contentType.type);
  if ('parsed' in source) return asParsed(source.parsed, format, contentType);
  // A Fetch request cannot have a body with these methods, and every adapter gives the same answer.
  if (request.method === 'GET' || request.method === 'HEAD') return noBody();
  if (format === undefined) {
    const accepted = 'application/json, application/x-www-form-urlencoded or multipart/form-data';
    return refuseUnlessEmpty(source.bytes, request, `must have the Content-Type ${accepted}`);
  }
  const encoding = source.isInflated ? '' : (request.header('content-encoding') ?? '');
  const compression = COMPRESSIONS.get(encoding.trim().toLowerCase());
  if (compression === undefined)
    return refuseUnlessEmpty(
      source.bytes,
      request,
      'must have the Content-Encoding gzip or deflate, or none',
    );

  const limit = maxBytes ?? format.maxBytes;
  const sent = await sentBytes(source.bytes, request, limit);
  if (sent === undefined) throw tooLarge(limit);
  const isPlain = compression === 'identity' || sent.length === 0;
  return decoded(isPlain ? sent : await inflate(sent, compression, limit), format, contentType);
}

export async function readBody(
  request: RequestSource,
  maxBytes: number | undefined,
): Promise<Body | ParameterError> {
  try {
    return await readSource(await request.body(), request, maxBytes);
  } catch (error) {
    if (error instanceof ParameterError) return error;
    throw error;
  }
}
