import type { ParameterError } from '../../core/issues/errors.js';
import { Unreadable } from '../../core/issues/unreadable.js';
import type { Node } from '../../core/parser/node.js';
import { alternatives } from '../../core/text/text.js';
import { concatenated, isBlob, isBytes, isPlainObject } from '../../core/values/values.js';
import { charsetNamed, UTF_8 } from '../../form/charset.js';
import { keepContent, UNNAMED, uploadIn } from '../../form/uploads.js';
import type { RequestSource } from '../request/source.js';
import { otherType, unsupported } from './body-errors.js';
import { isOptionalBody, takes, takesOnly, takesText } from './body-kind.js';
import { isEmpty, withinLimit, type Body } from './body.js';
import { bytesBehind, undamaged } from './kept-text.js';
import { mediaTypeOf, type MediaType } from './media-type.js';
import { mayHaveBody } from './read-body.js';
import { textOfBody } from './text-formats.js';

const MEDIA = /^(?:image|audio|video|font)\/(?!.*\+xml$)/;
const TEXTUAL = /^text\/|[/+]xml$|json/;

/** What a parser gets a body of this type as, if that is one value. JSON and forms are fields where it can read those. */
export function oneValueFor(
  node: Node | undefined,
  { format, essence }: MediaType,
): 'file' | 'text' | undefined {
  if (node === undefined) return undefined;
  if (format !== undefined) {
    if (takesOnly(node, 'file')) return 'file';
    // As curl sends JSON unless it is told a type.
    return format === 'urlencoded' && takesOnly(node, 'json text') ? 'text' : undefined;
  }
  if (takes(node).has('file') && !(takesText(node) && TEXTUAL.test(essence))) return 'file';
  return takesText(node) && !MEDIA.test(essence) ? 'text' : undefined;
}

export function otherTypeFor(node: Node | undefined): ParameterError {
  const byMediaType = node?.definition.byMediaType;
  if (byMediaType) return unsupported(`must have the Content-Type ${alternatives([...byMediaType.keys()])}`);
  return node !== undefined && takesText(node)
    ? unsupported('must have the Content-Type of text or JSON, and not of an image, sound, video or font')
    : otherType();
}

const BYTES_LOST = new Unreadable(
  {
    kind: 'invalid',
    code: 'file',
    message: 'must be a file, but a body parser has read it and kept no bytes',
  },
  undefined,
);

function bytesOf({ bytes, keptText }: Body, { charset }: MediaType, request: RequestSource): Body['bytes'] {
  // Some text parsers decode by another declared charset and others do not, so its bytes cannot be told.
  if (bytes !== undefined || keptText === undefined || charsetNamed(charset ?? UTF_8) !== UTF_8) return bytes;
  const behind = bytesBehind(keptText, request);
  return behind && [behind];
}

/** A file that the application has left in its place counts. */
function asFile(body: Body, type: MediaType, request: RequestSource): Body {
  const { params, size } = body;
  if (isBlob(params)) return body;
  const bytes = bytesOf(body, type, request);
  if (bytes === undefined) return uploadIn(params) ? body : { params: BYTES_LOST, form: true, size };
  const file = new File([...bytes], UNNAMED, { type: request.header('content-type') ?? '' });
  return { params: keepContent(file, bytes), form: false, size };
}

/** What other code has made of the body counts, unless that is only its text, which most read as UTF-8 whatever it is. */
function asText(body: Body, type: MediaType, request: RequestSource): Body {
  const { params, size, keptText } = body;
  if (params !== undefined && params !== keptText && !isBytes(params)) return body;
  const bytes = bytesOf(body, type, request);
  const text =
    bytes === undefined ? keptText && undamaged(keptText) : textOfBody(concatenated(bytes), type.charset);
  return { params: text ?? params, form: false, size };
}

/** No body reads as `{}`, unless the parser has another meaning for it. */
function asAbsent(body: Body, node: Node): Body {
  const isAbsent =
    isOptionalBody(node) ||
    node.definition.byMediaType !== undefined ||
    (body.params !== '' && takesOnly(node, 'file', 'text', 'json text'));
  return isAbsent ? { params: undefined, form: false, size: 0, isNone: true } : body;
}

/** Of a body that has a parser for each media type, the one for this request. Without one, `bodyFor` refuses it. */
export function forMediaType(node: Node, request: RequestSource): Node {
  const { byMediaType } = node.definition;
  if (byMediaType === undefined || !mayHaveBody(request)) return node;
  const { essence } = mediaTypeOf(request.header('content-type'));
  return (
    byMediaType.get(essence) ??
    byMediaType.get(essence.replace(/\/[^+]*/, '/*')) ??
    byMediaType.get(essence.replace(/\/.*/, '/*')) ??
    byMediaType.get('*/*') ??
    node
  );
}

/** The body as this parser reads it. It throws a `ParameterError` if it is not for that parser, or cannot be decoded. */
export function bodyFor(node: Node, body: Body, request: RequestSource, maxBytes: number | undefined): Body {
  if (body.isNone && isEmpty(body.params)) return asAbsent(body, node);
  if (node.definition.byMediaType) throw otherTypeFor(node);
  if (takesOnly(node, 'fields') && !body.isOtherType && body.asFields === undefined) return body;
  const type = mediaTypeOf(request.header('content-type'));
  const wanted = oneValueFor(node, type);
  // The application's parser of XML or the like has made fields, and kept nothing to make a file of.
  const isOnlyFields = isPlainObject(body.params) && body.bytes === undefined && takes(node).has('fields');
  if (wanted === 'file' && !isOnlyFields) return asFile(body, type, request);
  if (wanted === 'text') return asText(withinLimit(body, maxBytes ?? body.parsingLimit), type, request);
  // `P.anything` gets what other code has left, and nothing that we have read as a file or text.
  if (body.isOtherType && (body.params === undefined || !takesOnly(node, 'unknown')))
    throw otherTypeFor(node);
  return withinLimit(body, maxBytes ?? body.parsingLimit).asFields?.() ?? body;
}
