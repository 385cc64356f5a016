import type { Node } from '../../core/parser/node.js';
import { isArray, isBlob, isMap, type Fields } from '../../core/values/values.js';
import { UTF_8 } from '../../form/charset.js';
import { FormPairs } from '../../form/pairs.js';
import { keysUnlike } from '../request/edits.js';
import type { ParsedBody, RequestSource } from '../request/source.js';
import { tooLarge } from './body-errors.js';
import { isEmpty, noBody, type Body } from './body.js';
import { compressionOf, isStillEncoded } from './compression.js';
import { mediaTypeOf, type MediaType } from './media-type.js';
import { oneValueFor } from './one-value.js';
import { readUrlencoded, refuseJsonInForm, textOfJson } from './text-formats.js';

/** The fewest bytes that can spell a value. It stops counting past the limit. */
function leastSize(root: unknown, limit: number): number {
  let size = 0;
  const seen = new Set<object>();
  const values = [root];
  while (values.length > 0 && size <= limit) {
    const value = values.pop();
    if (typeof value === 'string') size += new TextEncoder().encode(value).length;
    else if (isBlob(value)) size += value.size;
    else if (!(isArray(value) || isMap(value))) size++;
    else if (!seen.has(value)) {
      seen.add(value);
      for (const [key, inner] of Object.entries(value)) {
        size += isArray(value) ? 1 : key.length + 1;
        values.push(inner);
      }
    }
  }
  return size;
}

/** The size of a body that others have read. Only the length of one that was sent whole and plain is known. */
function sizeOf(value: unknown, original: Body['original'], request: RequestSource, limit: number): number {
  const sent = Number(request.header('content-length') ?? 0);
  if (sent > 0 && compressionOf(request) === 'identity') return sent;
  return Math.max(sent, original?.length ?? leastSize(value, limit));
}

function formBody(now: Fields, original: Body['original'], { charset }: MediaType): Body {
  if (original === undefined) {
    refuseJsonInForm(Object.keys(now)[0] ?? '');
    return { params: now, form: true, size: 0 };
  }
  // Read again, for what the parser may have lost: the order of pairs, bad bytes, and dots between brackets.
  const params =
    typeof original === 'string'
      ? readUrlencoded(new TextEncoder().encode(original), UTF_8)
      : readUrlencoded(original, charset);
  return {
    params,
    form: true,
    size: 0,
    edits: [{ now, changed: keysUnlike(params.pairs, now) }],
    handed: now,
  };
}

function valuesOf(value: unknown, original: Body['original'], type: MediaType): Body {
  if (type.format === 'urlencoded' && isMap(value)) return formBody(value, original, type);
  if (type.format === 'urlencoded' && value instanceof FormPairs) refuseJsonInForm(value.pairs[0]?.[0] ?? '');
  if (type.format === 'json') {
    const text = typeof original === 'object' ? textOfJson(original, type.charset) : original;
    return { params: value, form: false, size: 0, original: text };
  }
  // Cloud Functions leave text of any type so. An application's own text parser keeps no original.
  const isOtherType = type.format === undefined && typeof value === 'string' && original !== undefined;
  return {
    params: value,
    form: type.format !== undefined,
    isMultipart: type.format === 'multipart',
    size: 0,
    isOtherType,
  };
}

/**
 * The body as a body parser left it. What that parser has kept of the original tells what it has lost.
 * `node` is the parser that asks first.
 */
export function parsedBody(
  source: ParsedBody,
  request: RequestSource,
  maxBytes: number | undefined,
  node?: Node,
): Body {
  const { value } = source;
  const kept = source.original ?? '';
  const original =
    kept.length === 0 || (typeof kept === 'object' && isStillEncoded(kept, request)) ? undefined : kept;
  if (maxBytes !== undefined && (source.size ?? sizeOf(value, original, request, maxBytes)) > maxBytes)
    throw tooLarge(maxBytes);
  if (value === undefined || (value === '' && source.original === '')) return noBody();

  const type = mediaTypeOf(request.header('content-type'));
  const length = request.header('content-length');
  const body: { -readonly [Key in keyof Body]: Body[Key] } =
    oneValueFor(node, type) === 'file' && type.format !== undefined
      ? { params: value, form: false, size: 0, asFields: () => valuesOf(value, original, type) }
      : valuesOf(value, original, type);
  body.bytes = source.bytes ?? (typeof original === 'object' ? [original] : undefined);
  // A text parser's result is all that it keeps. The length shows whether it is the body.
  const text = original ?? (type.format === undefined && length !== undefined ? value : undefined);
  body.keptText = typeof text === 'string' ? text : undefined;
  body.isNone = (length === '0' || source.original?.length === 0) && isEmpty(value);
  return body;
}
